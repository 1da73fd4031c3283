import { checkRange } from "#kernels";
import { checkInteger } from "../../io/check.js";
import { constant, type IoError } from "../../io/errors/error.js";
import { MAX_EXACT } from "../../io/limits.js";
import type { NorFlash } from "../nor-flash.js";
import { LogConsumption } from "./log-consumption.js";
import {
  LogDoesNotFit,
  LogForeignData,
  LogFull,
  LogNewerFormat,
  LogNotMounted,
  LogRecordTooLong,
  LogWrongGeometry,
} from "./log-errors.js";
import type { StoreKind } from "./log-label.js";
import { LogRing } from "./log-ring.js";
import { LogStore } from "./log-store.js";
import type { LogTail } from "./log-tail.js";
import { LogVolume } from "./log-volume.js";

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

/** Its magic is "SLOG". */
export const LOG_KIND: StoreKind = /* @__PURE__ */ constant({
  magic: 0x474f4c53,
  version: 2,
  notMounted: LogNotMounted,
  foreignData: LogForeignData,
  newerFormat: LogNewerFormat,
  wrongGeometry: LogWrongGeometry,
  doesNotFit: LogDoesNotFit,
  full: LogFull,
});

/**
 * A ring of records on any `NorFlash`, which survives power cuts, glitches and worn sectors. `FlashLogReader` reads it.
 * No call waits for an erase: it gives `WouldBlock`, and can be repeated.
 */
export class FlashLog {
  /** @internal */
  readonly ring: LogRing;
  /** @internal */
  readonly volume: LogVolume;
  /** @internal */
  readonly consumption: LogConsumption;
  private readonly tail: LogTail;
  private readonly overwrites: boolean;

  /** The log takes all of `flash`: give it a `FlashRegion` to share a chip. Nothing is read until `mount`. */
  constructor(flash: NorFlash, options: FlashLogOptions = {}) {
    const whenFull = options.whenFull ?? "refuse";
    if (whenFull !== "refuse" && whenFull !== "overwrite")
      throw new Error('whenFull must be "refuse" or "overwrite", not ' + whenFull);
    this.ring = new LogRing(new LogStore(flash, LOG_KIND, options.sectorSize));
    this.volume = new LogVolume(this.ring);
    this.consumption = new LogConsumption(this.ring);
    this.tail = this.ring.tail;
    this.overwrites = whenFull === "overwrite";
  }

  /** The longest record: what fits one sector, up to 65,535 bytes. 0 before `mount`. */
  get maxRecordLength(): number {
    return this.ring.store.maxRecordLength;
  }

  /** The position of the oldest record, consumed or not. */
  get startPosition(): number {
    return this.volume.mounted ? this.ring.startPosition : 0;
  }

  /** The position after the newest record. */
  get endPosition(): number {
    return this.volume.mounted ? this.ring.endPosition : 0;
  }

  /** How many sectors the ring has passed over in its last lap, because they failed. It lasts across restarts. */
  get badSectors(): number {
    return this.ring.badSectors;
  }

  /**
   * Finds the log, or an empty one on blank flash. It reads the sector headers and one sector, and writes nothing.
   * Anything else on the flash gives `LogForeignData`, `LogNewerFormat` or `LogWrongGeometry`.
   */
  mount(): undefined | IoError {
    return this.volume.mount();
  }

  /**
   * Stores the range as one record, and returns its length once a power cut can no longer lose it.
   * `WouldBlock` stores nothing, and carries the erase on: repeat the call.
   */
  append(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | IoError {
    const tail = this.tail;
    return (
      (!(length <= tail.admits) && this.makeRoom(buf, offset, length)) ||
      tail.write(buf, offset, length) ||
      length
    );
  }

  /**
   * Marks all records before a reader's `position` as consumed. New readers start after them, also after a
   * restart, and a log that refuses when full may reuse their room.
   */
  consume(position: number): undefined | IoError {
    const outcome = this.consumption.advanceByReader(position);
    if (outcome !== false) return outcome;
    checkInteger("position", position, 0, MAX_EXACT);
    return this.volume.settle() || this.consumption.advance(position);
  }

  /**
   * Takes one short step of a clear, a format, or making the next sector ready. Gives `WouldBlock` while there is
   * more to do. Call it from a timer, so that `append` seldom has to wait.
   */
  poll(): undefined | IoError {
    return this.volume.poll();
  }

  /**
   * Begins to drop all records, which takes one erase at most: `poll` finishes it. A power cut leaves all of them
   * or none. Their bytes stay in the flash until the ring reaches them.
   */
  startClear(): undefined | IoError {
    this.giveUpAll();
    return this.volume.startClear();
  }

  /** Begins to erase all that the flash holds, log or not: `poll` finishes it, and leaves an empty, mounted log. */
  startFormat(): undefined | IoError {
    this.giveUpAll();
    return this.volume.startFormat();
  }

  private makeRoom(buf: Uint8Array, offset: number, length: number): undefined | IoError {
    checkRange(buf, offset, length);
    const ring = this.ring;
    const room = this.volume.settle() || ring.room();
    if (typeof room !== "number") return room;
    if (length > ring.store.maxRecordLength) return LogRecordTooLong;
    return length <= room ? undefined : this.release(ring.retiring) || ring.prepare() || ring.open(false, 0);
  }

  private giveUpAll(): void {
    if (this.volume.mounted && this.ring.head >= 0) this.consumption.giveUpAll();
  }

  private release(sector: number): undefined | IoError {
    if (this.ring.head < 0 || sector < this.ring.oldest) return undefined;
    if (this.overwrites) return this.consumption.giveUp(sector);
    const consumed = this.consumption.covers(sector);
    return consumed === true ? undefined : consumed || LogFull;
  }
}
