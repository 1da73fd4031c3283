import { atClientFronts, scanModem, withFronts } from "#kernels";
import { CR, LF } from "../../kernels/ascii.js";
import { MORE, useAsMethods } from "../../kernels/contract.js";
import { ECHO_BYTES, IN_DATA } from "../../kernels/portable/protocol-codes.js";
import type { RingBuffer } from "../buffer/ring-buffer.js";
import type { Clock, Timer } from "../hal/clock.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { BrokenPipe, EndOfStream, Overrun, WouldBlock } from "../io/errors/stream-errors.js";
import type { Uart } from "../uart/uart.js";
import type { AtCommand } from "./command.js";
import { CommandCancelled } from "./errors.js";
import { Exchange, IDLE, QUEUED } from "./exchange.js";
import { Input } from "./input.js";
import type { AtClientOptions } from "./options.js";
import type { AtRequest } from "./request.js";
import { Rules, UNSOLICITED } from "./rules.js";
import { Scanner } from "./scanner.js";

const TICK_MS = 10;

/** Sends a modem one command at a time, and takes all that it says to the right handler. */
export class AtClient {
  private readonly exchange: Exchange;
  private readonly ring: RingBuffer;
  private readonly input: Input;
  /** Whether it has the `Uart`. */
  private listening: boolean;
  private readonly uart: Uart;
  private readonly clock: Clock;
  private closed: boolean;
  private readonly onLoss: (error: IoError) => void;
  private readonly onWritable: () => void;
  private readonly timer: Timer;

  /** Subscribes to `uart`, takes over its `onWritable`, and starts a timer. */
  constructor(uart: Uart, clock: Clock, options: AtClientOptions) {
    if (!options || typeof options.onLoss !== "function") throw new Error("onLoss must be a function");
    const { maxLength = 512, maxData = 0x100000, pauseMs = 20, probeMs = 500, stallMs = 2000 } = options;
    const {
      commandEnd = "\r",
      replyEnd = "\n",
      probe = "AT",
      unsolicited = [],
      onOtherLine,
      onLoss,
    } = options;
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

    const scanner = new Scanner(maxLength, escapes, replyEnd === "\r" ? CR : LF, rules);
    this.exchange = new Exchange(uart, clock, scanner, { commandEnd, pauseMs, probe, probeMs });
    this.ring = uart.receiveRing;
    this.input = new Input(scanner, this.exchange, clock, { onOtherLine, onLoss, maxData, stallMs });
    this.listening = false;
    this.uart = uart;
    this.clock = clock;
    this.closed = false;
    this.onLoss = onLoss;
    this.onWritable = (): void => {
      if (this.exchange.stage > QUEUED) this.read(scanModem(scanner, this.ring));
    };
    this.resume();
    this.timer = clock.every(TICK_MS, () => this.tick());
  }

  /** Whether a command is under way. */
  get busy(): boolean {
    return this.exchange.stage !== IDLE;
  }

  /** The number in the latest command's `+CME ERROR` or `+CMS ERROR`, or else -1. */
  get errorCode(): number {
    return this.exchange.errorCode;
  }

  /** Begins a command. Give the result its arguments, and `send` it. */
  command(command: AtCommand): AtRequest {
    return this.exchange.begin(command);
  }

  /** Ends any command with `CommandCancelled`. If it was sent, the modem gets its `abort`, and its reply is passed over. */
  cancel(): void {
    this.exchange.giveUp(CommandCancelled, true);
  }

  /**
   * Cancels any command and lets go of the `Uart`, as after `CONNECT`. From a handler, all that follows its line stays
   * there to be read. Commands give `BrokenPipe` meanwhile.
   */
  pause(): void {
    if (!this.listening) return;
    this.letGo(BrokenPipe);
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
    this.exchange.failure = undefined;
  }

  /** Pauses for good, and stops the timer. The `Uart` stays open. Safe to call twice. */
  close(): void {
    this.timer.close();
    this.closed = true;
    this.pause();
  }

  /** @internal */
  deliver(): void {
    const code = scanModem(this.input.scanner, this.ring);
    if (code !== MORE || this.ring.whenEmpty !== WouldBlock) this.read(code);
  }

  /** The next tick does it. @internal */
  catchUp(): void {}

  /** Handles `code` and the rest of the input, and then sends what is due. @internal */
  read(code: number): void {
    const { exchange, input, ring } = this;
    for (;;) {
      if (code === ECHO_BYTES) exchange.echo.take(ring, input.scanner);
      else if (code !== MORE) input.handle(code);
      else if (ring.whenEmpty !== WouldBlock) this.passMark();
      else break;
      if (!this.listening) return;
      code = ring.length ? scanModem(input.scanner, ring) : MORE;
    }
    if (exchange.stage >= QUEUED) exchange.transmit();
  }

  /** Deals with what the input has in place of bytes. */
  private passMark(): void {
    const mark = this.uart.fillBuf();
    if (typeof mark === "number") this.end(EndOfStream);
    else if (mark.kind === "Overrun") this.input.tear(mark, mark === Overrun ? this.uart.gapSize : 1);
    else if (mark.kind !== "Interrupted") this.end(mark);
  }

  private tick(): void {
    const { exchange, input } = this;
    const isIdle = exchange.stage === IDLE && !exchange.sendAt && input.scanner.phase !== IN_DATA;
    if (!this.listening || (isIdle && !this.ring.readReady())) return;
    // What came while the program was busy was in time.
    this.uart.poll();
    this.read(scanModem(input.scanner, this.ring));
    if (!this.listening) return;
    const now = this.clock.now();
    if (input.scanner.phase === IN_DATA) input.watchData(now);
    exchange.tick(now);
  }

  private letGo(failure: IoError): void {
    this.listening = false;
    this.exchange.failure = failure;
    this.uart.subscriber = this.uart.onWritable = undefined;
  }

  private end(error: IoError): void {
    this.letGo(error);
    this.close();
    if (this.input.scanner.phase === IN_DATA) this.input.cutShort();
    this.onLoss(error);
    this.exchange.giveUp(error, false);
  }
}

useAsMethods(AtClient.prototype, withFronts(AtClient.prototype, atClientFronts));
