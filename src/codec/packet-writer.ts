import { copyBytes } from "#kernels";
import type { Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import { FrameWriter } from "./frame-writer.js";
import { PacketLayout, type PacketOptions } from "./packet-format.js";

/** Writes packets with sync bytes, a length and a checksum. */
export class PacketWriter<S extends Write = Write> extends FrameWriter {
  /** The header of the packets to come. Set its other fields here; the writer sets the sync bytes and length. */
  readonly header: Uint8Array;
  private readonly layout: PacketLayout;

  constructor(sink: WholeSink<S>, options: PacketOptions) {
    const layout = new PacketLayout(options.format);
    super(sink, options.maxLength, layout.overhead);
    this.layout = layout;
    this.header = new Uint8Array(layout.headerLength);
  }

  /** @internal */
  protected encode(buf: Uint8Array, offset: number, length: number): number {
    const layout = this.layout;
    const encoded = this.encoded;
    const stated = length - layout.adjust;
    if (stated < 0 || stated >= layout.lengthField.range) return -1;
    copyBytes(encoded, 0, this.header, 0, layout.headerLength);
    copyBytes(encoded, 0, layout.sync, 0, layout.sync.length);
    layout.lengthField.write(encoded, layout.lengthOffset, stated);
    copyBytes(encoded, layout.headerLength, buf, offset, length);
    layout.checksumField.write(encoded, layout.headerLength + length, layout.checksumOf(encoded, 0, length));
    return length + layout.overhead;
  }
}
