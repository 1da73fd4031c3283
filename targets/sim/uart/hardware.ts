import { BusClosed } from "../../../src/hal/errors.js";
import type { Line } from "../../../src/hal/line-settings.js";
import type { InputPin } from "../../../src/hal/pin.js";
import type { LineControl } from "../../../src/hal/uart-port.js";
import { WouldBlock } from "../../../src/io/errors/stream-errors.js";
import type { SimClock } from "../clock.js";
import { Playlist } from "./playlist.js";
import { Receiver } from "./receiver.js";
import { Transmitter } from "./transmitter.js";

/** What joins ports. */
export interface Link {
  /** Carries all that its ports have sent by `now`. */
  advance(now: number): void;
  /** Whether the other end lets `sender` go on. */
  clears(sender: Hardware): boolean;
}

/** The part of a simulated port that keeps working while the program is busy. */
export class Hardware implements LineControl {
  msPerByte: number;
  link: Link | undefined = undefined;
  closed: boolean = false;
  /** Whether the program has yet to hear that all has left. */
  sending: boolean = false;
  /** Gets the length of a break as it begins. */
  onBreak: ((ms: number) => void) | undefined = undefined;
  readonly clock: SimClock;
  readonly line: Line;
  readonly hasFlowControl: boolean;
  readonly receiver: Receiver;
  readonly transmitter: Transmitter;
  readonly playlist: Playlist;
  private readonly cts: InputPin | undefined;

  constructor(clock: SimClock, line: Line, fifoSize: number, cts: InputPin | undefined) {
    this.clock = clock;
    this.line = line;
    this.msPerByte = (1000 * line.bitsPerByte) / line.baud;
    this.hasFlowControl = line.flowControl === "hardware";
    this.receiver = new Receiver(fifoSize);
    this.transmitter = new Transmitter(fifoSize);
    this.playlist = new Playlist(this.receiver, line.dataBits, this.hasFlowControl);
    this.cts = cts;
  }

  get clearToSend(): boolean {
    if (!this.hasFlowControl) return true;
    return !(this.cts && this.cts.read()) && (!this.link || this.link.clears(this));
  }

  /** When the next event on its wires is due. */
  dueAt(): number {
    const { transmitter, msPerByte } = this;
    const now = this.clock.now();
    if (transmitter.busy && transmitter.held === this.clearToSend) return now;
    return Math.min(
      this.link ? transmitter.nextEnd(msPerByte) : transmitter.finalEnd(msPerByte),
      this.playlist.dueAt(now, msPerByte),
      // A byte that began just before the pause is not seen until it is whole.
      this.receiver.pauseAt + msPerByte,
    );
  }

  /** Brings its wires up to the present. */
  advance(): void {
    const now = this.clock.now();
    if (this.link) this.link.advance(now);
    else this.transmitter.advance(now, this.msPerByte);
    this.transmitter.restart(now, this.clearToSend);
    this.playlist.advance(now, this.msPerByte);
    if (this.receiver.pauseMs) this.receiver.silentUntil(now - this.msPerByte);
  }

  drain(): undefined | WouldBlock | typeof BusClosed {
    if (this.closed) return BusClosed;
    this.advance();
    return this.transmitter.busy ? WouldBlock : undefined;
  }

  setBaud(baud: number): undefined | typeof BusClosed {
    if (this.closed) return BusClosed;
    this.advance();
    this.msPerByte = (1000 * this.line.bitsPerByte) / baud;
    return undefined;
  }

  sendBreak(ms: number): undefined | typeof BusClosed {
    if (this.closed) return BusClosed;
    this.advance();
    this.transmitter.breakMs = ms;
    this.sending = true;
    if (this.onBreak) this.onBreak(ms);
    return undefined;
  }

  markPauses(ms: number): boolean {
    this.advance();
    this.receiver.pauseMs = ms;
    return true;
  }
}
