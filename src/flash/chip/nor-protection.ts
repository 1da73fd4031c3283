import { findOtherByte } from "#kernels";
import { constant, type IoError } from "../../io/errors/error.js";
import { WriteProtected } from "../errors.js";
import type { NorCommands } from "./nor-commands.js";
import { ATMEL, isMicron, ISSI, MACRONIX, staysBusyOnFailure, WINBOND } from "./vendors.js";

const WRITE_STATUS = 0x01;
const WRITE_STATUS_2 = 0x31;
const READ_STATUS_2 = 0x35;
const READ_BLOCK_PROTECTION = 0x72;
const GLOBAL_UNLOCK = 0x98;
/** In status register 2: inverts the protected range, so that no range means the whole chip. */
const COMPLEMENT = 0x40;
const STATUS_WRITE_TIMEOUT_MS = 1000;

/** Small chips of other makers than Macronix and ISSI that have a fourth protection bit, in bit 5. */
const WITH_FOUR_BITS = constant([0x014013, 0x014014, 0x374017, 0xbf254b, 0xc84318]);
/** Families, up to 16 MiB, with a complement bit: XMC's, Fudan's, GigaDevice's, and the S25FL-L. */
const WITH_COMPLEMENT = constant([0x2040, 0x2041, 0x2043, 0xa128, 0xc840, 0x0160]);

/** The status bits that choose a protected range. Their neighbours mean other things to each maker. */
export function protectionBitsOf(jedecId: number): number {
  const maker = jedecId >> 16;
  if (isMicron(jedecId)) return 0x5c;
  // On the AT25DF and AT25DQ, bit 4 shows the WP pin.
  if (maker === ATMEL) return (jedecId & 0xe0f8) === 0x4000 || (jedecId & 0xe0ff) === 0x8000 ? 0x0c : 0x1c;
  const eonQuad = jedecId >> 9 === 0x1c70 >> 1;
  if (maker === MACRONIX || maker === ISSI || eonQuad || WITH_FOUR_BITS.indexOf(jedecId) >= 0) return 0x3c;
  const code = jedecId & 0xff;
  return code > 0x18 && code <= 0x22 && !staysBusyOnFailure(jedecId) ? 0x3c : 0x1c;
}

/** The length of an SST26's block protection register, which stands in for those bits. 0 for other chips. */
function blockRegisterSize(jedecId: number): number {
  if ((jedecId & 0xffffe0) !== 0xbf2640) return 0;
  // Two bytes, and one for each 512 KiB. Codes 1 to 3 stand for 2 to 8 MiB, and 4 and 8 for as many megabits.
  const code = jedecId & 0x0f;
  return code === 4 || code === 8 ? 2 + code / 4 : code >= 1 && code <= 3 ? 2 + (2 << code) : 0;
}

function hasComplement(jedecId: number): boolean {
  const family = jedecId >> 8;
  if (jedecId >> 16 === WINBOND) return family !== 0xef20 && family !== 0xef30;
  if (family === 0xc860 || family === 0xc863 || jedecId === 0x016019 || jedecId === 0x1f4218) return true;
  return (jedecId & 0xff) <= 0x18 && WITH_COMPLEMENT.indexOf(family) >= 0;
}

/** Status register 2, or 0 where it has no complement bit. To some other chips this opcode means "go quad". */
function readSecondStatus(commands: NorCommands, jedecId: number): number | IoError {
  const status = hasComplement(jedecId) ? commands.query(READ_STATUS_2, 1) : 0;
  return status === 0xff ? 0 : status;
}

/** Whether any of the chip is protected. */
export function readProtection(commands: NorCommands, jedecId: number): boolean | IoError {
  const registerSize = blockRegisterSize(jedecId);
  const status = registerSize ? commands.query(READ_BLOCK_PROTECTION, registerSize) : commands.status();
  if (typeof status !== "number") return status;
  if (registerSize) return findOtherByte(commands.reply, 0, registerSize, 0) >= 0;
  const second = readSecondStatus(commands, jedecId);
  if (typeof second !== "number") return second;
  const bits = protectionBitsOf(jedecId);
  return (status & bits) !== (second & COMPLEMENT ? bits : 0);
}

function writeRegister(
  commands: NorCommands,
  opcode: number,
  value: number,
  count: number,
): undefined | IoError {
  const status =
    commands.enableWrite() ||
    commands.send(opcode, value, count) ||
    commands.waitUntilIdle(STATUS_WRITE_TIMEOUT_MS, 1);
  return typeof status === "number" ? commands.disableWrite() : status;
}

function clearStatusProtection(commands: NorCommands, jedecId: number): undefined | IoError {
  const status = commands.status();
  if (typeof status !== "number") return status;
  const second = readSecondStatus(commands, jedecId);
  if (typeof second !== "number") return second;
  // Atmel's global unprotect wants bits 2 to 5 all clear.
  const cleared = status & ~(protectionBitsOf(jedecId) | 0x3f);
  // Older chips zero the second register, with its quad enable, unless both are written at once.
  if (second) {
    const done =
      writeRegister(commands, WRITE_STATUS, (cleared << 8) | (second & ~COMPLEMENT), 2) ||
      readProtection(commands, jedecId);
    if (done !== true) return done || undefined;
  }
  // Newer ones may take only one register at a time.
  const error = writeRegister(commands, WRITE_STATUS, cleared, 1);
  return error || (second ? writeRegister(commands, WRITE_STATUS_2, second & ~COMPLEMENT, 1) : undefined);
}

/** Lifts all protection, and sees that it is gone. A chip that has none is not written to. */
export function clearProtection(commands: NorCommands, jedecId: number): undefined | IoError {
  const before = readProtection(commands, jedecId);
  if (before !== true) return before || undefined;
  const error = blockRegisterSize(jedecId)
    ? writeRegister(commands, GLOBAL_UNLOCK, 0, 0)
    : clearStatusProtection(commands, jedecId);
  const after = error || readProtection(commands, jedecId);
  return after === true ? WriteProtected : after || undefined;
}
