import { scanPacket } from "#kernels";
import type { PacketShape } from "../../kernels/portable/packets.js";
import type { BufRead } from "../io/traits/traits.js";
import { MarkedReader } from "./marked-reader.js";
import type { PacketOptions } from "./packet-format.js";
import { PacketLayout } from "./packet-layout.js";

/**
 * Reads packets of a `PacketFormat`, and passes over whatever lies between them.
 *
 * After a false sync or a bad checksum it scans again from the next byte, so a good packet within the damage is
 * found. `maxLength` bounds that work, and how long a false sync can hold later packets back.
 */
export class PacketReader extends MarkedReader {
  /** @internal */
  readonly shape: PacketShape;
  /** The latest packet's header, sync bytes included. It is valid as long as `frame`. */
  readonly header: Uint8Array;

  constructor(source: BufRead, options: PacketOptions) {
    const layout = new PacketLayout(options);
    super(source, layout.maxLength, scanPacket, layout.overhead, [layout.sync[0]]);
    this.shape = layout;
    this.header = new Uint8Array(layout.headerLength);
  }
}
