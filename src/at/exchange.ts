import { exchangeFronts, withFronts } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { IN_DATA, IN_ECHO, IN_LINE, IN_MORE_TEXT } from "../../kernels/portable/protocol-codes.js";
import type { Clock } from "../hal/clock.js";
import type { IoError } from "../io/errors/error.js";
import { WouldBlock } from "../io/errors/stream-errors.js";
import { encode } from "../io/text/encode.js";
import type { Uart } from "../uart/uart.js";
import type { AtCommand } from "./command.js";
import { CmeError, CmsError, CommandTimedOut, ModemNotReady } from "./errors.js";
import type { AtDone } from "./handlers.js";
import { PayloadEcho } from "./payload-echo.js";
import { Recovery } from "./recovery.js";
import { Request } from "./request.js";
import { FAILURE, OK, PROMPT, type Rule } from "./rules.js";
import type { Scanner } from "./scanner.js";

/** How many times `probeMs` a command waits for the modem to be ready: for a late result, two probes and quiet. */
const RECOVERY_PERIODS = 5;

// The stages of a command. Those from `QUEUED` up have something to send. The C has the same numbers.
export const IDLE = 0;
const AWAITS_RESULT = 1;
const AWAITS_PROMPT = 2;
export const QUEUED = 3;
const SENDS_LINE = 4;
const SENDS_PAYLOAD = 5;
const SENDS_TERMINATOR = 6;

/** The client's checked options that concern commands. */
export interface ExchangeSettings {
  readonly commandEnd: string;
  readonly pauseMs: number;
  readonly probe: string;
  readonly probeMs: number;
}

/** Takes one command after another from its arguments to its result. */
export class Exchange extends Request {
  stage: number = IDLE;
  /** The latest command to be started, and the same while its reply is awaited. */
  private latest: AtCommand | undefined = undefined;
  awaited: AtCommand | undefined = undefined;
  private onDone: AtDone | undefined = undefined;
  /** A loss that the reply has had, though its result can be trusted. */
  damage: IoError | undefined = undefined;
  errorCode: number = -1;
  /** With 0, the next tick sets it. That spares each command a look at the clock. */
  deadline: number = 0;
  /** Nothing is sent before this time, unless it is 0. */
  sendAt: number = 0;
  /** How much of the line or payload has been sent, as an index. */
  private sent: number = 0;
  private timeouts: number = 0;
  /** The length of the line up to its CR. */
  private lineLength: number = 0;
  /** Why no command can be started. */
  failure: IoError | undefined = undefined;
  /** A command that was given up, and whose reply may yet come. */
  private late: AtCommand | undefined = undefined;
  readonly echo: PayloadEcho = new PayloadEcho();
  readonly recovery: Recovery;
  private readonly scanner: Scanner;
  private readonly uart: Uart;
  private readonly commandEnd: Uint8Array;
  private readonly pauseMs: number;
  private readonly clock: Clock;
  private readonly probe: Uint8Array;

  constructor(uart: Uart, clock: Clock, scanner: Scanner, settings: ExchangeSettings) {
    super(scanner.buffer.length, scanner.escapes);
    this.recovery = new Recovery(settings.probeMs);
    this.scanner = scanner;
    this.uart = uart;
    this.commandEnd = encode(settings.commandEnd);
    this.pauseMs = settings.pauseMs;
    this.clock = clock;
    this.probe = encode(settings.probe + settings.commandEnd);
  }

  begin(command: AtCommand): this {
    if (!command || !command.rules) throw new Error("command must be an AtCommand");
    this.command = command;
    this.error = this.stage === IDLE ? this.failure : WouldBlock;
    if (this.error) return this;
    this.length = 0;
    this.separator = command.separator;
    this.data = undefined;
    this.append(command.text);
    return this;
  }

  send(onDone: AtDone): undefined | IoError {
    const command = this.command;
    if (!command || typeof onDone !== "function")
      throw new Error("send follows command, once, and takes a function");
    this.command = undefined;
    if (this.error) return this.error;
    if (command.hasPrompt === !this.data) throw new Error("a payload and a prompt need each other");
    this.lineLength = this.length + command.suffixLength;
    this.append(command.end || this.commandEnd);
    if (this.error) return this.error;
    this.error = WouldBlock;
    this.latest = command;
    this.onDone = onDone;
    this.stage = QUEUED;
    this.timeouts = this.deadline = 0;
    // What has arrived already is no reply to it, and `onDone` must not be called from here.
    if (!this.uart.receiveRing.length && !command.endsOnceSent) this.transmit();
    return undefined;
  }

  /** Sends as much of the command as is due and fits. The port's failure is left to the next tick. */
  transmit(): void {
    if (this.sendAt || this.recovery.active) {
      if (!this.mayProceed()) return;
      this.sendAt = 0;
    }
    const command = this.latest!;
    if (this.stage === QUEUED) this.beginLine(command);
    if (this.stage === SENDS_LINE) {
      if (!this.sendUpTo(this.buffer, this.length)) return;
      this.stage = command.hasPrompt ? AWAITS_PROMPT : AWAITS_RESULT;
    }
    if (this.stage === SENDS_PAYLOAD) {
      const before = this.sent;
      if (this.sendUpTo(this.data!, this.dataEnd)) this.stage = SENDS_TERMINATOR;
      if (this.sent > before) this.deadline = 0;
      this.echo.sent = this.sent;
    }
    if (this.stage === SENDS_TERMINATOR && (!command.terminator || this.uart.write(command.terminator) === 1))
      this.stage = AWAITS_RESULT;
    if (command.endsOnceSent && this.stage === AWAITS_RESULT) this.finishUnanswered(undefined);
  }

  /** Handles a prompt or result. Returns false if it is nothing to do with any command. */
  control(rule: Rule): boolean {
    const role = rule.role;
    const command = this.awaited;
    if (!command) return this.passOver(role);
    if (role === PROMPT) {
      if (this.stage === AWAITS_PROMPT) this.beginPayload(command);
    } else if (role === FAILURE) {
      // A modem that has refused a payload takes it for commands, and may answer those too.
      const sentPayload = command.hasPrompt && this.stage !== AWAITS_PROMPT && this.sent > this.dataStart;
      if (sentPayload || this.stage === SENDS_LINE) this.recovery.begin(this.clock.now(), false);
      const code = rule.error === CmeError || rule.error === CmsError ? this.scanner.integer(0) : -1;
      this.finish(rule.error, typeof code === "number" ? code : -1);
    } else if (this.stage === AWAITS_RESULT && (role !== OK || command.endsWithOk))
      this.finish(this.damage, -1);
    return true;
  }

  /** Lets time pass. */
  tick(now: number): void {
    if (this.stage === IDLE) {
      if (now >= this.sendAt) this.sendAt = 0;
      return;
    }
    const error = this.uart.flush();
    if (error && error !== WouldBlock) this.giveUp(error, false);
    else if (this.deadline) {
      if (now >= this.deadline) this.timeOut();
    } else if (this.awaited) this.deadline = now + this.awaited.timeoutMs;
    else if (this.recovery.active) this.deadline = now + RECOVERY_PERIODS * this.recovery.quietMs;
  }

  /** Ends any command. `awaitsResult` says that no byte of its reply has been lost. */
  giveUp(error: IoError, awaitsResult: boolean): void {
    if (this.stage === IDLE) return;
    this.abandon(awaitsResult);
    this.finishUnanswered(error);
  }

  /** Begins the pause after a result. */
  rest(): void {
    this.sendAt = this.clock.now() + this.pauseMs;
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
    if (recovery.active && scanner.phase !== IN_DATA) {
      if (recovery.wantsProbe(now) && !this.uart.checkWritable(probe.length)) {
        scanner.echo = probe;
        scanner.echoLength = probe.length - this.commandEnd.length;
        this.uart.write(probe);
      }
      if (!recovery.active) scanner.forget();
    }
    return !recovery.active && now >= this.sendAt;
  }

  private beginLine(command: AtCommand): void {
    const scanner = this.scanner;
    scanner.expect(command.rules);
    scanner.echo = this.buffer;
    scanner.echoLength = this.lineLength;
    // A prompt need not follow an empty line, as every other reply does.
    if (command.hasPrompt && scanner.phase === IN_MORE_TEXT && !scanner.filled) scanner.phase = IN_LINE;
    this.awaited = command;
    this.stage = SENDS_LINE;
    this.sent = this.deadline = 0;
    this.damage = undefined;
  }

  private beginPayload(command: AtCommand): void {
    this.stage = SENDS_PAYLOAD;
    this.sent = this.dataStart;
    this.sendAt = command.promptDelayMs && this.clock.now() + command.promptDelayMs;
    if (this.scanner.echoLength) return;
    this.echo.begin(this.data!, this.dataStart, this.dataEnd);
    this.scanner.phase = IN_ECHO;
  }

  private passOver(role: number): boolean {
    const { late, recovery } = this;
    if (!recovery.active) return false;
    if (role === PROMPT) this.uart.write(late!.abort);
    else recovery.noteResult(this.clock.now(), role === OK, role !== OK || (!!late && late.endsWithOk));
    if (!recovery.active) this.scanner.forget();
    return true;
  }

  private timeOut(): void {
    if (++this.timeouts >= this.latest!.attempts)
      return this.giveUp(this.stage === QUEUED ? ModemNotReady : CommandTimedOut, true);
    this.abandon(true);
    this.stage = QUEUED;
    this.deadline = 0;
  }

  /** Stops awaiting the reply, if the command has been sent. */
  private abandon(awaitsResult: boolean): void {
    const { awaited: command, scanner } = this;
    if (!command) return;
    const inEcho = scanner.phase === IN_ECHO;
    this.recovery.begin(this.clock.now(), awaitsResult && this.stage === AWAITS_RESULT && !inEcho);
    this.awaited = undefined;
    this.late = command;
    this.sendAt = 0;
    scanner.demote(command.rules);
    if (inEcho) scanner.phase = IN_LINE;
    this.uart.write(command.abort);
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
    this.sendAt = 0;
    if (this.pauseMs) this.rest();
    onDone(error, this.scanner);
  }
}

useAsMethods(Exchange.prototype, withFronts(Exchange.prototype, exchangeFronts));
