import { checkFlashRange, type NorFlash } from "../flash/nor-flash.js";
import { checkInteger } from "../io/check.js";
import { defineError, type IoError, isError } from "../io/errors/error.js";
import type { Message } from "./message.js";
import { checkKeys, checkList } from "./options.js";
import { FLASH, FLASH_POLL, FLASH_PROGRAM, FLASH_READ, FLASH_START_ERASE } from "./protocol.js";
import type { Request, Unit } from "./unit.js";

/** A part of a flash that a client may read. */
export interface HilFlashRange {
  readonly address: number;
  readonly length: number;
  /** Whether it may also be programmed and erased. False by default. */
  readonly writable?: boolean;
}

/** A flash for the agent to serve. */
export interface HilFlashOptions {
  readonly name: string;
  /** The flash, or the error from opening it, which the agent then gives for every request. */
  readonly flash: NorFlash | IoError;
  /** Up to 8 ranges. Each request must lie within one of them. What lies past the flash's end is left out. */
  readonly ranges: readonly HilFlashRange[];
  /** The chip's JEDEC ID, for clients to show. */
  readonly id?: number;
}

const MAX_RANGES = 8;
const MAX_ADDRESS = 0xffffffff;

const NotListed = defineError(
  "PermissionDenied",
  "the agent does not serve this flash range: add it to the agent's configuration",
);
const ReadOnly = defineError(
  "PermissionDenied",
  "this flash range is read-only: mark it writable in the agent's configuration",
);

export class FlashUnit implements Unit {
  readonly type: number = FLASH;
  readonly name: string;
  private readonly flash: NorFlash | IoError;
  private readonly id: number;
  private readonly ranges: HilFlashRange[] = [];

  constructor(options: HilFlashOptions) {
    this.name = options.name;
    this.flash = options.flash;
    this.id = options.id ?? 0;
    const size = isError(this.flash) ? 0 : this.flash.size;
    checkInteger("id", this.id, 0, MAX_ADDRESS);
    checkInteger("the flash's size", size, 0, MAX_ADDRESS);
    checkList("ranges", options.ranges);
    checkInteger("the number of ranges", options.ranges.length, 0, MAX_RANGES);
    for (let i = 0; i < options.ranges.length; i++) {
      const range = options.ranges[i];
      checkKeys("ranges[" + i + "]", range, "address, length, writable");
      checkInteger("address", range.address, 0, MAX_ADDRESS);
      checkInteger("length", range.length, 1, MAX_ADDRESS);
      const length = Math.min(range.length, size - range.address);
      if (length > 0) this.ranges.push({ address: range.address, length, writable: range.writable === true });
    }
  }

  describe(reply: Message): void {
    const flash = this.flash;
    reply.uint32(this.id);
    if (isError(flash)) reply.uint32(0).uint32(0).uint32(0);
    else reply.uint32(flash.size).uint32(flash.writeSize).uint32(flash.eraseSize);
    reply.uint8(this.ranges.length);
    for (let i = 0; i < this.ranges.length; i++) {
      const range = this.ranges[i];
      reply.uint32(range.address).uint32(range.length);
      reply.uint8(range.writable ? 1 : 0);
    }
  }

  refusal(request: Request): undefined | IoError {
    const flash = this.flash;
    if (isError(flash)) return flash;
    if (request.operation === FLASH_POLL) return undefined;
    const reads = request.operation === FLASH_READ;
    const length = request.length || request.dataLength;
    const alignment = reads ? 1 : request.operation === FLASH_PROGRAM ? flash.writeSize : flash.eraseSize;
    const invalid = checkFlashRange(flash.size, alignment, request.value, length);
    if (invalid) return invalid;
    let refusal = NotListed;
    for (let i = 0; i < this.ranges.length; i++) {
      const range = this.ranges[i];
      if (request.value < range.address || request.value + length > range.address + range.length) continue;
      if (reads || range.writable) return undefined;
      refusal = ReadOnly;
    }
    return refusal;
  }

  run(request: Request, reply: Message): undefined | IoError {
    const flash = this.flash as NorFlash;
    if (request.operation === FLASH_POLL) return flash.poll();
    if (request.operation === FLASH_START_ERASE) return flash.startErase(request.value, request.length);
    const count =
      request.operation === FLASH_READ
        ? flash.read(request.value, reply.bytes, reply.length, request.length)
        : flash.program(request.value, request.data, 0, request.dataLength);
    reply.length += request.length;
    return typeof count === "number" ? undefined : count;
  }
}
