import { PLUS } from "../../kernels/ascii.js";
import { TOO_LONG } from "../../kernels/contract.js";
import {
  AFTER_DATA,
  DATA_PIECE,
  IN_DATA,
  IN_LINE,
  IN_MORE_TEXT,
  IN_TEXT,
  LIST_SIZE,
} from "../../kernels/portable/protocol-codes.js";
import { FrameTooLong } from "../codec/errors.js";
import { MAX_SIZE } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import type { AtCommand } from "./command.js";
import { DataLost } from "./errors.js";
import type { AtLine } from "./line.js";
import { INFORMATION, type Rule, UNSOLICITED } from "./rules.js";
import type { Scanner } from "./scanner.js";

/** What `Input` tells the client. */
export interface InputListener {
  /** The command whose reply is awaited. */
  readonly awaited: AtCommand | undefined;
  /** A prompt or a result. */
  control(rule: Rule): void;
  /** Something was lost. Unless `inStep`, a result may be among it, or a payload may be taken for lines. */
  lose(error: IoError, inStep: boolean): void;
}

/** Takes a modem's lines, text messages and counted data to their handlers. */
export class Input {
  /** The rule whose counted data or text message is arriving. */
  body: Rule | undefined = undefined;
  /** A count that grows, and wraps, by each header and the bytes that it announces. */
  announced: number = 0;
  /** Whether that data is dropped, its loss having been reported. */
  private dropping: boolean = false;
  /** Whether a gap lies in it, so that it may end anywhere. */
  private torn: boolean = false;
  private readonly scanner: Scanner;
  private readonly listener: InputListener;
  private readonly onOtherLine: ((line: AtLine) => void) | undefined;
  private readonly maxData: number;

  constructor(scanner: Scanner, listener: InputListener, onOtherLine: Input["onOtherLine"], maxData: number) {
    this.scanner = scanner;
    this.listener = listener;
    this.onOtherLine = onOtherLine;
    this.maxData = maxData;
  }

  /** Handles one of the kernel's results. */
  handle(code: number): void {
    const scanner = this.scanner;
    const rule = code < 0 ? undefined : scanner.rules[(code / LIST_SIZE) | 0][code % LIST_SIZE];
    const body = this.body;
    if (code === TOO_LONG) this.listener.lose(FrameTooLong, true);
    else if (code === DATA_PIECE) this.passPiece();
    else if (body && rule !== body && this.isText(body, rule)) this.passText(body);
    else if (!rule) this.passOther();
    else if (rule.role > INFORMATION) {
      this.body = undefined;
      this.listener.control(rule);
    } else if (scanner.remaining > this.maxData) this.listener.lose(DataLost, false);
    else {
      const isLate = rule.role === INFORMATION && !this.listener.awaited;
      this.body = scanner.remaining >= 0 || rule.hasText ? rule : undefined;
      if (this.body) this.beginBody(isLate);
      const onLine = isLate ? this.onOtherLine : rule.onLine;
      if (onLine) onLine(scanner);
      if (isLate && this.body && scanner.remaining) this.listener.lose(DataLost, true);
    }
  }

  /** Drops the rest of a command's data or text, because the command has ended. */
  abandon(): void {
    if (this.body && this.body.role === INFORMATION) this.dropping = true;
  }

  /** Gives up on the line or data at a gap of `missing` bytes, or at least one. What has come of data is passed on. */
  tear(missing: number): void {
    const scanner = this.scanner;
    if (scanner.phase !== IN_DATA) {
      if (scanner.phase !== IN_MORE_TEXT) scanner.phase = scanner.phase === IN_TEXT ? IN_MORE_TEXT : IN_LINE;
      scanner.filled = scanner.previous = 0;
      scanner.skipping = true;
      return;
    }
    this.flush();
    // The rest of a payload is still no lines.
    scanner.remaining -= missing || 1;
    this.dropping = true;
    this.torn = !missing || scanner.remaining < 0;
    if (scanner.remaining <= 0) this.endData();
  }

  /** Passes on what has come of counted data, and awaits no more. */
  cutShort(): void {
    this.torn = false;
    this.flush();
    this.endData();
  }

  /** Whether a line belongs to the text message of `body`. A reply's text goes on even after an empty line. */
  private isText(body: Rule, rule: Rule | undefined): boolean {
    const scanner = this.scanner;
    if (scanner.phase === IN_MORE_TEXT || !scanner.end) return true;
    if (rule || body.role === UNSOLICITED || this.dropping) return false;
    scanner.phase = IN_MORE_TEXT;
    return true;
  }

  private beginBody(isLate: boolean): void {
    const scanner = this.scanner;
    this.announced = (this.announced + scanner.remaining + 1) & MAX_SIZE;
    this.dropping = isLate;
    this.torn = false;
    scanner.phase = scanner.remaining < 0 ? IN_TEXT : IN_DATA;
    if (!scanner.remaining) this.endData();
  }

  private endData(): void {
    this.scanner.phase = this.body && this.body.isQuoted ? AFTER_DATA : IN_LINE;
    this.scanner.skipping = this.torn;
    this.body = undefined;
  }

  private flush(): void {
    const scanner = this.scanner;
    scanner.end = scanner.filled;
    scanner.filled = 0;
    if (scanner.end) this.passPiece();
  }

  private passPiece(): void {
    const scanner = this.scanner;
    const onData = this.dropping ? undefined : this.body!.onData;
    if (!scanner.remaining) this.endData();
    if (onData) onData(scanner.buffer, scanner.end, scanner.remaining);
  }

  private passText(body: Rule): void {
    const scanner = this.scanner;
    const onLine = body.onLine || this.onOtherLine;
    scanner.from = 0;
    scanner.to = scanner.end;
    if (this.dropping) return;
    if (body.onData) body.onData(scanner.buffer, scanner.end, 0);
    else if (onLine) onLine(scanner);
  }

  /** Passes on a line that nothing awaits. */
  passOther(): void {
    const command = this.scanner.buffer[0] === PLUS ? undefined : this.listener.awaited;
    const onLine = (command && command.onOtherLine) || this.onOtherLine;
    this.body = undefined;
    if (onLine) onLine(this.scanner);
  }
}
