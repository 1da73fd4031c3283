// The command set that 25-series flash chips share.
import type { Clock } from "../hal/clock.js";
import type { SpiDevice } from "../hal/spi.js";
import type { IoError } from "../io/error.js";
import { FlashTimedOut, NoFlashChip } from "./errors.js";
import type { SfdpSource } from "./sfdp.js";

const WRITE_DISABLE = 0x04;
const READ_STATUS = 0x05;
const WRITE_ENABLE = 0x06;
const READ_SFDP = 0x5a;

/** Bits of the status register. */
export const BUSY = 0x01;
export const WRITE_LATCH = 0x02;

/** Frames a flash chip's commands. */
export class NorCommands implements SfdpSource {
  readonly sfdpSize: number = 0x1000000;
  readonly device: SpiDevice;
  readonly clock: Clock;
  /** What `query` read. The longest answer is the SST26VF064B's block protection register. */
  readonly reply: Uint8Array = new Uint8Array(18);
  /** 3 or 4. */
  addressBytes: number = 3;
  private readonly command: Uint8Array = new Uint8Array(5);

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
    return this.device.writeRead(this.command, 1, this.reply, 0, length) || this.reply[0];
  }

  /** A line that floats high reads as a chip that is busy for ever, so 0xFF counts as no chip. */
  status(): number | IoError {
    const status = this.query(READ_STATUS, 1);
    return status === 0xff ? NoFlashChip : status;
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

  /** Micron's chips want the write latch for this, and the others do not mind it. */
  switchAddressMode(opcode: number): undefined | IoError {
    return this.send(WRITE_ENABLE) || this.send(opcode) || this.disableWrite();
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
