import { checkRange } from "#kernels";
import { checkInteger } from "../../io/check.js";
import type { IoError } from "../../io/errors/error.js";
import { MAX_EXACT } from "../../io/limits.js";
import { WouldBlock } from "../../io/errors/stream-errors.js";
import { LogConsumption } from "./log-consumption.js";
import {
  LogForeignData,
  LogFull,
  LogNewerFormat,
  LogNotMounted,
  LogRecordTooLong,
  LogWrongGeometry,
} from "./log-errors.js";
import { LogRing } from "./log-ring.js";
import { LogStore, MAX_SECTOR_SIZE } from "./log-store.js";
import type { NorFlash } from "../nor-flash.js";

/** How to set up a `FlashLog`. */
export interface FlashLogOptions {
  /** Whether a full log gives `LogFull`, as by default, or drops its oldest sector of records. */
  readonly whenFull?: "refuse" | "overwrite";
  /**
   * The unit in which records retire: whole erase blocks, up to 1 MiB. It is part of the stored log.
   * By default, the fewest blocks that make 256 bytes and 16 write units.
   */
  readonly sectorSize?: number;
}

// What `poll` has to finish before the log can be used again.
const NOTHING = 0;
const CLEAR = 1;
const CLEAR_THEN_WIPE = 2;
const WIPE = 3;

/**
 * A ring of records on any `NorFlash`, which survives a power cut at any moment. `FlashLogReader` reads it.
 * No call waits for an erase: it gives `WouldBlock`, and can be repeated.
 */
export class FlashLog {
  /** @internal */
  readonly ring: LogRing;
  /** @internal */
  readonly consumption: LogConsumption;
  private readonly flash: NorFlash;
  private readonly store: LogStore;
  private readonly overwrites: boolean;
  private readonly chosenSectorSize: number;
  private mounted: boolean = false;
  private task: number = NOTHING;
  /** The sectors that a format has yet to erase: from `wipeFrom` to before `wipeTo`. */
  private wipeFrom: number = 0;
  private wipeTo: number = 0;

  /** The log takes all of `flash`: give it a `FlashRegion` to share a chip. Nothing is read until `mount`. */
  constructor(flash: NorFlash, options: FlashLogOptions = {}) {
    const whenFull = options.whenFull ?? "refuse";
    if (whenFull !== "refuse" && whenFull !== "overwrite")
      throw new Error('whenFull must be "refuse" or "overwrite", not ' + whenFull);
    if (options.sectorSize !== undefined) checkInteger("sectorSize", options.sectorSize, 1, MAX_SECTOR_SIZE);
    checkInteger("writeSize", flash.writeSize, 1, 0xffff);
    this.flash = flash;
    this.store = new LogStore(flash);
    this.ring = new LogRing(this.store);
    this.consumption = new LogConsumption(this.ring);
    this.overwrites = whenFull === "overwrite";
    this.chosenSectorSize = options.sectorSize ?? 0;
  }

  /** The longest record: what fits one sector, up to 65,535 bytes. 0 before `mount`. */
  get maxRecordLength(): number {
    return this.store.maxRecordLength;
  }

  /** The position of the oldest record, consumed or not. */
  get startPosition(): number {
    return this.mounted ? this.ring.startPosition : 0;
  }

  /** The position after the newest record. */
  get endPosition(): number {
    return this.mounted ? this.ring.endPosition : 0;
  }

  /**
   * Finds the log, or an empty one on blank flash. It reads the sector headers and one sector, and writes nothing.
   * Anything else on the flash gives `LogForeignData`, `LogNewerFormat` or `LogWrongGeometry`.
   */
  mount(): undefined | IoError {
    const busy = this.task === NOTHING ? this.flash.poll() : this.poll();
    if (busy) return busy;
    this.consumption.forget();
    const error = this.store.divide(this.chosenSectorSize) || this.ring.scan() || this.checkFirstSector();
    this.mounted = !error;
    return error;
  }

  /**
   * Stores the range as one record, and returns its length once a power cut can no longer lose it.
   * `WouldBlock` stores nothing, and carries the erase on: repeat the call.
   */
  append(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | IoError {
    checkRange(buf, offset, length);
    const error = this.settle();
    if (error) return error;
    if (length > this.store.maxRecordLength) return LogRecordTooLong;
    const fits = this.ring.fits(length);
    if (typeof fits !== "boolean") return fits;
    return (fits ? undefined : this.openSector()) || this.ring.write(buf, offset, length) || length;
  }

  /**
   * Marks all records before a reader's `position` as consumed. New readers start after them, also after a
   * restart, and a log that refuses when full may reuse their room.
   */
  consume(position: number): undefined | IoError {
    checkInteger("position", position, 0, MAX_EXACT);
    return this.settle() || this.consumption.advance(position);
  }

  /**
   * Takes one short step of a clear, a format, or making the next sector ready. Gives `WouldBlock` while there is
   * more to do. Call it from a timer, so that `append` seldom has to wait.
   */
  poll(): undefined | IoError {
    const task = this.task;
    return this.settle() || (task === NOTHING ? this.ring.spare.prepare() : undefined);
  }

  /**
   * Begins to drop all records, which takes one erase at most: `poll` finishes it. A power cut leaves all of them
   * or none. Their bytes stay in the flash until the ring reaches them.
   */
  startClear(): undefined | IoError {
    if (this.task !== NOTHING) return undefined;
    if (!this.mounted) return LogNotMounted;
    if (this.ring.hasHead) this.task = CLEAR;
    return undefined;
  }

  /** Begins to erase all that the flash holds, log or not: `poll` finishes it, and leaves an empty, mounted log. */
  startFormat(): undefined | IoError {
    if (this.task > CLEAR) return undefined;
    const error = this.mounted ? undefined : this.mount();
    if (error && error !== LogForeignData && error !== LogNewerFormat && error !== LogWrongGeometry)
      return error;
    if (this.mounted && this.ring.hasHead) this.task = CLEAR_THEN_WIPE;
    else {
      this.mounted = false;
      this.ring.beginAt(0);
      this.beginWipe(0, this.store.sectorCount);
    }
    return undefined;
  }

  /** Carries pending work forward, and gives `undefined` if the log can be used now. @internal */
  settle(): undefined | IoError {
    if (this.task === NOTHING) return this.mounted ? this.flash.poll() : LogNotMounted;
    const error = this.flash.poll() || (this.task === WIPE ? this.wipe() : this.clear());
    if (!error || error.kind !== "WouldBlock") this.task = NOTHING;
    return error;
  }

  /** In a log with no head, the one sector that `mount` reads is that which the first record will go to. */
  private checkFirstSector(): undefined | IoError {
    const ring = this.ring;
    if (ring.hasHead || ring.oldest >= this.store.sectorCount) return undefined;
    return ring.spare.inspect();
  }

  private openSector(): undefined | IoError {
    const ring = this.ring;
    const retiring = ring.head + 2 - this.store.sectorCount;
    if (!this.overwrites && retiring >= ring.oldest) {
      const consumed = this.consumption.covers(retiring);
      if (consumed !== true) return consumed || LogFull;
    }
    return ring.spare.prepare() || ring.open(ring.head + 1, false);
  }

  private clear(): undefined | IoError {
    const ring = this.ring;
    const count = this.store.sectorCount;
    const wipes = this.task === CLEAR_THEN_WIPE;
    // A format skips a lap, which makes every sector the log's own: what a cut leaves in them is not foreign.
    const error = ring.spare.prepare() || ring.open(ring.head + 1 + (wipes ? count : 0), true);
    if (wipes && error === LogForeignData) {
      ring.spare.condemn();
      return WouldBlock;
    }
    if (error || !wipes) return error;
    this.beginWipe(ring.head + 1, ring.head + count);
    return WouldBlock;
  }

  private beginWipe(from: number, to: number): void {
    this.task = WIPE;
    this.wipeFrom = from;
    this.wipeTo = to;
  }

  private wipe(): undefined | IoError {
    const store = this.store;
    if (this.wipeFrom === this.wipeTo) {
      this.mounted = true;
      this.consumption.forget();
      this.ring.consumedSector = 0;
      return undefined;
    }
    const count = Math.min(
      this.wipeTo - this.wipeFrom,
      store.sectorCount - (this.wipeFrom % store.sectorCount),
    );
    const error = this.flash.startErase(store.addressOf(this.wipeFrom), count * store.sectorSize);
    if (!error) this.wipeFrom += count;
    return error || WouldBlock;
  }
}
