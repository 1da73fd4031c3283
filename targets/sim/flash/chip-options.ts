/** How to set up a `SimFlashChip`. With no options it is a blank W25Q80 of 1 MiB. */
export interface SimFlashChipOptions {
  /** The capacity: a power of two from 4 KiB to 512 MiB. By default that of `storage`, or else 1 MiB. */
  readonly size?: number;
  /** The content, used in place and as it is: fill it with 0xFF for a blank chip. */
  readonly storage?: Uint8Array;
  /** By default Winbond's for the size. It decides which maker's registers and habits the chip has. */
  readonly jedecId?: number;
  /** What command 0x5A reads, or `false` for a chip without it. By default, tables that describe this chip. */
  readonly sfdp?: Uint8Array | false;
  /** A power of two up to 4096. 256 by default. */
  readonly pageSize?: number;
  /**
   * How the chip reaches past 16 MiB: not at all, by a 4-byte mode, by one that needs the write latch, or by both a
   * mode and opcodes of their own. By default `"opcodes"` above 16 MiB, and else `"none"`.
   */
  readonly fourByte?: "none" | "mode" | "latched-mode" | "opcodes";
  /** An SST26: every block is locked at power-up, and opcode 0xD8 erases 8, 32 or 64 KiB, by the address. */
  readonly sst26?: boolean;
  /** Whether a refused program or erase clears the write latch, and so looks like one that is done. */
  readonly refusesSilently?: boolean;
  /** How long a whole page takes to program. 0.67 by default. */
  readonly programMs?: number;
  /** How long 4 KiB take to erase. 45 by default; larger blocks take longer in a W25Q's proportions. */
  readonly eraseMs?: number;
}
