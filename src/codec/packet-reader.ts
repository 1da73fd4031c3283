import { copyBytes, equalBytes, findByte, ringRead } from "#kernels";
import type { BufRead } from "../io/traits/traits.js";
import { BAD_CHECKSUM, MALFORMED, MORE, type Ring, TOO_LONG } from "../../kernels/contract.js";
import { consumeTo, spanEnd } from "../../kernels/portable/scan.js";
import { FrameReader, GAP } from "./frame-reader.js";
import { PacketLayout, type PacketOptions } from "./packet-format.js";

/**
 * Reads packets with sync bytes, a length and a checksum, and passes over whatever lies between them.
 *
 * After a false sync or a bad checksum it scans again from the next byte, so a good packet within the damage is
 * found. `maxLength` bounds that work, and how long a false sync can hold later packets back.
 */
export class PacketReader extends FrameReader {
  /** The latest packet's header, sync bytes included. It is valid as long as `frame`. */
  readonly header: Uint8Array;
  private readonly layout: PacketLayout;
  /** Holds the candidate packet, and what was read past it for an earlier candidate, from `from` up to `to`. */
  private readonly window: Uint8Array;
  private from: number = 0;
  private to: number = 0;
  /** How many bytes from `from` on belong to damage that has been reported. */
  private reported: number = 0;
  private gapFollows: boolean = false;

  constructor(source: BufRead, options: PacketOptions) {
    super(source, options.maxLength, PacketReader.prototype.scanPacket);
    this.layout = new PacketLayout(options.format);
    this.header = new Uint8Array(this.layout.headerLength);
    this.window = new Uint8Array(options.maxLength + this.layout.overhead);
  }

  /** @internal */
  protected override finish(): number {
    return this.search(undefined);
  }

  /** @internal */
  protected override tear(): number {
    this.gapFollows = true;
    // `Overrun` speaks for the torn packet, but whole ones in the window come first.
    this.reported = Infinity;
    return this.scanPacket(this, this.ring);
  }

  private scanPacket(_state: this, ring: Ring): number {
    if (!this.gapFollows) return this.search(ring);
    const result = this.search(undefined);
    if (result !== MORE) return result;
    this.gapFollows = false;
    this.reported = 0;
    return GAP;
  }

  /** Without a ring no more bytes will follow, so a candidate that is incomplete is bad. */
  private search(ring: Ring | undefined): number {
    const layout = this.layout;
    while (this.findSyncStart(ring)) {
      let size = layout.sync.length;
      const hasSync = this.gather(ring, size);
      if (!hasSync && ring) break;
      if (!hasSync || !equalBytes(this.window, this.from, layout.sync, 0, size)) {
        this.skip(1);
        continue;
      }

      let fault = MORE;
      size = layout.headerLength;
      if (this.gather(ring, size)) {
        const length = layout.lengthField.read(this.window, this.from + layout.lengthOffset) + layout.adjust;
        size = length + layout.overhead;
        if (length < 0) fault = MALFORMED;
        else if (length > this.frame.length) fault = TOO_LONG;
        else if (this.gather(ring, size)) {
          if (this.isIntact(length)) return this.accept(length);
          fault = BAD_CHECKSUM;
        }
      }
      if (fault === MORE && ring) break;

      const isNews = this.reported <= 0;
      if (isNews) this.reported = size;
      this.skip(1);
      if (isNews) return fault === MORE ? MALFORMED : fault;
    }
    return MORE;
  }

  /** Moves on to the next byte that could start a packet. Returns false if there is none yet. */
  private findSyncStart(ring: Ring | undefined): boolean {
    const first = this.layout.sync[0];
    const held = findByte(this.window, this.from, this.to - this.from, first);
    this.skip((held < 0 ? this.to : held) - this.from);
    if (held >= 0 || !ring) return held >= 0;
    const end = spanEnd(ring);
    const found = findByte(ring.buffer, ring.start, end - ring.start, first);
    this.reported -= (found < 0 ? end : found) - ring.start;
    consumeTo(ring, found < 0 ? end : found);
    return found >= 0;
  }

  /** Takes from the ring what the window lacks of `size` bytes. Returns whether it has them now. */
  private gather(ring: Ring | undefined, size: number): boolean {
    const held = this.to - this.from;
    if (held >= size || !ring) return held >= size;
    if (this.from + size > this.window.length) {
      copyBytes(this.window, 0, this.window, this.from, held);
      this.from = 0;
    }
    const added = ringRead(ring, this.window, this.from + held, size - held);
    this.to = this.from + held + added;
    return held + added === size;
  }

  private skip(count: number): void {
    this.from += count;
    this.reported = Math.max(this.reported - count, 0);
  }

  private isIntact(length: number): boolean {
    const layout = this.layout;
    const stated = layout.checksumField.read(this.window, this.from + layout.headerLength + length);
    return stated === layout.checksumOf(this.window, this.from, length);
  }

  private accept(length: number): number {
    copyBytes(this.header, 0, this.window, this.from, this.header.length);
    copyBytes(this.frame, 0, this.window, this.from + this.header.length, length);
    this.from += length + this.layout.overhead;
    if (!this.gapFollows) this.reported = 0;
    return length;
  }
}
