// Modelled on Winbond's W25Q, with other makers' habits by the JEDEC ID. It shares no rule with the driver that it tests.
import { copyBytes } from "#kernels";
import { checkPowerOfTwo, MAX_PAGE_SIZE } from "../../../src/flash/chip/geometry.js";
import { checkInteger } from "../../../src/io/check.js";
import type { Clock } from "../../../src/hal/clock.js";
import type { SimSpiChip } from "../spi-bus.js";
import { cellsOf, clearBits } from "./cells.js";
import { carriesOut, exitOf, type SimChipMode } from "./chip-modes.js";
import type { SimFlashChipOptions } from "./chip-options.js";
import { buildSfdp, log2 } from "./sfdp-table.js";

const ISSI = 0x9d;
const MACRONIX = 0xc2;
const WINBOND = 0xef;

const WRITE_STATUS = 0x01;
const PROGRAM = 0x02;
const READ = 0x03;
const WRITE_DISABLE = 0x04;
const READ_STATUS = 0x05;
const WRITE_ENABLE = 0x06;
const FAST_READ = 0x0b;
const READ_STATUS_3 = 0x15;
const WRITE_BANK = 0x17;
const ERASE_4K = 0x20;
const ISSI_EXIT_FOUR_BYTE_MODE = 0x29;
const CLEAR_STATUS = 0x30;
const WRITE_STATUS_2 = 0x31;
const READ_STATUS_2 = 0x35;
const CLEAR_FLAGS = 0x50;
const ERASE_32K = 0x52;
const READ_SFDP = 0x5a;
const ERASE_ALL = 0x60;
const READ_FLAGS = 0x70;
const READ_BLOCK_PROTECTION = 0x72;
const READ_LEGACY_ID = 0x90;
const GLOBAL_UNLOCK = 0x98;
const READ_ID = 0x9f;
const RELEASE_POWER_DOWN = 0xab;
const ENTER_FOUR_BYTE_MODE = 0xb7;
const POWER_DOWN = 0xb9;
const WRITE_HIGH_ADDRESS_BYTE = 0xc5;
const ERASE_ALL_TOO = 0xc7;
const ERASE_64K = 0xd8;
const EXIT_FOUR_BYTE_MODE = 0xe9;
/** Stands for a command that the chip does not know, or cannot take now. */
const IGNORED = -1;

const STATUS_LOCK = 0x80;
const COMPLEMENT = 0x40;
/** How an S25FL-S and a Micron chip show a refusal. */
const STATUS_FAILED = 0x40;
const FLAGS_REFUSED = 0x12;
const MICRON_DIE_SIZE = 0x2000000;
const STATUS_WRITE_MS = 10;
const WAKE_MS = 0.003;

/** The 3-byte twin of an opcode that always takes four address bytes, or 0. */
function twinOf(opcode: number): number {
  if (opcode === 0x13) return READ;
  if (opcode === 0x0c) return FAST_READ;
  if (opcode === 0x12) return PROGRAM;
  if (opcode === 0x21) return ERASE_4K;
  if (opcode === 0x5c) return ERASE_32K;
  return opcode === 0xdc ? ERASE_64K : 0;
}

/**
 * A W25Q-style flash chip at the level of SPI commands: write latch, busy times, page wrap, block protection, deep
 * power-down and 4-byte addresses. Set its fields to put it in the state that a test wants to find it in.
 */
export class SimFlashChip implements SimSpiChip {
  /** The content. */
  readonly storage: Uint8Array;
  readonly jedecId: number;
  /** Bits 2 to 7 of status register 1. Bits 2 to 4 protect the top 1/64, 1/32 and so on, up to all for 7. */
  status: number = 0;
  /** Status register 2. Bit 6 inverts the protected range. */
  status2: number = 0;
  /** Whether the WP pin is low. With bit 7 of `status`, that locks the status registers. */
  writeProtectPin: boolean = false;
  /** An SST26's lock on all its blocks. */
  blocksLocked: boolean;
  /** Whether it is in deep power-down. */
  asleep: boolean = false;
  fourByteMode: boolean = false;
  /** What a chip over 16 MiB puts above a 3-byte address. */
  highAddressByte: number = 0;
  /** Another mode that it is in. */
  mode: SimChipMode | undefined = undefined;
  /** The clock's time at which it stops being busy. `Infinity` makes a chip that hangs. */
  busyUntil: number = 0;
  /** How many commands of each kind it has carried out. */
  programs: number = 0;
  erases: number = 0;
  statusReads: number = 0;
  statusWrites: number = 0;
  private readonly clock: Clock;
  private readonly sfdp: Uint8Array | false;
  private readonly fourByte: string;
  private readonly sst26: boolean;
  private readonly refusesSilently: boolean;
  private readonly programMs: number;
  private readonly eraseMs: number;
  /** Collects a program command's bytes, which wrap at its end. */
  private readonly page: Uint8Array;
  private readonly isMicron: boolean;
  private readonly isSpansion: boolean;
  /** Whether a refusal has yet to be cleared, on those two makers' chips. */
  private failed: boolean = false;
  private latch: boolean = false;
  private awakeAt: number = 0;
  // The command in progress.
  private opcode: number = IGNORED;
  private endsMode: boolean = false;
  private received: number = 0;
  private addressEnd: number = 1;
  private dataStart: number = 1;
  private address: number = 0;

  constructor(clock: Clock, options: SimFlashChipOptions = {}) {
    const size = options.size ?? options.storage?.length ?? 0x100000;
    const pageSize = options.pageSize ?? 256;
    checkPowerOfTwo("size", size, 0x1000, 0x20000000);
    checkPowerOfTwo("pageSize", pageSize, 1, MAX_PAGE_SIZE);
    if (options.storage && options.storage.length !== size) throw new Error("storage must have `size` bytes");
    this.clock = clock;
    this.sst26 = this.blocksLocked = !!options.sst26;
    const code = log2(size);
    this.jedecId = options.jedecId ?? (this.sst26 ? 0xbf2641 : 0xef4000 + (code > 0x19 ? code + 6 : code));
    checkInteger("jedecId", this.jedecId, 0, 0xffffff);
    const family = this.jedecId >> 8;
    this.isMicron = family === 0x20ba || family === 0x20bb;
    this.isSpansion = family === 0x0102 || family === 0x0120;
    this.fourByte = options.fourByte ?? (size > 0x1000000 ? "opcodes" : "none");
    this.refusesSilently = !!options.refusesSilently;
    this.programMs = options.programMs ?? 0.67;
    this.eraseMs = options.eraseMs ?? 45;
    if (!(this.programMs >= 0 && this.eraseMs >= 0))
      throw new Error("programMs and eraseMs must be 0 or more");
    this.storage = cellsOf(options.storage, size);
    this.page = new Uint8Array(pageSize);
    this.sfdp =
      options.sfdp ??
      buildSfdp({
        size,
        pageSize,
        fourByteMode: this.fourByte !== "none",
        fourByteOpcodes: this.fourByte === "opcodes",
        sst26: this.sst26,
      });
  }

  /** Switches it off and on: the content and status registers stay, and all else is as at power-up. */
  powerCycle(): void {
    this.latch = this.asleep = this.fourByteMode = this.failed = false;
    this.blocksLocked = this.sst26;
    this.mode = undefined;
    this.busyUntil = this.awakeAt = this.highAddressByte = 0;
    this.opcode = IGNORED;
  }

  select(): void {
    this.opcode = IGNORED;
    this.endsMode = false;
    this.received = this.address = 0;
    this.addressEnd = this.dataStart = 1;
  }

  exchange(buf: Uint8Array, offset: number, length: number): void {
    const end = offset + length;
    for (; offset < end && this.received < this.dataStart; offset++) {
      if (!this.received) this.begin(buf[offset]);
      else if (this.received < this.addressEnd) this.address = this.address * 256 + buf[offset];
      buf[offset] = 0xff;
      this.received++;
    }
    if (offset === end) return;
    const index = this.received - this.dataStart;
    this.received += end - offset;
    if (this.opcode === READ || this.opcode === FAST_READ) this.readCells(index, buf, offset, end);
    else if (this.opcode === PROGRAM) this.fillPage(index, buf, offset, end);
    else for (let at = offset; at < end; at++) buf[at] = this.answer(index + at - offset, buf[at]);
  }

  deselect(): void {
    const opcode = this.opcode;
    const dataLength = this.received - this.dataStart;
    this.opcode = IGNORED;
    if (this.mode && this.endsMode && (this.mode !== "continuous-read" || dataLength > 0)) this.leaveMode();
    if (opcode === READ_STATUS) this.statusReads++;
    else if (opcode === PROGRAM) this.program(dataLength);
    else if (opcode === RELEASE_POWER_DOWN) this.wake();
    else if (opcode === WRITE_STATUS || opcode === WRITE_STATUS_2) this.writeStatus(opcode, dataLength);
    else if (opcode === this.highAddressOpcode() && dataLength === 1 && this.latch)
      this.highAddressByte = this.address;
    // The rest count only if chip select rises right after their last byte.
    else if (dataLength === 0) this.execute(opcode);
  }

  private get busy(): boolean {
    return (this.failed && this.isSpansion) || this.clock.now() < this.busyUntil;
  }

  private begin(opcode: number): void {
    if (this.asleep ? opcode !== RELEASE_POWER_DOWN : this.clock.now() < this.awakeAt) return;
    if (opcode !== READ_STATUS && opcode !== CLEAR_STATUS && this.busy) return;
    const twin = this.fourByte === "opcodes" ? twinOf(opcode) : 0;
    opcode = twin || opcode;
    const reads = opcode === READ || opcode === FAST_READ;
    const writes = opcode === PROGRAM || opcode === ERASE_4K || opcode === ERASE_32K || opcode === ERASE_64K;
    this.endsMode = !!this.mode && opcode === exitOf(this.mode, this.jedecId >> 16);
    if (this.mode && !carriesOut(this.mode, opcode === READ_STATUS, reads, writes)) return;
    this.opcode = opcode;
    if (opcode === READ_SFDP || opcode === READ_LEGACY_ID || opcode === RELEASE_POWER_DOWN)
      this.addressEnd = 4;
    else if (reads || writes) {
      this.addressEnd = twin || this.fourByteMode ? 5 : 4;
      if (this.addressEnd === 4) this.address = this.highAddressByte;
    }
    this.dataStart = this.addressEnd + (opcode === FAST_READ || opcode === READ_SFDP ? 1 : 0);
  }

  private readCells(index: number, buf: Uint8Array, offset: number, end: number): void {
    // A read stays within its die.
    const size = Math.min(this.storage.length, this.isMicron ? MICRON_DIE_SIZE : Infinity);
    const die = (this.address - (this.address % size)) % this.storage.length;
    for (let from = (this.address + index) % size; offset < end; from = 0) {
      const count = Math.min(end - offset, size - from);
      copyBytes(buf, offset, this.storage, die + from, count);
      offset += count;
    }
  }

  private fillPage(index: number, buf: Uint8Array, offset: number, end: number): void {
    const size = this.page.length;
    for (let at = offset, to = (this.address + index) % size; at < end; to = 0) {
      const count = Math.min(end - at, size - to);
      copyBytes(this.page, to, buf, at, count);
      at += count;
    }
    buf.fill(0xff, offset, end);
  }

  /** The byte that goes out while byte `index` of a register command comes in. */
  private answer(index: number, incoming: number): number {
    const opcode = this.opcode;
    const maker = this.jedecId >> 16;
    const mode = this.fourByteMode ? 1 : 0;
    const failure = this.failed && this.isSpansion ? STATUS_FAILED : 0;
    if (opcode === READ_STATUS) return (this.status & 0xfc) | failure | (this.busy ? 3 : this.latch ? 2 : 0);
    if (opcode === READ_SFDP)
      return this.sfdp && this.address + index < this.sfdp.length ? this.sfdp[this.address + index] : 0xff;
    if (opcode === READ_ID)
      return index < 3 || maker === MACRONIX ? (this.jedecId >> (16 - 8 * (index % 3))) & 0xff : 0xff;
    if (opcode === RELEASE_POWER_DOWN) return this.signature();
    if (opcode === READ_LEGACY_ID) return (this.address + index) % 2 ? this.signature() : maker;
    if (opcode === READ_STATUS_2) return this.status2;
    if (opcode === READ_STATUS_3) return maker === MACRONIX ? mode << 5 : mode;
    if (opcode === READ_FLAGS && this.isMicron) return 0x80 | (this.failed ? FLAGS_REFUSED : 0) | mode;
    if (opcode === READ_BLOCK_PROTECTION && this.sst26)
      return !this.blocksLocked ? 0 : index < 2 ? 0x55 : 0xff;
    if (opcode === WRITE_STATUS || opcode === WRITE_STATUS_2 || opcode === this.highAddressOpcode())
      this.address = ((this.address << 8) | incoming) & 0xffff;
    return 0xff;
  }

  private execute(opcode: number): void {
    if (opcode === WRITE_ENABLE) this.latch = true;
    else if (opcode === WRITE_DISABLE) this.latch = false;
    else if (opcode === (this.isMicron ? CLEAR_FLAGS : CLEAR_STATUS)) this.failed = false;
    else if (opcode === POWER_DOWN) this.asleep = true;
    else if (opcode === ERASE_4K) this.erase(0x1000, 1);
    else if (opcode === ERASE_32K && !this.sst26) this.erase(0x8000, 120 / 45);
    else if (opcode === ERASE_64K) this.erase(this.blockSize(), 150 / 45);
    else if (opcode === ERASE_ALL || opcode === ERASE_ALL_TOO)
      this.erase(this.storage.length, Math.max(1, this.storage.length / 0x6000));
    else if (opcode === GLOBAL_UNLOCK && this.latch) this.blocksLocked = this.latch = false;
    else if (
      opcode === ENTER_FOUR_BYTE_MODE ||
      opcode === (this.jedecId >> 16 === ISSI ? ISSI_EXIT_FOUR_BYTE_MODE : EXIT_FOUR_BYTE_MODE)
    ) {
      const allowed = this.fourByte === "latched-mode" ? this.latch : this.fourByte !== "none";
      if (allowed) this.switchMode(opcode === ENTER_FOUR_BYTE_MODE);
    }
  }

  /** A W25Q256FV, which has no 4-byte opcodes, comes out of the mode pointing at its upper half. */
  private switchMode(on: boolean): void {
    if (this.fourByteMode && !on && this.jedecId >> 16 === WINBOND && this.fourByte !== "opcodes")
      this.highAddressByte = 1;
    this.fourByteMode = on;
  }

  /** What the legacy ID commands give for the device: one less than a regular capacity code. */
  private signature(): number {
    const code = this.jedecId & 0xff;
    return (code >= 0x10 && code <= 0x19 ? code : log2(this.storage.length)) - 1;
  }

  private highAddressOpcode(): number {
    return this.isSpansion || this.jedecId >> 16 === ISSI ? WRITE_BANK : WRITE_HIGH_ADDRESS_BYTE;
  }

  private leaveMode(): void {
    if (this.mode === "suspended") this.busyUntil = this.clock.now() + this.eraseMs;
    this.mode = undefined;
  }

  private wake(): void {
    if (this.asleep) this.awakeAt = this.clock.now() + WAKE_MS;
    this.asleep = false;
  }

  /** An SST26 has four blocks of 8 KiB and one of 32 KiB at each end. */
  private blockSize(): number {
    const address = this.address % this.storage.length;
    const fromEdge = Math.min(address, this.storage.length - 1 - address);
    return !this.sst26 || fromEdge >= 0x10000 ? 0x10000 : fromEdge >= 0x8000 ? 0x8000 : 0x2000;
  }

  private isProtected(start: number, length: number): boolean {
    const level = (this.status >> 2) & 7;
    const boundary = this.storage.length - (level && this.storage.length >> (7 - level));
    return this.blocksLocked || (this.status2 & COMPLEMENT ? start < boundary : start + length > boundary);
  }

  /** Decides on a command that needs the write latch, and goes busy if it may run. */
  private accept(refused: boolean, ms: number): boolean {
    if (!this.latch) return false;
    this.latch = refused && !this.refusesSilently;
    if (refused) this.failed = this.isMicron || this.isSpansion;
    else this.busyUntil = this.clock.now() + ms;
    return !refused;
  }

  private program(length: number): void {
    const size = this.page.length;
    const count = Math.min(length, size);
    const from = this.address % size;
    const start = (this.address - from) % this.storage.length;
    // The first byte takes as long as twelve more.
    const ms = (this.programMs * (count + 11)) / (size + 11);
    if (count < 1 || !this.accept(this.isProtected(start, size), ms)) return;
    const first = Math.min(count, size - from);
    clearBits(this.storage, start + from, this.page, from, first);
    if (first < count) clearBits(this.storage, start, this.page, 0, count - first);
    this.programs++;
  }

  private erase(blockSize: number, timeFactor: number): void {
    const size = Math.min(blockSize, this.storage.length);
    const start = (this.address - (this.address % size)) % this.storage.length;
    if (!this.accept(this.isProtected(start, size), this.eraseMs * timeFactor)) return;
    this.storage.fill(0xff, start, start + size);
    this.erases++;
  }

  private writeStatus(opcode: number, length: number): void {
    if (length < 1 || length > (opcode === WRITE_STATUS ? 2 : 1)) return;
    if (!this.accept(this.writeProtectPin && (this.status & STATUS_LOCK) !== 0, STATUS_WRITE_MS)) return;
    if (opcode === WRITE_STATUS) this.status = (this.address >> (8 * length - 8)) & 0xfc;
    // As on some real chips, writing the first register alone zeroes the second.
    this.status2 = opcode === WRITE_STATUS && length === 1 ? 0 : this.address & 0xff;
    this.statusWrites++;
  }
}
