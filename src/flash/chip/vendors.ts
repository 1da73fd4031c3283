// What SFDP does not tell, by the JEDEC ID: manufacturer, memory type and capacity code, a byte each.
// docs/flash.md names the sources that these rules were checked against.
import { constant } from "../../io/errors/error.js";
import { type ChipLayout, MAX_ERASE_TYPES } from "./geometry.js";

export const SPANSION = 0x01;
export const ATMEL = 0x1f;
const INFINEON = 0x34;
export const AMIC = 0x37;
export const ISSI = 0x9d;
export const MACRONIX = 0xc2;
const GIGADEVICE = 0xc8;
export const WINBOND = 0xef;

/** The first GD25LQ256 have a 4-byte mode, but unlike GigaDevice's other large chips no 4-byte opcodes. */
export const GD25LQ256 = 0xc86019;

/** Makers whose capacity code is a power of two. The numbers are XTX, Eon, ST, Zbit, Boya, Puya and Fudan. */
const REGULAR_MAKERS = constant([
  WINBOND,
  MACRONIX,
  GIGADEVICE,
  ISSI,
  AMIC,
  0x0b,
  0x1c,
  0x20,
  0x5e,
  0x68,
  0x85,
  0xa1,
]);

/** The last ID byte of each SST25 that programs a byte at a time: from 256 KiB for VF, and 64 KiB for WF. */
const SST25VF_CODES = constant([0x8c, 0x8d, 0x8e, 0x41, 0x4a]);
const SST25WF_CODES = constant([1, 2, 3, 4, 5]);

/** Micron's N25Q, MT25Q and MT35X. ST's older chips and XMC's share the first byte, and little else. */
export function isMicron(jedecId: number): boolean {
  return jedecId >> 9 === 0x20ba >> 1 || jedecId >> 16 === 0x2c;
}

/** The S25FL-P, S25FL-S, S25FS-S and Semper, which stay busy after a failure until it is cleared. */
export function staysBusyOnFailure(jedecId: number): boolean {
  return jedecId >> 8 === 0x0102 || jedecId >> 8 === 0x0120 || jedecId >> 16 === INFINEON;
}

function sst25SizeOf(jedecId: number): number {
  const vf = SST25VF_CODES.indexOf(jedecId & 0xff);
  const wf = SST25WF_CODES.indexOf(jedecId & 0xff);
  return vf >= 0 ? 0x40000 << vf : wf >= 0 ? 0x10000 << wf : 0;
}

/** The AT25DF, AT25SF and their kin have the size in the second byte. The AT26DF041 has other commands. */
function atmelSizeOf(jedecId: number): number {
  const series = (jedecId >> 12) & 0xf;
  const code = (jedecId >> 8) & 0xf;
  const known = (series === 4 || series === 8) && code >= 2 && code <= 9 && (jedecId & 0xff) < 0x10;
  return known && jedecId !== 0x1f4400 ? 0x8000 << code : 0;
}

function sizeOf(jedecId: number): number {
  const maker = jedecId >> 16;
  const family = jedecId >> 8;
  const code = jedecId & 0xff;
  if (maker === ATMEL) return atmelSizeOf(jedecId);
  if (family === 0xbf25) return sst25SizeOf(jedecId);
  // Spansion's S25FL1-K and S25FL-L have uniform sectors, and its other families do not.
  if (REGULAR_MAKERS.indexOf(maker) < 0 && family !== 0x0140 && family !== 0x0160) return 0;
  // The EN25P shares its IDs with the EN25B, which has boot sectors, and two sizes of W77Q share one.
  if (family === 0x1c20 || family === 0xef8a) return 0;
  if (code >= 0x10 && code <= 0x1c) return 1 << code;
  // Some makers count on in decimal after 0x19, and Macronix adds 0x20 for its 1.8 V parts.
  if (code >= 0x20 && code <= 0x22) return 1 << (code - 6);
  return maker === MACRONIX && code >= 0x32 && code <= 0x3c ? 1 << (code - 0x20) : 0;
}

/** Whether opcode 0x20 erases 4 KiB on every chip that has this ID. */
function erasesSectors(jedecId: number, size: number): boolean {
  const family = jedecId >> 8;
  // The M25P, W25P and M45PE lack it. On the first MX25L1605, MX25L3205 and MX25L6405 it erases 64 KiB.
  if (family === 0x2020 || family === 0xef20 || (family === 0x2040 && size <= 0x200000)) return false;
  return jedecId < 0xc22015 || jedecId > 0xc22017;
}

/** Whether opcode 0xD8 erases 64 KiB on every chip that has this ID. */
function erasesBlocks(jedecId: number, size: number): boolean {
  const family = jedecId >> 8;
  // The smallest chips and the EN25S16 may have 32 KiB, ISSI's octal ones 128 KiB, and the M25P128 256 KiB.
  if (size <= 0x20000) return family === 0x2040;
  return jedecId !== 0x1c3815 && family !== 0x9d5a && family !== 0x9d5b && jedecId !== 0x202018;
}

/** Fills `layout` if the ID tells it for certain. Where chips share an ID, it takes what suits them all. */
export function layoutFromId(jedecId: number, layout: ChipLayout): boolean {
  const size = sizeOf(jedecId);
  const family = jedecId >> 8;
  if (!size) return false;
  // The MX25L5121E and MX25L1021E have short pages.
  layout.reset(size, family === 0xbf25 ? 1 : family === 0xc222 ? 32 : 256);
  if (erasesSectors(jedecId, size)) layout.setErase(0, 0x1000, 0x20);
  if (erasesBlocks(jedecId, size)) layout.setErase(1, 0x10000, 0xd8);
  return layout.smallestErase() > 0;
}

/** Where a chip shows its 4-byte mode: a register's read opcode times 256, plus the bit's mask. 0 if unknown. */
export function fourByteFlagOf(jedecId: number): number {
  const maker = jedecId >> 16;
  if (maker === WINBOND) return 0x1501;
  if (maker === MACRONIX) return 0x1520;
  return isMicron(jedecId) ? 0x7001 : 0;
}

/** The opcode that ends 4-byte mode. */
export function fourByteExitOf(jedecId: number): number {
  const maker = jedecId >> 16;
  return maker === ISSI ? 0x29 : maker === INFINEON ? 0xb8 : 0xe9;
}

/** Whether a register may point the chip's 3-byte addresses past 16 MiB. A W25Q256FV sets it on leaving 4-byte mode. */
export function keepsHighAddressByte(jedecId: number): boolean {
  const maker = jedecId >> 16;
  return maker === WINBOND ? (jedecId & 0xff) > 0x18 : maker !== SPANSION && sizeOf(jedecId) > 0x1000000;
}

/** The form of an erase opcode that always takes 4-byte addresses, or 0 if it is not one of the usual three. */
function fourByteTwinOf(jedecId: number, opcode: number): number {
  if (opcode === 0x20 || opcode === 0x21) return 0x21;
  if (opcode === 0x52 || opcode === 0x5c) return jedecId >> 16 === SPANSION ? 0x53 : 0x5c;
  return opcode === 0xd8 || opcode === 0xdc ? 0xdc : 0;
}

/** Puts right a table of 4-byte opcodes that lists 3-byte ones, as some S25HS512T do. */
export function correctFourByteErases(jedecId: number, layout: ChipLayout): void {
  const opcodes = layout.eraseOpcodes;
  for (let type = 0; type < MAX_ERASE_TYPES; type++)
    opcodes[type] = fourByteTwinOf(jedecId, opcodes[type]) || opcodes[type];
}

/**
 * Changes `layout` to the erase opcodes that always take 4-byte addresses, for makers whose large chips all have
 * them. ISSI's tables deny it, and some of Spansion's chips have no 4-byte mode to fall back on.
 */
export function useMakersFourByteOpcodes(jedecId: number, layout: ChipLayout): boolean {
  const maker = jedecId >> 16;
  const known = maker === ISSI || maker === SPANSION || maker === INFINEON || maker === GIGADEVICE;
  const smallest = layout.eraseOpcodes[layout.largestErase(0, layout.smallestErase())];
  if (!known || jedecId === GD25LQ256 || !fourByteTwinOf(jedecId, smallest)) return false;
  for (let type = 0; type < MAX_ERASE_TYPES; type++) {
    const twin = fourByteTwinOf(jedecId, layout.eraseOpcodes[type]);
    layout.setErase(type, twin && layout.eraseSizes[type], twin);
  }
  return true;
}
