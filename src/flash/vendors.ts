// What SFDP does not tell, by the JEDEC ID: manufacturer, memory type and capacity code, a byte each.
import { constant } from "../io/error.js";
import { type ChipLayout, MAX_ERASE_TYPES } from "./geometry.js";

const SPANSION = 0x01;
export const ATMEL = 0x1f;
export const MICRON = 0x20;
export const ISSI = 0x9d;
export const MACRONIX = 0xc2;
export const GIGADEVICE = 0xc8;
export const WINBOND = 0xef;

/** Makers whose capacity code is a power of two. The numbers are XTX, Eon, AMIC, Zbit, Boya, Puya and Fudan. */
const REGULAR_MAKERS = constant([
  WINBOND,
  MACRONIX,
  GIGADEVICE,
  MICRON,
  ISSI,
  0x0b,
  0x1c,
  0x37,
  0x5e,
  0x68,
  0x85,
  0xa1,
]);

function sizeOf(jedecId: number): number {
  const code = jedecId & 0xff;
  if (code >= 0x10 && code <= 0x1c) return 1 << code;
  // Some makers count on in decimal after 0x19, and Macronix adds 0x20 for its 1.8 V parts.
  if (code >= 0x20 && code <= 0x22) return 1 << (code - 6);
  return jedecId >> 16 === MACRONIX && code >= 0x32 && code <= 0x3c ? 1 << (code - 0x20) : 0;
}

/** Fills `layout` if the ID tells it for certain. */
export function layoutFromId(jedecId: number, layout: ChipLayout): boolean {
  const family = jedecId >> 8;
  const size = sizeOf(jedecId);
  // Spansion's S25FL1-K and S25FL-L have uniform sectors, and its other families do not.
  if (!size || !(REGULAR_MAKERS.indexOf(jedecId >> 16) >= 0 || family === 0x0140 || family === 0x0160))
    return false;
  // The M25P and EN25P have no 4 KiB erase, and their smallest and largest parts have other block sizes.
  const blocksOnly = family === 0x2020 || family === 0x1c20;
  if (blocksOnly && (size < 0x40000 || size > 0x800000)) return false;
  layout.reset(size, 256);
  if (!blocksOnly) layout.setErase(0, 0x1000, 0x20);
  layout.setErase(1, 0x10000, 0xd8);
  return true;
}

/** Where a chip shows its 4-byte mode: a register's read opcode times 256, plus the bit's mask. 0 if unknown. */
export function fourByteFlagOf(jedecId: number): number {
  const maker = jedecId >> 16;
  if (maker === WINBOND) return 0x1501;
  if (maker === MACRONIX) return 0x1520;
  return maker === MICRON ? 0x7001 : 0;
}

/** The opcode that ends 4-byte mode. */
export function fourByteExitOf(jedecId: number): number {
  return jedecId >> 16 === ISSI ? 0x29 : 0xe9;
}

function fourByteTwinOf(eraseOpcode: number): number {
  if (eraseOpcode === 0x20) return 0x21;
  if (eraseOpcode === 0x52) return 0x5c;
  return eraseOpcode === 0xd8 ? 0xdc : 0;
}

/**
 * Changes `layout` to the erase opcodes that always take 4-byte addresses, for makers whose large chips all have
 * them. ISSI's tables deny it, and some of Spansion's chips have no 4-byte mode to fall back on.
 */
export function useMakersFourByteOpcodes(jedecId: number, layout: ChipLayout): boolean {
  const maker = jedecId >> 16;
  if (maker !== ISSI && maker !== SPANSION && maker !== GIGADEVICE) return false;
  if (!fourByteTwinOf(layout.eraseOpcodes[layout.largestErase(0, layout.smallestErase())])) return false;
  for (let type = 0; type < MAX_ERASE_TYPES; type++) {
    const twin = fourByteTwinOf(layout.eraseOpcodes[type]);
    layout.setErase(type, twin && layout.eraseSizes[type], twin);
  }
  return true;
}
