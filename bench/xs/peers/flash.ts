// Flash code as a careful user writes it on the SDK's classes: standing buffers, a CRC table, and a commit byte.
import type { NorFlash } from "steadyio/flash";
import { BLOCK_SIZE, FLASH_SIZE, FlashSpi, Select } from "../flash-host.js";

/** What a partition has, and the driver below. */
interface Cells {
  read(buffer: Uint8Array, address: number): void;
  write(buffer: Uint8Array, address: number): void;
  eraseBlock(start: number, end: number): void;
}

/** A 25-series driver. It trusts the write latch, and waits for ever. */
export class PlainNor implements Cells {
  readonly #spi: FlashSpi = new FlashSpi();
  readonly #select: Select = new Select();
  readonly #command: Uint8Array = new Uint8Array(4);
  readonly #enable: Uint8Array = Uint8Array.of(0x06);
  readonly #status: Uint8Array = new Uint8Array(2);

  read(buffer: Uint8Array, address: number): void {
    this.#begin(0x03, address);
    this.#spi.transfer(buffer);
    this.#select.write(1);
  }

  write(buffer: Uint8Array, address: number): void {
    for (let done = 0; done < buffer.length;) {
      const count = Math.min(buffer.length - done, 256 - ((address + done) & 255));
      this.#enableWrite();
      this.#begin(0x02, address + done);
      this.#spi.write(count === buffer.length ? buffer : buffer.subarray(done, done + count));
      this.#finish();
      done += count;
    }
  }

  eraseBlock(block: number): void {
    this.#enableWrite();
    this.#begin(0x20, block * BLOCK_SIZE);
    this.#finish();
  }

  #begin(opcode: number, address: number): void {
    const command = this.#command;
    command[0] = opcode;
    command[1] = address >> 16;
    command[2] = address >> 8;
    command[3] = address;
    this.#select.write(0);
    this.#spi.write(command);
  }

  #enableWrite(): void {
    this.#select.write(0);
    this.#spi.write(this.#enable);
    this.#select.write(1);
  }

  #finish(): void {
    const status = this.#status;
    this.#select.write(1);
    do {
      status[0] = 0x05;
      this.#select.write(0);
      this.#spi.transfer(status);
      this.#select.write(1);
    } while (status[1] & 1);
  }
}

/** Part of a flash, with a position for use as a stream. */
export class PlainRegion {
  position: number = 0;
  readonly #flash: NorFlash;
  readonly #start: number;
  readonly #size: number;

  constructor(flash: NorFlash, start: number, size: number) {
    this.#flash = flash;
    this.#start = start;
    this.#size = size;
  }

  read(address: number, buffer: Uint8Array): unknown {
    if (address < 0 || address + buffer.length > this.#size) throw new RangeError("outside");
    return this.#flash.read(this.#start + address, buffer);
  }

  program(address: number, buffer: Uint8Array): unknown {
    if (address < 0 || address + buffer.length > this.#size) throw new RangeError("outside");
    return this.#flash.program(this.#start + address, buffer);
  }

  readNext(buffer: Uint8Array): void {
    const length = Math.min(buffer.length, this.#size - this.position);
    const count = this.#flash.read(this.#start + this.position, buffer, 0, length);
    if (typeof count === "number") this.position += count;
  }

  writeNext(buffer: Uint8Array): void {
    const length = Math.min(buffer.length, this.#size - this.position);
    const count = this.#flash.program(this.#start + this.position, buffer, 0, length);
    if (typeof count === "number") this.position += count;
  }
}

/** A consumed byte, a commit byte, the length and the CRC. */
const HEAD = 8;

/** A ring of records that erases each block as it gets there. It has no labels, and so could not find its end again. */
export class PlainLog {
  readAt: number = 0;
  readonly frame: Uint8Array = new Uint8Array(256);
  writeAt: number = 0;
  #lastAt: number = 0;
  readonly #cells: Cells;
  readonly #table: Int32Array = new Int32Array(256);
  readonly #record: Uint8Array = new Uint8Array(HEAD + 256);
  readonly #head: Uint8Array = this.#record.subarray(0, HEAD);
  readonly #view: DataView = new DataView(this.#record.buffer);
  readonly #zero: Uint8Array = new Uint8Array(1);

  constructor(cells: Cells) {
    this.#cells = cells;
    for (let byte = 0; byte < 256; byte++) {
      let crc = byte;
      for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
      this.#table[byte] = crc;
    }
  }

  fits(length: number): boolean {
    const offset = this.writeAt % BLOCK_SIZE;
    return offset > 0 && offset + HEAD + length < BLOCK_SIZE - HEAD;
  }

  openBlock(): void {
    this.writeAt = (Math.ceil(this.writeAt / BLOCK_SIZE) * BLOCK_SIZE) % FLASH_SIZE;
    this.#cells.eraseBlock(this.writeAt / BLOCK_SIZE, this.writeAt / BLOCK_SIZE + 1);
  }

  append(payload: Uint8Array): void {
    if (!this.fits(payload.length)) this.openBlock();
    this.write(payload);
  }

  write(payload: Uint8Array): void {
    this.#view.setUint16(2, payload.length);
    this.#view.setInt32(4, this.#crcOf(payload, payload.length));
    this.#record.set(payload, HEAD);
    this.#cells.write(this.#record.subarray(2, HEAD + payload.length), this.writeAt + 2);
    this.#cells.write(this.#zero, this.writeAt + 1);
    this.writeAt += HEAD + payload.length;
  }

  /** Gives the next record's length, or -1. */
  next(): number {
    while (this.readAt !== this.writeAt) {
      this.#cells.read(this.#head, this.readAt);
      if (this.#head[1]) {
        this.readAt = (Math.ceil(this.readAt / BLOCK_SIZE) * BLOCK_SIZE) % FLASH_SIZE;
        continue;
      }
      const length = this.#view.getUint16(2);
      this.#cells.read(this.frame.subarray(0, length), this.readAt + HEAD);
      this.#lastAt = this.readAt;
      this.readAt += HEAD + length;
      if (this.#crcOf(this.frame, length) === this.#view.getInt32(4)) return length;
    }
    return -1;
  }

  consume(): void {
    this.#cells.write(this.#zero, this.#lastAt);
  }

  #crcOf(bytes: Uint8Array, length: number): number {
    const table = this.#table;
    let crc = -1;
    for (let i = 0; i < length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
    return ~crc;
  }
}

/** Settings in a Map, with each change in a log and all of them at the start of each block. It reads nothing back. */
export class PlainSettings {
  readonly #values: Map<number, Uint8Array> = new Map();
  readonly #log: PlainLog;

  constructor(cells: Cells) {
    this.#log = new PlainLog(cells);
  }

  get(key: number, buffer: Uint8Array): number {
    const value = this.#values.get(key);
    if (!value) return -1;
    buffer.set(value);
    return value.length;
  }

  keys(): Iterable<number> {
    return this.#values.keys();
  }

  remove(key: number): void {
    if (this.#values.delete(key)) this.#store(Uint8Array.of(key, key >> 8));
  }

  set(key: number, value: Uint8Array): void {
    const entry = new Uint8Array(2 + value.length);
    entry[0] = key;
    entry[1] = key >> 8;
    entry.set(value, 2);
    this.#store(entry);
    this.#values.set(key, entry.subarray(2));
  }

  #store(entry: Uint8Array): void {
    if (!this.#log.fits(entry.length)) {
      this.#log.openBlock();
      for (const other of this.#values.values()) this.#log.write(new Uint8Array(other.buffer));
    }
    this.#log.write(entry);
  }
}
