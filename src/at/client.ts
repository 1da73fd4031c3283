import { scanModem } from "#kernels";
import { CR, LF } from "../../kernels/ascii.js";
import { MORE } from "../../kernels/contract.js";
import {
  ECHO_BYTES,
  IN_DATA,
  IN_ECHO,
  IN_LINE,
  IN_MORE_TEXT,
} from "../../kernels/portable/protocol-codes.js";
import type { RingBuffer } from "../buffer/ring-buffer.js";
import type { Clock, Timer } from "../hal/clock.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { BrokenPipe, EndOfStream, Overrun, WouldBlock } from "../io/errors/stream-errors.js";
import { encode } from "../io/text/encode.js";
import type { Uart } from "../uart/uart.js";
import type { AtCommand } from "./command.js";
import { CmeError, CmsError, CommandCancelled, CommandTimedOut, DataLost, ModemNotReady } from "./errors.js";
import type { AtDone } from "./handlers.js";
import { Input } from "./input.js";
import type { AtClientOptions } from "./options.js";
import { PayloadEcho } from "./payload-echo.js";
import { Recovery } from "./recovery.js";
import { type AtRequest, Request } from "./request.js";
import { FAILURE, INFORMATION, OK, PROMPT, type Rule, Rules, UNSOLICITED } from "./rules.js";
import { Scanner } from "./scanner.js";

const TICK_MS = 10;
/** How many times `probeMs` a command waits for the modem to be ready: for a late result, two probes and quiet. */
const RECOVERY_PERIODS = 5;

// The stages of a command. Those from `QUEUED` up have something to send.
const IDLE = 0;
const AWAITS_RESULT = 1;
const AWAITS_PROMPT = 2;
const QUEUED = 3;
const SENDS_LINE = 4;
const SENDS_PAYLOAD = 5;
const SENDS_TERMINATOR = 6;

/** Sends a modem one command at a time, and takes all that it says to the right handler. */
export class AtClient {
  private readonly scanner: Scanner;
  private readonly ring: RingBuffer;
  private stage: number;
  /** The command whose reply is awaited. @internal */
  awaited: AtCommand | undefined;
  private readonly request: Request;
  private readonly input: Input;
  private readonly uart: Uart;
  /** Whether it has the `Uart`, and whether it is in the middle of reading it. */
  private listening: boolean;
  private reading: boolean;
  /** The latest command to be started, and the length of its line up to the CR. */
  private next: AtCommand | undefined;
  private lineLength: number;
  /** One that was given up, and whose reply may yet come. */
  private late: AtCommand | undefined;
  private onDone: AtDone | undefined;
  private readonly recovery: Recovery;
  private readonly clock: Clock;
  private deadline: number;
  /** Nothing is sent before this time, unless it is 0. */
  private sendAt: number;
  /** How much of the command's line or payload has been sent, as an index. */
  private sent: number;
  private attempts: number;
  /** A loss that the command's reply has had, though its result can be trusted. */
  private damage: IoError | undefined;
  private readonly commandEnd: Uint8Array;
  private readonly pauseMs: number;
  /** The number in the latest command's `+CME ERROR` or `+CMS ERROR`, or else -1. */
  errorCode: number;
  private readonly echo: PayloadEcho;
  /** Why no command can be sent any more. */
  private failure: IoError | undefined;
  private closed: boolean;
  /** How far counted data had come at the last tick, and when that changed. */
  private moves: number;
  private movedAt: number;
  private readonly probe: Uint8Array;
  private readonly probeMs: number;
  private readonly stallMs: number;
  private readonly onLoss: (error: IoError) => void;
  private readonly onWritable: () => void;
  private readonly timer: Timer;

  /** Subscribes to `uart`, takes over its `onWritable`, and starts a timer. */
  constructor(uart: Uart, clock: Clock, options: AtClientOptions) {
    if (!options || typeof options.onLoss !== "function") throw new Error("onLoss must be a function");
    const { maxLength = 512, maxData = 0x100000, pauseMs = 20, probeMs = 500, stallMs = 2000 } = options;
    const { commandEnd = "\r", replyEnd = "\n", probe = "AT", unsolicited = [], onOtherLine } = options;
    const escapes = ["hex", "backslash", "none"].indexOf(options.escapes ?? "hex");
    checkInteger("maxLength", maxLength, 16, 65536);
    checkInteger("maxData", maxData, 0, 99999999);
    checkInteger("pauseMs", pauseMs, 0, MAX_SIZE);
    checkInteger("probeMs", probeMs, 1, MAX_SIZE);
    checkInteger("stallMs", stallMs, 1, MAX_SIZE);
    if (escapes < 0) throw new Error('escapes must be "hex", "backslash" or "none"');
    if (replyEnd !== "\n" && replyEnd !== "\r") throw new Error("replyEnd must be LF or CR");
    const rules = new Rules();
    for (let i = 0; i < unsolicited.length; i++) rules.add(unsolicited[i].match, UNSOLICITED, unsolicited[i]);
    // A message that nobody awaits must not be taken for a reply either.
    rules.add(["+CMT:", "+CBM:"], UNSOLICITED, { onLine: onOtherLine }).seal();

    // XS searches an object's fields in order, so those of every exchange are made first.
    this.scanner = new Scanner(maxLength, escapes, replyEnd === "\r" ? CR : LF, rules);
    this.ring = uart.receiveRing;
    this.stage = IDLE;
    this.awaited = undefined;
    this.request = new Request(this, maxLength, escapes);
    this.input = new Input(this.scanner, this, onOtherLine, maxData);
    this.uart = uart;
    this.listening = this.reading = false;
    this.next = this.onDone = this.damage = this.failure = undefined;
    this.recovery = new Recovery(probeMs);
    this.clock = clock;
    this.deadline = this.sendAt = this.sent = this.attempts = this.lineLength = 0;
    this.commandEnd = encode(commandEnd);
    this.pauseMs = pauseMs;
    this.errorCode = -1;
    this.echo = new PayloadEcho();
    this.late = undefined;
    this.closed = false;
    this.moves = this.movedAt = 0;
    this.probe = encode(probe + commandEnd);
    this.probeMs = probeMs;
    this.stallMs = stallMs;
    this.onLoss = options.onLoss;
    this.onWritable = (): void => {
      if (this.stage > QUEUED) this.read(scanModem(this.scanner, this.ring));
    };
    this.resume();
    this.timer = clock.every(TICK_MS, () => this.tick());
  }

  /** Whether a command is under way. */
  get busy(): boolean {
    return this.stage !== IDLE;
  }

  /** Begins a command. Give the result its arguments, and `send` it. */
  command(command: AtCommand): AtRequest {
    const request = this.request;
    if (!command || !command.rules) throw new Error("command must be an AtCommand");
    request.command = command;
    request.error = this.stage === IDLE ? this.failure : WouldBlock;
    if (request.error) return request;
    request.length = 0;
    request.separator = command.separator;
    request.data = undefined;
    request.append(command.text);
    return request;
  }

  /** Ends any command with `CommandCancelled`. If it was sent, the modem gets its `abort`, and its reply is passed over. */
  cancel(): void {
    if (this.stage !== IDLE) this.giveUp(CommandCancelled, true);
  }

  /**
   * Cancels any command and lets go of the `Uart`, as after `CONNECT`. From a handler, all that follows its line stays
   * there to be read.
   */
  pause(): void {
    if (!this.listening) return;
    this.listening = false;
    this.failure = BrokenPipe;
    this.uart.subscriber = this.uart.onWritable = undefined;
    this.cancel();
  }

  /** Takes the `Uart` back. Throws if it has another subscriber. */
  resume(): void {
    const uart = this.uart;
    if (this.listening || this.closed) return;
    if (uart.subscriber) throw new Error("this Uart has a subscriber: unsubscribe it first");
    uart.subscriber = this;
    uart.onWritable = this.onWritable;
    this.listening = true;
    this.failure = undefined;
  }

  /** Pauses for good, and stops the timer. The `Uart` stays open. Safe to call twice. */
  close(): void {
    this.timer.close();
    this.closed = true;
    this.pause();
  }

  /** @internal */
  start(onDone: AtDone): undefined | IoError {
    const request = this.request;
    const command = request.command;
    if (!command || typeof onDone !== "function")
      throw new Error("send follows command, once, and takes a function");
    request.command = undefined;
    if (request.error) return request.error;
    if (command.hasPrompt === !request.data) throw new Error("a payload and a prompt need each other");
    this.lineLength = request.length + command.suffixLength;
    request.append(command.end || this.commandEnd);
    if (request.error) return request.error;
    request.error = WouldBlock;
    this.next = command;
    this.onDone = onDone;
    this.attempts = command.attempts;
    this.stage = QUEUED;
    this.deadline = 0;
    // What has arrived already is no reply to it, and `onDone` must not be called from here.
    if (!this.reading && !this.ring.length && !command.endsOnceSent) this.transmit();
    return undefined;
  }

  /** @internal */
  deliver(): void {
    const code = scanModem(this.scanner, this.ring);
    if (code !== MORE || this.ring.whenEmpty !== WouldBlock) this.read(code);
  }

  /** The next tick does it. @internal */
  catchUp(): void {}

  /** @internal */
  control(rule: Rule): void {
    const role = rule.role;
    const command = this.awaited;
    if (!command) return this.passOver(rule);
    if (role === PROMPT) {
      if (this.stage === AWAITS_PROMPT) this.beginPayload(command);
    } else if (role === FAILURE) {
      // A modem that has refused a payload takes it for commands, and may answer those too.
      const sentPayload =
        command.hasPrompt && this.stage !== AWAITS_PROMPT && this.sent > this.request.dataStart;
      if (sentPayload || this.stage === SENDS_LINE) this.recovery.begin(this.clock.now(), false);
      const code = rule.error === CmeError || rule.error === CmsError ? this.scanner.integer(0) : -1;
      this.finish(rule.error, typeof code === "number" ? code : -1);
    } else if (this.stage === AWAITS_RESULT && (role !== OK || command.endsWithOk))
      this.finish(this.damage, -1);
  }

  /** @internal */
  lose(error: IoError, inStep: boolean): void {
    if (!inStep) this.recovery.begin(this.clock.now(), false);
    else if (this.awaited) this.damage = error;
    this.onLoss(error);
    if (!inStep && this.awaited) this.giveUp(error, false);
  }

  /** Handles `code` and the rest of the input, and then sends what is due. */
  private read(code: number): void {
    const { scanner, ring } = this;
    this.reading = true;
    for (;;) {
      if (code === ECHO_BYTES) this.echo.take(ring, scanner);
      else if (code !== MORE) this.input.handle(code);
      else if (ring.whenEmpty !== WouldBlock) this.passMark();
      else break;
      if (!this.listening) break;
      code = ring.length ? scanModem(scanner, ring) : MORE;
    }
    if (this.stage >= QUEUED) this.transmit();
    this.reading = false;
  }

  /** Deals with what the input has in place of bytes. */
  private passMark(): void {
    const mark = this.uart.fillBuf();
    if (typeof mark === "number") this.end(EndOfStream);
    else if (mark.kind === "Overrun") {
      this.input.tear(mark === Overrun ? this.uart.gapSize : 1);
      this.lose(mark, false);
    } else if (mark.kind !== "Interrupted") this.end(mark);
  }

  private tick(): void {
    if (!this.listening) return;
    const scanner = this.scanner;
    const inData = scanner.phase === IN_DATA;
    if (this.stage === IDLE && !inData && !this.ring.readReady()) return;
    // What came while the program was busy was in time.
    this.uart.poll();
    this.read(scanModem(scanner, this.ring));
    if (!this.listening) return;
    const now = this.clock.now();
    if (scanner.phase === IN_DATA) this.watchData(now);
    const error = this.stage === IDLE ? undefined : this.uart.flush();
    if (error && error !== WouldBlock) this.giveUp(error, false);
    else if (this.stage !== IDLE && this.deadline && now >= this.deadline) this.timeOut();
  }

  private watchData(now: number): void {
    const body = this.input.body;
    const moves = this.input.announced - this.scanner.remaining;
    if (moves !== this.moves) {
      this.moves = moves;
      this.movedAt = now;
      if (this.awaited && body && body.role === INFORMATION) this.deadline = now + this.awaited.timeoutMs;
    } else if (now - this.movedAt >= this.stallMs) {
      this.input.cutShort();
      this.lose(DataLost, false);
    }
  }

  /** Sends as much of the command as is due and fits. The port's failure is left to the next tick. */
  private transmit(): void {
    const request = this.request;
    if (this.sendAt || this.recovery.active) {
      if (!this.mayProceed()) return;
      this.sendAt = 0;
    }
    if (this.stage === QUEUED) this.beginLine();
    const command = this.awaited!;
    if (this.stage === SENDS_LINE) {
      if (!this.sendUpTo(request.buffer, request.length)) return;
      this.stage = command.hasPrompt ? AWAITS_PROMPT : AWAITS_RESULT;
    }
    if (this.stage === SENDS_PAYLOAD) {
      const before = this.sent;
      if (this.sendUpTo(request.data!, request.dataEnd)) this.stage = SENDS_TERMINATOR;
      if (this.sent > before) this.deadline = this.clock.now() + command.timeoutMs;
      this.echo.sent = this.sent;
    }
    if (this.stage === SENDS_TERMINATOR && (!command.terminator || this.uart.write(command.terminator) === 1))
      this.stage = AWAITS_RESULT;
    if (command.endsOnceSent && this.stage === AWAITS_RESULT) this.finishUnanswered(undefined);
  }

  private sendUpTo(buf: Uint8Array, end: number): boolean {
    while (this.sent < end) {
      const count = this.uart.write(buf, this.sent, end - this.sent);
      if (typeof count !== "number") return false;
      this.sent += count;
    }
    return true;
  }

  /** Whether any pause and recovery are over. It sends the probes. */
  private mayProceed(): boolean {
    const { recovery, probe, scanner } = this;
    const now = this.clock.now();
    if (recovery.active) {
      if (!this.deadline) this.deadline = now + RECOVERY_PERIODS * this.probeMs;
      if (scanner.phase !== IN_DATA && recovery.wantsProbe(now) && !this.uart.checkWritable(probe.length)) {
        scanner.echo = probe;
        scanner.echoLength = probe.length - this.commandEnd.length;
        this.uart.write(probe);
      }
    }
    return !recovery.active && now >= this.sendAt;
  }

  private beginLine(): void {
    const scanner = this.scanner;
    const command = (this.awaited = this.next!);
    scanner.expect(command.rules);
    scanner.echo = this.request.buffer;
    scanner.echoLength = this.lineLength;
    // A prompt need not follow an empty line, as every other reply to it does.
    if (command.hasPrompt && scanner.phase === IN_MORE_TEXT && !scanner.filled) scanner.phase = IN_LINE;
    this.stage = SENDS_LINE;
    this.sent = 0;
    this.damage = undefined;
    this.deadline = this.clock.now() + command.timeoutMs;
  }

  private beginPayload(command: AtCommand): void {
    const { request, scanner } = this;
    this.stage = SENDS_PAYLOAD;
    this.sent = request.dataStart;
    this.sendAt = command.promptDelayMs && this.clock.now() + command.promptDelayMs;
    if (scanner.echoLength) return;
    this.echo.begin(request.data!, request.dataStart, request.dataEnd);
    scanner.phase = IN_ECHO;
  }

  /** Handles a prompt or result that no command awaits. */
  private passOver(rule: Rule): void {
    const late = this.late;
    if (!this.recovery.active) this.input.passOther();
    else if (rule.role === PROMPT) this.uart.write(late!.abort);
    else {
      const isOk = rule.role === OK;
      this.recovery.noteResult(this.clock.now(), isOk, !isOk || (!!late && late.endsWithOk));
      if (!this.recovery.active) this.scanner.forget();
    }
  }

  private timeOut(): void {
    const wasSent = this.stage !== QUEUED;
    if (--this.attempts <= 0) return this.giveUp(wasSent ? CommandTimedOut : ModemNotReady, true);
    this.abandon(true);
    this.stage = QUEUED;
    this.deadline = 0;
  }

  /** Stops awaiting the reply, if the command has been sent. */
  private abandon(awaitsResult: boolean): void {
    const command = this.awaited;
    if (!command) return;
    const inEcho = this.scanner.phase === IN_ECHO;
    this.recovery.begin(this.clock.now(), awaitsResult && this.stage === AWAITS_RESULT && !inEcho);
    this.awaited = undefined;
    this.late = command;
    this.sendAt = 0;
    this.scanner.demote(command.rules);
    this.input.abandon();
    if (inEcho) this.scanner.phase = IN_LINE;
    this.uart.write(command.abort);
  }

  private giveUp(error: IoError, awaitsResult: boolean): void {
    this.abandon(awaitsResult);
    this.finishUnanswered(error);
  }

  private finishUnanswered(error: IoError | undefined): void {
    const scanner = this.scanner;
    scanner.from = scanner.to = scanner.end = 0;
    this.finish(error, -1);
  }

  private finish(error: IoError | undefined, code: number): void {
    const onDone = this.onDone!;
    if (this.awaited) this.scanner.forget();
    this.stage = IDLE;
    this.awaited = undefined;
    this.errorCode = code;
    this.sendAt = this.pauseMs && this.clock.now() + this.pauseMs;
    onDone(error, this.scanner);
  }

  private end(error: IoError): void {
    if (this.scanner.phase === IN_DATA) this.input.cutShort();
    const onDone = this.stage === IDLE ? undefined : this.onDone;
    this.stage = IDLE;
    this.awaited = undefined;
    this.close();
    this.failure = error;
    this.onLoss(error);
    this.scanner.from = this.scanner.to = this.scanner.end = 0;
    if (onDone) onDone(error, this.scanner);
  }
}
