import {
  checkRange,
  equalBytes,
  findOtherByte,
  inFront,
  spiNorProgramFront,
  spiNorReadFront,
} from "#kernels";
import { useAsMethods } from "../../../kernels/contract.js";
import type { Clock } from "../../hal/clock.js";
import type { SpiDevice } from "../../hal/spi.js";
import { checkInteger, MAX_SIZE } from "../../io/check.js";
import type { IoError } from "../../io/errors/error.js";
import { WouldBlock } from "../../io/errors/stream-errors.js";
import { FlashAsleep, FlashNotOpen, FlashTimedOut, VerifyFailed, WriteProtected } from "../errors.js";
import { BUSY, NorCommands, WRITE_LATCH } from "./nor-commands.js";
import { checkFlashRange, type NorFlash } from "../nor-flash.js";
import { NorProbe, THREE_BYTE_REACH } from "./nor-probe.js";
import { clearProtection, protectionBitsOf, readProtection } from "./nor-protection.js";
import { becomeIdle, leaveFastModes, SETTLE_MS } from "./nor-recovery.js";
import type { SpiNorOptions } from "./spi-nor-options.js";

const PROGRAM = 0x02;
const READ = 0x03;
const PROGRAM_4 = 0x12;
const READ_4 = 0x13;
const RELEASE_POWER_DOWN = 0xab;
const POWER_DOWN = 0xb9;
/** Some chips list 512-byte pages, but wrap at 256 until configured. */
const MAX_PROGRAM = 256;
/** How much of an erased block one `poll` reads back. */
const VERIFY_STEP = 1024;
/** No chip erases faster. */
const SHORTEST_ERASE_MS = 1;

/** A typical chip takes 30 us, and 2.5 us more a byte. */
function typicalProgramMs(length: number): number {
  return 0.03 + 0.0025 * length;
}

/** @allocates */
function timeoutOf(name: string, given: number | undefined, usual: number): number {
  const ms = given ?? usual;
  checkInteger(name, ms, 0, MAX_SIZE);
  return ms;
}

/** A 25-series NOR flash chip on an SPI bus. Call `open` first. */
export class SpiNor implements NorFlash {
  private readonly commands: NorCommands;
  /** Why the chip cannot be used now: it is closed, asleep or erasing. */
  private obstacle: IoError | undefined = FlashNotOpen;
  /** After a failure the chip may still be busy, and would then answer reads with noise. */
  private mayBeBusy: boolean = false;
  /** How far the fronts may address the chip. They do not enter 4-byte mode. @internal */
  reach: number = 0;
  private readOpcode: number = READ;
  private programOpcode: number = PROGRAM;
  /** The most that one command programs: a power of two. */
  private programStep: number = 0;
  private protectionBits: number = 0;
  readonly writeSize: number = 1;
  /** The capacity in bytes. 0 until `open` succeeds. */
  readonly size: number = 0;
  /** The smallest erase block. 0 until `open` succeeds. */
  readonly eraseSize: number = 0;
  private readonly probe: NorProbe;
  private readonly clock: Clock;
  private readonly verifies: boolean;
  private readonly openTimeoutMs: number;
  private readonly programTimeoutMs: number;
  private readonly eraseTimeoutMs: number;
  private readonly readBack: Uint8Array = new Uint8Array(64);
  /** The erase in progress: the block up to `blockEnd`, of which all from `unverified` has yet to be read back. */
  private blockEnd: number = 0;
  private unverified: number = 0;
  private eraseEnd: number = 0;
  private eraseDeadline: number = 0;

  /** Causes no bus traffic. */
  constructor(device: SpiDevice, clock: Clock, options: SpiNorOptions = {}) {
    this.commands = new NorCommands(device, clock);
    this.probe = new NorProbe(this.commands, options);
    this.clock = clock;
    this.verifies = !!options.verify;
    this.openTimeoutMs = timeoutOf("openTimeoutMs", options.openTimeoutMs, 5000);
    this.programTimeoutMs = timeoutOf("programTimeoutMs", options.programTimeoutMs, 50);
    this.eraseTimeoutMs = timeoutOf("eraseTimeoutMs", options.eraseTimeoutMs, 5000);
  }

  /** Manufacturer, memory type and capacity code, such as 0xEF4018. 0 until a chip has answered. */
  get jedecId(): number {
    return this.probe.jedecId;
  }

  /** The chip's program page. 0 until `open` succeeds. */
  get pageSize(): number {
    return this.size && this.probe.layout.pageSize;
  }

  /** Where `open` found the geometry. */
  get geometrySource(): "sfdp" | "id" | "options" | undefined {
    return this.size ? this.probe.source : undefined;
  }

  /**
   * Wakes the chip, lets it finish an erase, ends the modes that earlier firmware may have left on, and identifies it.
   * It writes neither cells nor status register. It can be repeated, and gives `WouldBlock` during `startErase`'s work.
   */
  open(): undefined | IoError {
    if (this.obstacle === WouldBlock) return WouldBlock;
    const commands = this.commands;
    const error =
      commands.adapt(0) ||
      leaveFastModes(commands) ||
      this.switchPower(RELEASE_POWER_DOWN) ||
      becomeIdle(commands, this.openTimeoutMs) ||
      this.probe.run(this.openTimeoutMs);
    this.obstacle = error && FlashNotOpen;
    (this as { size: number }).size = error ? 0 : this.probe.layout.size;
    (this as { eraseSize: number }).eraseSize = error ? 0 : this.probe.layout.smallestErase();
    this.reach = this.probe.fourByteMode ? 0 : Math.min(this.size, MAX_SIZE);
    this.readOpcode = this.probe.fourByteOpcodes ? READ_4 : READ;
    this.programOpcode = this.probe.fourByteOpcodes ? PROGRAM_4 : PROGRAM;
    this.programStep = Math.min(this.probe.layout.pageSize, MAX_PROGRAM);
    this.protectionBits = protectionBitsOf(this.probe.jedecId);
    return error;
  }

  read(
    address: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    let error = this.admit(1, address, length);
    if (error || !length) return error || 0;
    error = this.enterMode();
    // On chips of several dies, a read wraps at the end of its die.
    for (let done = 0; done < length && !error;) {
      const count = Math.min(length - done, THREE_BYTE_REACH - ((address + done) % THREE_BYTE_REACH));
      error = this.readRange(address + done, buf, offset + done, count);
      done += count;
    }
    return error || length;
  }

  /** Blocks for about 1 ms a page. After an error, the pages before the failed one are programmed. */
  program(
    address: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    let error = this.admit(1, address, length);
    if (error || !length) return error || 0;
    const page = this.programStep;
    error = this.enterMode();
    for (let done = 0; done < length && !error;) {
      const count = Math.min(length - done, page - ((address + done) % page));
      error = this.programPage(address + done, buf, offset + done, count);
      done += count;
    }
    this.mayBeBusy = !!error;
    return error || length;
  }

  /** Uses the largest blocks that fit. `poll` starts each next one. */
  startErase(address: number, length: number): undefined | IoError {
    const error = this.admit(this.eraseSize, address, length);
    if (error || !length) return error;
    this.blockEnd = address;
    this.eraseEnd = address + length;
    const outcome = this.noteErase(this.eraseBlock());
    return outcome === WouldBlock ? undefined : outcome;
  }

  poll(): undefined | IoError {
    return this.obstacle === WouldBlock ? this.noteErase(this.continueErase()) : undefined;
  }

  /** Whether the chip's block protection covers any of it. */
  isProtected(): boolean | IoError {
    return this.checkIdle() || readProtection(this.commands, this.jedecId);
  }

  /**
   * Lifts all block protection: for good on most chips, and until the next power-up on an SST26. It blocks while
   * the status register is written, for about 15 ms. A locked register gives `WriteProtected`.
   */
  unlock(): undefined | IoError {
    const obstacle = this.checkIdle();
    if (obstacle) return obstacle;
    const error = clearProtection(this.commands, this.jedecId);
    this.mayBeBusy = !!error;
    return error;
  }

  /** Puts the chip in deep power-down. Until `wake`, other calls give `FlashAsleep`. */
  sleep(): undefined | IoError {
    if (this.obstacle === FlashAsleep) return undefined;
    const error = this.checkIdle();
    if (error) return error;
    // Even a command that the bus reports as failed may have reached the chip.
    this.obstacle = FlashAsleep;
    return this.switchPower(POWER_DOWN);
  }

  /** Ends deep power-down, and sees that the chip answers. */
  wake(): undefined | IoError {
    if (this.obstacle !== FlashAsleep) return this.obstacle === FlashNotOpen ? FlashNotOpen : undefined;
    const error = this.switchPower(RELEASE_POWER_DOWN) || this.probe.readId();
    if (!error) this.obstacle = undefined;
    return error;
  }

  /**
   * Leaves an idle chip with the 3-byte addresses that boot loaders expect, and gives up any erase after its
   * current block. The `SpiDevice` stays open. Safe to call twice.
   */
  close(): void {
    if (!this.obstacle && this.probe.fourByteMode) this.probe.setFourByteMode(false);
    this.obstacle = FlashNotOpen;
  }

  private switchPower(opcode: number): undefined | IoError {
    const error = this.commands.send(opcode);
    this.clock.delay(SETTLE_MS);
    return error;
  }

  private admit(alignment: number, address: number, length: number): undefined | IoError {
    const error = checkFlashRange(this.size, alignment, address, length);
    return this.obstacle === FlashNotOpen ? FlashNotOpen : error || this.checkIdle();
  }

  private checkIdle(): undefined | IoError {
    if (this.obstacle || !this.mayBeBusy) return this.obstacle;
    const status = this.commands.waitUntilIdle(0, 0);
    if (typeof status !== "number") return status;
    this.mayBeBusy = false;
    return undefined;
  }

  /** The mode is set anew for each call: a dip in the chip's supply ends it, and addresses would then shift. */
  private enterMode(): undefined | IoError {
    return this.probe.fourByteMode ? this.probe.setFourByteMode(true) : undefined;
  }

  private readRange(address: number, buf: Uint8Array, offset: number, length: number): undefined | IoError {
    return this.commands.readAt(this.readOpcode, address, buf, offset, length);
  }

  private programPage(address: number, buf: Uint8Array, offset: number, length: number): undefined | IoError {
    const commands = this.commands;
    const first =
      commands.enableWrite() ||
      commands.writeAt(this.programOpcode, address, buf, offset, length) ||
      commands.status();
    if (typeof first !== "number") return first;
    if (first & BUSY) this.clock.delay(typicalProgramMs(length));
    return this.finishPage(first, first, address, buf, offset, length);
  }

  /** Goes on from the first status after a page's command, and the latest. */
  private finishPage(
    first: number,
    latest: number,
    address: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): undefined | IoError {
    const last =
      latest & BUSY
        ? this.commands.waitUntilIdle(this.programTimeoutMs, typicalProgramMs(length) / 2)
        : latest;
    if (typeof last !== "number") return last;
    if (last & WRITE_LATCH) return this.refused();
    return this.needsReadBack(first) ? this.compare(address, buf, offset, length) : undefined;
  }

  /** Some chips refuse without a sign. So unless one was seen at work, and unprotected, its content decides. */
  private needsReadBack(statusAfterCommand: number): boolean {
    return this.verifies || (statusAfterCommand & (BUSY | this.protectionBits)) !== BUSY;
  }

  private compare(address: number, buf: Uint8Array, offset: number, length: number): undefined | IoError {
    const stored = this.readBack;
    for (let done = 0; done < length; done += stored.length) {
      const count = Math.min(length - done, stored.length);
      const error = this.readRange(address + done, stored, 0, count);
      if (error) return error;
      if (equalBytes(stored, 0, buf, offset + done, count)) continue;
      for (let i = 0; i < count; i++) if (stored[i] & ~buf[offset + done + i]) return this.explainMismatch();
      // Only extra zeros are left, as when bytes are programmed over others.
      if (this.verifies) return VerifyFailed;
    }
    return undefined;
  }

  private refused(): IoError {
    return this.commands.disableWrite() || WriteProtected;
  }

  private explainMismatch(): IoError {
    const isProtected = readProtection(this.commands, this.jedecId);
    return isProtected === true ? WriteProtected : isProtected || VerifyFailed;
  }

  private noteErase(outcome: undefined | IoError): undefined | IoError {
    this.obstacle = outcome === WouldBlock ? WouldBlock : undefined;
    this.mayBeBusy = !!outcome;
    return outcome;
  }

  /** Starts the block after the last one, and gives `WouldBlock` if that went well. */
  private eraseBlock(): IoError {
    const commands = this.commands;
    const layout = this.probe.layout;
    const address = this.blockEnd;
    const type = layout.largestErase(address, this.eraseEnd - address);
    const error = this.enterMode() || commands.enableWrite();
    const started = this.clock.now();
    const status =
      error || commands.send(layout.eraseOpcodes[type], address, commands.addressBytes) || commands.status();
    if (typeof status !== "number") return status;
    if (!(status & BUSY) && this.clock.now() - started < SHORTEST_ERASE_MS) {
      const cause = this.explainMismatch();
      if (cause !== VerifyFailed) return commands.disableWrite() || cause;
    }
    this.blockEnd = address + layout.eraseSizes[type];
    this.unverified = this.needsReadBack(status) ? address : this.blockEnd;
    this.eraseDeadline = started + this.eraseTimeoutMs;
    return WouldBlock;
  }

  private continueErase(): undefined | IoError {
    const late = this.clock.now() >= this.eraseDeadline;
    let status = this.commands.status();
    // A chip that is still busy ignores reads, so one wrong status would make all its content look blank.
    if (typeof status === "number" && !(status & (BUSY | WRITE_LATCH))) status = this.commands.status();
    if (typeof status !== "number") return status;
    if (status & BUSY) return late ? FlashTimedOut : WouldBlock;
    if (status & WRITE_LATCH) return this.refused();
    const stop = Math.min(this.unverified + VERIFY_STEP, this.blockEnd);
    while (this.unverified < stop) {
      const count = Math.min(stop - this.unverified, this.readBack.length);
      const error = this.readRange(this.unverified, this.readBack, 0, count);
      if (error) return error;
      if (findOtherByte(this.readBack, 0, count, 0xff) >= 0) return this.explainMismatch();
      this.unverified += count;
    }
    if (this.unverified < this.blockEnd) return WouldBlock;
    return this.blockEnd < this.eraseEnd ? this.eraseBlock() : undefined;
  }
}

useAsMethods(SpiNor.prototype, {
  read: inFront(spiNorReadFront, SpiNor.prototype.read),
  program: inFront(spiNorProgramFront, SpiNor.prototype.program),
});
