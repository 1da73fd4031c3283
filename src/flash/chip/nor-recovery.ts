// Ends the modes that earlier firmware can leave a chip in. Each command here does nothing to a chip that is in none.
// A software reset would end most at once, but it spoils an erase, and locks again what a boot loader has unlocked.
import type { IoError } from "../../io/errors/error.js";
import type { NorCommands } from "./nor-commands.js";
import { AMIC, ATMEL, ISSI, MACRONIX, SPANSION, staysBusyOnFailure, WINBOND } from "./vendors.js";

const WRITE_BANK = 0x17;
const OTHER_RESUME = 0x30;
const ENABLE_RESET = 0x66;
const RESUME = 0x7a;
const SPANSION_PROGRAM_RESUME = 0x8a;
const RESET = 0x99;
const EXIT_OTP = 0xc1;
const SELECT_DIE = 0xc2;
const ATMEL_RESUME = 0xd0;
const ALL_ONES = 0xff;
/** Entering or leaving deep power-down takes 3 us on a W25Q, and 448 us on an S25HL-T. A reset takes less. */
export const SETTLE_MS = 0.5;

/** Ends continuous reads, whose mode bits come within 24 clocks, and then the quad mode that 0xFF ends. */
export function leaveFastModes(commands: NorCommands): undefined | IoError {
  return commands.send(ALL_ONES) || commands.send(ALL_ONES, 0xffff, 2) || commands.send(ALL_ONES);
}

function waitFor(commands: NorCommands, timeoutMs: number): undefined | IoError {
  const status = commands.waitUntilIdle(timeoutMs, 1);
  return typeof status === "number" ? undefined : status;
}

/**
 * Waits for an awake chip to be idle. Clearing the write latch ends an SST25's auto-increment programming, in which
 * it tells no ID and perhaps no status, and the OTP mode of Eon's and Fudan's chips. A busy chip ignores it.
 */
export function becomeIdle(commands: NorCommands, timeoutMs: number): undefined | IoError {
  return commands.disableWrite() || waitFor(commands, timeoutMs) || commands.disableWrite();
}

function resume(commands: NorCommands, maker: number, timeoutMs: number): undefined | IoError {
  const own = maker === SPANSION ? SPANSION_PROGRAM_RESUME : maker === ATMEL ? ATMEL_RESUME : OTHER_RESUME;
  return commands.send(own) || commands.send(RESUME) || waitFor(commands, timeoutMs);
}

/** An S25FS leaves 4-byte mode by a reset only. */
function reset(commands: NorCommands): undefined | IoError {
  const error = commands.send(ENABLE_RESET) || commands.send(RESET);
  commands.clock.delay(SETTLE_MS);
  return error;
}

/** Ends the modes in which a chip tells its ID, but refuses erases or shows other cells than its own from address 0. */
export function leaveMakersModes(
  commands: NorCommands,
  jedecId: number,
  timeoutMs: number,
): undefined | IoError {
  const maker = jedecId >> 16;
  const isS25 = maker === SPANSION && staysBusyOnFailure(jedecId);
  const hasBanks = isS25 || (maker === ISSI && (jedecId & 0xff) > 0x18);
  return (
    (maker === WINBOND ? commands.send(SELECT_DIE, 0, 1) : undefined) ||
    // A program can be suspended within a suspended erase.
    resume(commands, maker, timeoutMs) ||
    resume(commands, maker, timeoutMs) ||
    (maker === MACRONIX || maker === AMIC ? commands.send(EXIT_OTP) : undefined) ||
    (isS25 ? reset(commands) : undefined) ||
    (hasBanks ? commands.sendLatched(WRITE_BANK, 0, 1) : undefined)
  );
}
