import type { EraseType } from "./geometry.js";

/** How to set up a `SpiNor`. The geometry here serves where neither SFDP nor the JEDEC ID gives one. */
export interface SpiNorOptions {
  /** The capacity in bytes, up to 4 GiB. A size above 16 MiB vouches that the chip takes 4-byte addresses. */
  readonly size?: number;
  /** A power of two up to 4096. 256 by default; 1 for chips that program a byte at a time. */
  readonly pageSize?: number;
  /** One to four erase commands, in any order. By default, 4 KiB with opcode 0x20. */
  readonly eraseTypes?: readonly EraseType[];
  /** `false` takes the geometry from these options whatever the chip says. */
  readonly detect?: boolean;
  /** Reads back every program and erase, and gives `VerifyFailed` if it differs. Off by default. */
  readonly verify?: boolean;
  /** How long `open` waits for a chip that is still erasing. 5000 by default. */
  readonly openTimeoutMs?: number;
  /** The deadline for programming one page. 50 by default. */
  readonly programTimeoutMs?: number;
  /** The deadline for erasing one block. 5000 by default. */
  readonly eraseTimeoutMs?: number;
}
