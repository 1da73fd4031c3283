import { RingBuffer } from "../../src/buffer/ring-buffer.js";
import type { BusError } from "../../src/hal/bus-error.js";
import type { UartListener, UartPort } from "../../src/hal/uart-port.js";
import { Channel, wireSize } from "../../src/hil/channel.js";
import type { Message } from "../../src/hil/message.js";
import { DATA_AT, MAX_DATA } from "../../src/hil/protocol.js";
import type { IoError } from "../../src/io/errors/error.js";
import { WouldBlock } from "../../src/io/errors/stream-errors.js";

/** The longest message that either side may send. */
export const MAX_MESSAGE = DATA_AT + MAX_DATA;
/** How much of what was not a message is kept. It is more than any one frame. */
const MAX_NOISE = 8192;
/** Enough to tell text from garbage. */
const MAX_SAMPLE = 200;

/** What a `Link` tells its owner. */
export interface LinkListener {
  message(message: Uint8Array): void;
  /** A frame was damaged, or was no frame at all. */
  damage(): void;
  ended(error: IoError | undefined): void;
}

/** The client's end of the wire. It passes on messages, and keeps whatever else the board sends. */
export class Link implements UartListener {
  /** The last bytes since the latest message, zeros included: a slower sender's bytes arrive as little else. */
  sinceMessage: string = "";
  private readonly port: UartPort;
  private readonly listener: LinkListener;
  private readonly incoming = new RingBuffer(wireSize(MAX_MESSAGE));
  private readonly outgoing = new RingBuffer(wireSize(MAX_MESSAGE));
  private readonly channel = new Channel(this.incoming, this.outgoing, MAX_MESSAGE, MAX_MESSAGE);
  /** The bytes since the last zero, which may yet turn out to be a message. */
  private undecided: string = "";
  private rejected: string = "";

  constructor(port: UartPort, listener: LinkListener) {
    this.port = port;
    this.listener = listener;
    port.listen(this);
  }

  /** The latest bytes that were not messages, one character each. */
  get noise(): string {
    return (this.rejected + this.undecided).slice(-MAX_NOISE);
  }

  /** Sends a message, unless the port has yet to take the last one. The caller tries again in any case. */
  send(message: Message): void {
    if (!this.outgoing.length) this.channel.send(message);
    this.writable();
  }

  received(buf: Uint8Array, offset: number, length: number): void {
    // One frame at a time, so that each verdict belongs to known bytes.
    for (let rest = buf.subarray(offset, offset + length); rest.length;) {
      const count = this.incoming.write(rest, 0, rest.indexOf(0) + 1 || rest.length) as number;
      const endsFrame = rest[count - 1] === 0;
      const text = Buffer.from(rest.subarray(0, endsFrame ? count - 1 : count)).toString("latin1");
      this.undecided = (this.undecided + text).slice(-MAX_NOISE);
      this.sinceMessage = (this.sinceMessage + text + (endsFrame ? "\0" : "")).slice(-MAX_SAMPLE);
      rest = rest.subarray(count);
      for (let size; (size = this.channel.receive()) !== WouldBlock;) {
        if (typeof size !== "number") this.listener.damage();
        else {
          this.undecided = this.sinceMessage = "";
          this.listener.message(this.channel.message.slice(0, size));
        }
      }
      if (endsFrame) [this.rejected, this.undecided] = [this.noise, ""];
    }
  }

  /** The CRC catches the torn frame. */
  lost(): void {}

  writable(): void {
    const ring = this.outgoing;
    while (ring.length) {
      const offered = ring.fillBuf() as number;
      const count = this.port.write(ring.buffer, ring.start, offered);
      if (typeof count !== "number") return this.ended(count);
      ring.consume(count);
      if (count < offered) return;
    }
  }

  ended(error?: BusError): void {
    this.listener.ended(error);
  }
}
