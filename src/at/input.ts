import { PLUS } from "../../kernels/ascii.js";
import { TOO_LONG } from "../../kernels/contract.js";
import {
  AFTER_DATA,
  DATA_PIECE,
  IN_DATA,
  IN_LINE,
  IN_MORE_TEXT,
  IN_TEXT,
} from "../../kernels/portable/protocol-codes.js";
import { FrameTooLong } from "../codec/errors.js";
import type { Clock } from "../hal/clock.js";
import type { IoError } from "../io/errors/error.js";
import { DataLost } from "./errors.js";
import type { Exchange } from "./exchange.js";
import type { AtClientOptions } from "./options.js";
import { INFORMATION, type Rule, UNSOLICITED } from "./rules.js";
import type { Scanner } from "./scanner.js";

/** The client's checked options that concern its input. */
export interface InputSettings extends Pick<AtClientOptions, "onOtherLine" | "onLoss"> {
  readonly maxData: number;
  readonly stallMs: number;
}

/** Takes a modem's lines, text messages, counted data and losses to their handlers. */
export class Input {
  readonly scanner: Scanner;
  /** The rule whose counted data or text message is arriving. */
  private body: Rule | undefined;
  private readonly exchange: Exchange;
  /** Whether that data is dropped, its loss having been reported. */
  private dropping: boolean;
  /** Whether a gap lies in it, so that it may end anywhere. */
  private torn: boolean;
  /** How much of it was to come at the last tick, or -1 before any, and when that changed. */
  private remaining: number;
  private movedAt: number;
  private readonly clock: Clock;
  private readonly settings: InputSettings;

  constructor(scanner: Scanner, exchange: Exchange, clock: Clock, settings: InputSettings) {
    this.scanner = scanner;
    this.body = undefined;
    this.exchange = exchange;
    this.dropping = this.torn = false;
    this.remaining = this.movedAt = 0;
    this.clock = clock;
    this.settings = settings;
  }

  /** Handles one of the kernel's results. */
  handle(code: number): void {
    const scanner = this.scanner;
    const rule = code < 0 ? undefined : scanner.ruleOf(code);
    const body = this.body;
    if (code === TOO_LONG) this.lose(FrameTooLong, true);
    else if (code === DATA_PIECE) this.passPiece();
    else if (body && rule !== body && this.isText(body, rule)) this.passText(body);
    else if (!rule) this.passOther();
    else if (rule.role > INFORMATION) {
      this.body = undefined;
      if (!this.exchange.control(rule)) this.passOther();
    } else if (scanner.remaining > this.settings.maxData) this.lose(DataLost, false);
    else {
      const isLate = rule.role === INFORMATION && !this.exchange.awaited;
      this.body = scanner.remaining >= 0 || rule.hasText ? rule : undefined;
      if (this.body) this.beginBody(isLate);
      const onLine = isLate ? this.settings.onOtherLine : rule.onLine;
      if (onLine) onLine(scanner);
      if (isLate && this.body && scanner.remaining) this.lose(DataLost, true);
    }
  }

  /** Gives up on the line or data at a gap of `missing` bytes, or at least one. What has come of data is passed on. */
  tear(error: IoError, missing: number): void {
    const scanner = this.scanner;
    if (scanner.phase === IN_DATA) {
      this.flush();
      // The rest of a payload is still no lines.
      scanner.remaining -= missing || 1;
      this.dropping = true;
      this.torn = !missing || scanner.remaining < 0;
      if (scanner.remaining <= 0) this.endData();
    } else {
      if (scanner.phase !== IN_MORE_TEXT) scanner.phase = scanner.phase === IN_TEXT ? IN_MORE_TEXT : IN_LINE;
      scanner.filled = scanner.previous = 0;
      scanner.skipping = true;
    }
    this.lose(error, false);
  }

  /** On each tick during counted data: extends its command's deadline while it moves, and ends it if it stalls. */
  watchData(now: number): void {
    if (this.scanner.remaining !== this.remaining) {
      this.remaining = this.scanner.remaining;
      this.movedAt = now;
      if (this.exchange.awaited && this.body!.role === INFORMATION) this.exchange.deadline = 0;
    } else if (now - this.movedAt >= this.settings.stallMs) {
      this.cutShort();
      this.lose(DataLost, false);
    }
  }

  /** Passes on what has come of counted data, and awaits no more. */
  cutShort(): void {
    this.torn = false;
    this.flush();
    this.endData();
  }

  /** Unless `inStep`, a result may be among what was lost, or a payload may be taken for lines. */
  private lose(error: IoError, inStep: boolean): void {
    const exchange = this.exchange;
    if (!inStep) exchange.recovery.begin(this.clock.now(), false);
    else if (exchange.awaited) exchange.damage = error;
    this.settings.onLoss(error);
    if (!inStep && exchange.awaited) exchange.giveUp(error, false);
  }

  /** Whether nobody wants the rest of the body: its loss has been reported, or its command has failed. */
  private isUnwanted(body: Rule): boolean {
    return (this.dropping ||= body.role === INFORMATION && !this.exchange.awaited);
  }

  /** Whether a line belongs to the text message of `body`. A reply's text goes on even after an empty line. */
  private isText(body: Rule, rule: Rule | undefined): boolean {
    const scanner = this.scanner;
    if (scanner.phase === IN_MORE_TEXT || !scanner.end) return true;
    if (rule || body.role === UNSOLICITED || this.isUnwanted(body)) return false;
    scanner.phase = IN_MORE_TEXT;
    return true;
  }

  private beginBody(isLate: boolean): void {
    const scanner = this.scanner;
    this.remaining = -1;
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
    const onData = this.isUnwanted(this.body!) ? undefined : this.body!.onData;
    if (!scanner.remaining) this.endData();
    if (onData) onData(scanner.buffer, scanner.end, scanner.remaining);
  }

  private passText(body: Rule): void {
    const scanner = this.scanner;
    const onLine = body.onLine || this.settings.onOtherLine;
    scanner.from = 0;
    scanner.to = scanner.end;
    if (this.isUnwanted(body)) return;
    if (body.onData) body.onData(scanner.buffer, scanner.end, 0);
    else if (onLine) onLine(scanner);
  }

  private passOther(): void {
    const command = this.scanner.buffer[0] === PLUS ? undefined : this.exchange.awaited;
    const onLine = (command && command.onOtherLine) || this.settings.onOtherLine;
    this.body = undefined;
    if (onLine) onLine(this.scanner);
  }
}
