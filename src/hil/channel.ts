import { CobsReader, CobsWriter } from "../codec/cobs.js";
import { Crc, CRC32 } from "../codec/crc.js";
import { BadChecksum } from "../codec/errors.js";
import type { IoError } from "../io/errors/error.js";
import type { AtomicWrite, BufRead } from "../io/traits/traits.js";
import type { Message } from "./message.js";
import { CRC_SIZE, uint32At } from "./protocol.js";

/** The most bytes that a message of `length` bytes takes on the wire. */
export function wireSize(length: number): number {
  return length + CRC_SIZE + Math.floor((length + CRC_SIZE) / 254) + 3;
}

/** Carries whole, checked messages over a stream, for the agent and the client alike. */
export class Channel {
  /** The latest message, valid until the next call of `receive`. */
  readonly message: Uint8Array;
  private readonly reader: CobsReader;
  private readonly writer: CobsWriter;
  private readonly crc: Crc = new Crc(CRC32);

  constructor(source: BufRead, sink: AtomicWrite, maxReceived: number, maxSent: number) {
    this.reader = new CobsReader(source, { maxLength: maxReceived + CRC_SIZE });
    this.writer = new CobsWriter(sink, { maxLength: maxSent + CRC_SIZE, leadingZero: true });
    this.message = this.reader.frame;
  }

  /** Gives the next message's length, the kind `InvalidData` or `Overrun` for a damaged one, or the source's error. */
  receive(): number | IoError {
    const size = this.reader.next();
    if (typeof size !== "number") return size;
    const length = size - CRC_SIZE;
    if (length < 1) return BadChecksum;
    const crc = this.crc.reset().update(this.message, 0, length).value;
    return crc === uint32At(this.message, length) ? length : BadChecksum;
  }

  /** Sends a message whole, or gives an error and sends nothing. The message stays as it was. */
  send(message: Message): number | IoError {
    const length = message.length;
    message.uint32(this.crc.reset().update(message.bytes, 0, length).value);
    message.length = length;
    return this.writer.writeFrame(message.bytes, 0, length + CRC_SIZE);
  }
}
