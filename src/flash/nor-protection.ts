import { findOtherByte } from "#kernels";
import type { IoError } from "../io/error.js";
import { WriteProtected } from "./errors.js";
import type { NorCommands } from "./nor-commands.js";
import { ATMEL, GIGADEVICE, ISSI, MACRONIX, MICRON, WINBOND } from "./vendors.js";

const WRITE_STATUS = 0x01;
const WRITE_STATUS_2 = 0x31;
const READ_STATUS_2 = 0x35;
const READ_BLOCK_PROTECTION = 0x72;
const GLOBAL_UNLOCK = 0x98;
/** In status register 2: inverts the protected range, so that no range means the whole chip. */
const COMPLEMENT = 0x40;
const STATUS_WRITE_TIMEOUT_MS = 1000;

/** The status bits that choose a protected range. Their neighbours mean other things to each maker. */
export function protectionBitsOf(jedecId: number): number {
  const maker = jedecId >> 16;
  if (maker === MICRON) return 0x5c;
  if (maker === ATMEL && (jedecId & 0xe000) === 0x4000) return 0x0c;
  return maker === MACRONIX || maker === ISSI || (jedecId & 0xff) > 0x18 ? 0x3c : 0x1c;
}

/** The length of an SST26VF-B's block protection register, which stands in for those bits. 0 for other chips. */
function blockRegisterSize(jedecId: number): number {
  const density = jedecId & 0x0f;
  return jedecId >> 8 === 0xbf26 && jedecId & 0x40 && density >= 1 && density <= 3 ? 2 + (2 << density) : 0;
}

/** Status register 2, or 0 where it has no complement bit. To some other chips this opcode means "go quad". */
function readSecondStatus(commands: NorCommands, jedecId: number): number | IoError {
  const maker = jedecId >> 16;
  const known =
    maker === WINBOND ? jedecId >> 8 !== 0xef30 : maker === GIGADEVICE && (jedecId & 0xff) <= 0x18;
  const status = known ? commands.query(READ_STATUS_2, 1) : 0;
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
