import { encodePacket } from "#kernels";
import type { PacketShape } from "../../kernels/portable/packets.js";
import type { Write } from "../io/traits/traits.js";
import type { WholeSink } from "../io/traits/whole.js";
import { FrameWriter } from "./frame-writer.js";
import type { PacketOptions } from "./packet-format.js";
import { PacketLayout } from "./packet-layout.js";

/** Writes packets of a `PacketFormat`. A payload whose length the format does not allow is refused. */
export class PacketWriter<S extends Write = Write> extends FrameWriter {
  /** @internal */
  readonly shape: PacketShape;
  /** The header of the packets to come. Set its other fields here; the writer sets the sync bytes and length. */
  readonly header: Uint8Array;

  constructor(sink: WholeSink<S>, options: PacketOptions) {
    const layout = new PacketLayout(options);
    super(sink, layout.maxLength, layout.overhead, encodePacket);
    this.shape = layout;
    this.header = new Uint8Array(layout.headerLength);
  }
}
