// The command set that 25-series flash chips share.
import type { Clock } from "../../hal/clock.js";
import type { SpiDevice } from "../../hal/spi.js";
import type { IoError } from "../../io/errors/error.js";
import { FlashTimedOut, NoFlashChip } from "../errors.js";
import type { SfdpSource } from "./sfdp.js";
import { isMicron, staysBusyOnFailure } from "./vendors.js";

const WRITE_DISABLE = 0x04;
const READ_STATUS = 0x05;
const WRITE_ENABLE = 0x06;
const CLEAR_STATUS = 0x30;
const CLEAR_FLAGS = 0x50;
const READ_SFDP = 0x5a;
const READ_FLAGS = 0x70;

/** Bits of the status register. */
export const BUSY = 0x01;
export const WRITE_LATCH = 0x02;
/** Spansion's program and erase failures. To other makers these bits mean other things. */
const STATUS_FAILURES = 0x60;
/** Bits of Micron's flag register. */
const FLAG_READY = 0x80;
const FLAG_FAILURES = 0x32;

/** With the opcode this makes a whole word. For less, ESP-IDF allocates a buffer. A register repeats while it is read. */
const LEAST_REPLY = 3;

/** Frames a flash chip's commands. */
export class NorCommands implements SfdpSource {
  readonly device: SpiDevice;
  private readonly command: Uint8Array = new Uint8Array(5);
  /** 3 or 4. */
  addressBytes: number = 3;
  private failsInFlags: boolean = false;
  readonly sfdpSize: number = 0x1000000;
  readonly clock: Clock;
  /** What `query` read. The longest answer is the SST26VF064B's block protection register. */
  readonly reply: Uint8Array = new Uint8Array(18);
  /** A chip that stays busy after a failure does not tell its ID, so any chip may be one until it has. */
  private failsInStatus: boolean = true;

  constructor(device: SpiDevice, clock: Clock) {
    this.device = device;
    this.clock = clock;
  }

  /** Sends an opcode, and then the low `count` bytes of `value`, highest first. */
  send(opcode: number, value: number = 0, count: number = 0): undefined | IoError {
    return this.device.write(this.command, 0, this.frame(opcode, value, count));
  }

  /** Reads `length` bytes into `reply`, and gives the first. */
  query(opcode: number, length: number): number | IoError {
    this.command[0] = opcode;
    return (
      this.device.writeRead(this.command, 1, this.reply, 0, Math.max(length, LEAST_REPLY)) || this.reply[0]
    );
  }

  /** Learns how an idle chip reports a failure, and clears one from before a reset. An ID of 0 forgets the chip. */
  adapt(jedecId: number): undefined | IoError {
    this.failsInStatus = !jedecId || staysBusyOnFailure(jedecId);
    const flags = isMicron(jedecId) ? this.query(READ_FLAGS, 1) : 0;
    this.failsInFlags = typeof flags === "number" && flags >= FLAG_READY && flags !== 0xff;
    if (typeof flags !== "number") return flags;
    return this.failsInFlags && flags & FLAG_FAILURES ? this.send(CLEAR_FLAGS) : undefined;
  }

  /**
   * A command that was not carried out shows as an idle chip with its write latch set, whatever the maker's own sign.
   * A line that floats high reads as a chip that is busy for ever, so 0xFF counts as no chip.
   */
  status(): number | IoError {
    const status = this.query(READ_STATUS, 1);
    if (typeof status !== "number") return status;
    if (status === 0xff) return NoFlashChip;
    if (!(status & BUSY)) return this.failsInFlags ? this.addFlags(status) : status;
    if (!this.failsInStatus || !(status & STATUS_FAILURES)) return status;
    const cleared = this.send(CLEAR_STATUS) || this.query(READ_STATUS, 1);
    return typeof cleared === "number" && !(cleared & STATUS_FAILURES) ? cleared | WRITE_LATCH : cleared;
  }

  /** Gives the first status that is not busy. */
  waitUntilIdle(timeoutMs: number, intervalMs: number): number | IoError {
    const deadline = this.clock.now() + timeoutMs;
    for (;;) {
      // The time is taken first, so that a stalled program does not blame the chip.
      const late = this.clock.now() >= deadline;
      const status = this.status();
      if (typeof status !== "number" || !(status & BUSY)) return status;
      if (late) return FlashTimedOut;
      this.clock.delay(intervalMs);
    }
  }

  /** Sets the write latch, and sees that it is set. */
  enableWrite(): undefined | IoError {
    const status = this.send(WRITE_ENABLE) || this.status();
    if (typeof status !== "number") return status;
    if (status & BUSY) return FlashTimedOut;
    return status & WRITE_LATCH ? undefined : NoFlashChip;
  }

  disableWrite(): undefined | IoError {
    return this.send(WRITE_DISABLE);
  }

  /** Sends a command that some chips take only with the write latch, and that takes no time. */
  sendLatched(opcode: number, value: number, count: number): undefined | IoError {
    return this.send(WRITE_ENABLE) || this.send(opcode, value, count) || this.disableWrite();
  }

  readAt(
    opcode: number,
    address: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | IoError {
    return this.device.writeRead(
      this.command,
      this.frame(opcode, address, this.addressBytes),
      buf,
      offset,
      length,
    );
  }

  writeAt(
    opcode: number,
    address: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | IoError {
    return this.device.writeWrite(
      this.command,
      this.frame(opcode, address, this.addressBytes),
      buf,
      offset,
      length,
    );
  }

  /** The address has three bytes, and a dummy byte follows it. */
  readSfdp(address: number, buf: Uint8Array, length: number): undefined | IoError {
    return this.device.writeRead(this.command, this.frame(READ_SFDP, address * 256, 4), buf, 0, length);
  }

  private addFlags(status: number): number | IoError {
    const flags = this.query(READ_FLAGS, 1);
    if (typeof flags !== "number") return flags;
    if (!(flags & FLAG_READY)) return status | BUSY;
    return flags & FLAG_FAILURES ? this.send(CLEAR_FLAGS) || status | WRITE_LATCH : status;
  }

  private frame(opcode: number, value: number, count: number): number {
    const command = this.command;
    command[0] = opcode;
    for (let at = count; at > 0; at--) {
      command[at] = value & 0xff;
      value >>>= 8;
    }
    return count + 1;
  }
}
