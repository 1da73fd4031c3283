import {
  checkRange,
  copyBytes,
  findEntry,
  flashSettingsGetFront,
  flashSettingsNextKeyFront,
  inFront,
} from "#kernels";
import { checkInteger } from "../../io/check.js";
import { constant, type IoError } from "../../io/errors/error.js";
import { WouldBlock } from "../../io/errors/stream-errors.js";
import { useAsMethods } from "../../../kernels/contract.js";
import { ENTRY_HEAD_SIZE } from "../../../kernels/portable/settings.js";
import { VerifyFailed } from "../errors.js";
import type { NorFlash } from "../nor-flash.js";
import { DAMAGED_RECORD, LONG_RECORD, UNFINISHED_RECORD } from "./log-cursor.js";
import type { StoreKind } from "./log-label.js";
import { LogRing } from "./log-ring.js";
import { LogStore, MAX_SECTOR_SIZE } from "./log-store.js";
import { LogTail } from "./log-tail.js";
import { LogVolume } from "./log-volume.js";
import {
  SettingNotFound,
  SettingsDamaged,
  SettingsDoNotFit,
  SettingsForeignData,
  SettingsFull,
  SettingsNewerFormat,
  SettingsNotMounted,
  SettingsWrongGeometry,
  SettingTooLong,
} from "./settings-errors.js";
import { fieldAt, REMOVED, SettingsTable } from "./settings-table.js";

/** How to set up a `FlashSettings`. A later firmware may raise the first two. */
export interface FlashSettingsOptions {
  /** The RAM for all values, each of which takes 4 bytes more than its length. 1024 by default, and up to 1 MiB. */
  readonly capacity?: number;
  /** The longest value, up to 65,531 bytes. 256 by default. */
  readonly maxLength?: number;
  /** What must hold all the values: whole erase blocks, as for a `FlashLog`. It is part of the stored settings. */
  readonly sectorSize?: number;
}

const MAX_KEY = 0xffff;
export const MAX_VALUE_LENGTH = 0xffff - ENTRY_HEAD_SIZE;
/** How many entries one call copies to the next sector. */
const MOVE_STEP = 4;

/** Its magic is "SKEY". */
export const SETTINGS_KIND: StoreKind = /* @__PURE__ */ constant({
  magic: 0x59454b53,
  version: 1,
  notMounted: SettingsNotMounted,
  foreignData: SettingsForeignData,
  newerFormat: SettingsNewerFormat,
  wrongGeometry: SettingsWrongGeometry,
  doesNotFit: SettingsDoNotFit,
  full: SettingsFull,
});

/**
 * Values that survive a restart, on any `NorFlash` of two sectors or more. Keys are whole numbers from 0 to 65,535.
 * After a power cut each has its old value or its new one. No call waits for an erase: it gives `WouldBlock`.
 */
export class FlashSettings {
  /** Whether the table holds what the flash does. */
  private loaded: boolean = false;
  private readonly table: SettingsTable;
  /** The entry that is being read or written. */
  private readonly entry: Uint8Array;
  private readonly tail: LogTail;
  private readonly ring: LogRing;
  private readonly volume: LogVolume;
  /** The records of the next sector, and how much of the table they hold. -1 unless a move is under way. */
  private readonly draft: LogTail;
  private moved: number = -1;
  /** The ring's count of restarts when the table was loaded. */
  private loadedAt: number = -1;
  /** Whether the newest sector may differ from the table, after damage or a failed write. */
  private differs: boolean = false;

  /** The store takes all of `flash`: give it a `FlashRegion` to share a chip. Nothing is read until `mount`. */
  constructor(flash: NorFlash, options: FlashSettingsOptions = {}) {
    const capacity = options.capacity ?? 1024;
    const maxLength = options.maxLength ?? 256;
    checkInteger("capacity", capacity, ENTRY_HEAD_SIZE, MAX_SECTOR_SIZE);
    checkInteger("maxLength", maxLength, 0, MAX_VALUE_LENGTH);
    this.table = new SettingsTable(capacity);
    this.entry = new Uint8Array(ENTRY_HEAD_SIZE + maxLength);
    this.ring = new LogRing(new LogStore(flash, SETTINGS_KIND, options.sectorSize));
    this.tail = this.ring.tail;
    this.volume = new LogVolume(this.ring);
    this.draft = new LogTail(this.ring.store);
  }

  /** How many sectors were passed over in the last lap, because they failed. */
  get badSectors(): number {
    return this.ring.badSectors;
  }

  /**
   * Reads the settings into RAM, or finds none on blank flash. It writes nothing. After `SettingsDamaged` the store
   * is mounted, and each key has its newest intact value.
   */
  mount(): undefined | IoError {
    this.loaded = false;
    return this.volume.mount() || this.load();
  }

  /** Copies a key's value to the start of the range, and returns its length. It reads RAM, also during an erase. */
  get(
    key: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkInteger("key", key, 0, MAX_KEY);
    checkRange(buf, offset, length);
    const error = this.loaded ? undefined : this.settle();
    if (error) return error;
    const at = findEntry(this.table, key);
    const found = this.table.sizeOf(at, key) - ENTRY_HEAD_SIZE;
    if (found < 0) return SettingNotFound;
    if (found > length) return SettingTooLong;
    copyBytes(buf, offset, this.table.entries, at + ENTRY_HEAD_SIZE, found);
    return found;
  }

  /** The lowest key in use above `after`, or the lowest of all. `SettingNotFound` ends the list. */
  nextKey(after: number = -1): number | IoError {
    checkInteger("after", after, -1, MAX_KEY);
    const error = this.loaded ? undefined : this.settle();
    if (error) return error;
    const at = findEntry(this.table, after + 1);
    return at < this.table.used ? fieldAt(this.table.entries, at) : SettingNotFound;
  }

  /**
   * Makes the range a key's value, and returns its length once a power cut can no longer lose it. An unchanged value
   * is not written. `WouldBlock` changes nothing, and carries the work on: repeat the call.
   */
  set(
    key: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    if (ENTRY_HEAD_SIZE + length > this.entry.length) return SettingTooLong;
    return this.change(key, length, buf, offset) || length;
  }

  /** Removes a key, if it is there. `WouldBlock` is as for `set`. */
  remove(key: number): undefined | IoError {
    return this.change(key, REMOVED, this.entry, 0);
  }

  /**
   * Takes one short step of a format, or of making the next sector ready. Gives `WouldBlock` while there is more to
   * do. Call it from a timer, so that `set` does not have to wait for an erase.
   */
  poll(): undefined | IoError {
    return this.volume.poll() || this.refresh();
  }

  /** Begins to erase all that the flash holds: `poll` finishes it, and leaves an empty, mounted store. */
  startFormat(): undefined | IoError {
    this.loaded = false;
    if (this.moved >= 0) this.ring.spare.condemn();
    this.moved = -1;
    return this.volume.startFormat();
  }

  private settle(): undefined | IoError {
    return this.volume.settle() || this.refresh();
  }

  private refresh(): undefined | IoError {
    return this.loaded && this.loadedAt === this.ring.restarts ? undefined : this.load();
  }

  /** Applies the newest sector's records. */
  private load(): undefined | IoError {
    const cursor = this.ring.cursor;
    const end = this.ring.head < 0 ? 0 : this.tail.end;
    let damaged = false;
    this.loaded = false;
    this.tail.admits = this.moved = -1;
    this.table.clear();
    for (cursor.moveTo(this.ring.head, this.ring.store.headerSize); cursor.offset < end;) {
      const size = cursor.step(this.entry, end, end);
      if (typeof size !== "number") return size;
      if (size === LONG_RECORD) return SettingTooLong;
      const length = fieldAt(this.entry, 2);
      if (size === ENTRY_HEAD_SIZE + (length === REMOVED ? 0 : length)) {
        if (!this.table.apply(this.entry, length === REMOVED ? 0 : size)) return SettingsFull;
      } else if (size !== UNFINISHED_RECORD) {
        damaged = true;
        const goesOn = size >= 0 || size === DAMAGED_RECORD || cursor.findRecord();
        if (typeof goesOn !== "boolean") return goesOn;
        if (!goesOn) break;
      }
    }
    this.loaded = this.tail.careful = true;
    this.loadedAt = this.ring.restarts;
    this.differs = damaged;
    if (damaged) this.tail.seal();
    return damaged ? SettingsDamaged : undefined;
  }

  private change(key: number, length: number, buf: Uint8Array, offset: number): undefined | IoError {
    if ((key & MAX_KEY) !== key) checkInteger("key", key, 0, MAX_KEY);
    const table = this.table;
    const entry = this.entry;
    const size = length === REMOVED ? 0 : ENTRY_HEAD_SIZE + length;
    const recordLength = size || ENTRY_HEAD_SIZE;
    const admitted = recordLength <= this.tail.admits;
    let error = admitted ? undefined : this.settle();
    if (error) return error;
    entry[0] = key;
    entry[1] = key >> 8;
    entry[2] = length;
    entry[3] = length >> 8;
    if (size) copyBytes(entry, ENTRY_HEAD_SIZE, buf, offset, length);
    const at = findEntry(table, key);
    const oldSize = table.sizeOf(at, key);
    if (size === oldSize && !this.differs && table.holds(at, entry, size)) return undefined;
    if (size > oldSize && !table.canGrow(oldSize, size, this.ring.store)) return SettingsFull;
    error = admitted ? undefined : this.makeRoom(recordLength);
    if (error) return error;
    error = this.tail.write(entry, 0, recordLength);
    if (!error) table.replace(at, oldSize, entry, size);
    else if (error.kind !== "WouldBlock") {
      this.differs = true;
      this.tail.seal();
    }
    return error;
  }

  private makeRoom(length: number): undefined | IoError {
    const room = this.ring.room();
    if (typeof room !== "number") return room;
    return length <= room ? undefined : this.ring.prepare() || this.move(length);
  }

  /** Copies the table to the prepared spare, in steps. Its label comes last, so the old sector counts until then. */
  private move(length: number): undefined | IoError {
    const { draft, ring, table } = this;
    if (this.moved < 0) {
      this.tail.seal();
      ring.spare.touch();
      draft.begin(ring.spare.sequence, ring.store.headerSize, true);
      this.moved = 0;
    }
    let error: undefined | IoError;
    for (let copies = 0; this.moved < table.used && !error; copies++) {
      if (copies === MOVE_STEP) return WouldBlock;
      const size = table.sizeAt(this.moved);
      error = size > draft.room() ? VerifyFailed : draft.write(table.entries, this.moved, size);
      if (!error) this.moved += size;
    }
    if (error?.kind === "WouldBlock") return error;
    this.moved = -1;
    // Only bad cells can have taken the room.
    if (error || length > draft.room()) return ring.spare.fail(error || VerifyFailed);
    error = ring.open(true, 0);
    if (error) return error;
    this.tail.begin(ring.head, draft.free, true);
    this.differs = false;
    return undefined;
  }
}

useAsMethods(FlashSettings.prototype, {
  get: inFront(flashSettingsGetFront, FlashSettings.prototype.get),
  nextKey: inFront(flashSettingsNextKeyFront, FlashSettings.prototype.nextKey),
});
