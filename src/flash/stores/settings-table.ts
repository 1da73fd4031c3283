import { copyBytes, equalBytes, findEntry } from "#kernels";
import { RECORD_HEAD_SIZE } from "../../../kernels/portable/records.js";
import { ENTRY_HEAD_SIZE, type EntryTable } from "../../../kernels/portable/settings.js";
import type { LogStore } from "./log-store.js";

/** The length in an entry that removes its key. */
export const REMOVED = 0xffff;

/** The number in two bytes of an entry: its key at 0, and its length at 2. */
export function fieldAt(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8);
}

/** The current settings, in RAM. An entry has the same bytes here as in its record. */
export class SettingsTable implements EntryTable {
  used: number = 0;
  readonly entries: Uint8Array;
  private count: number = 0;

  constructor(capacity: number) {
    this.entries = new Uint8Array(capacity);
  }

  clear(): void {
    this.used = this.count = 0;
  }

  /** The size of the entry at `at` if it has this key, and otherwise 0. */
  sizeOf(at: number, key: number): number {
    const entries = this.entries;
    return at < this.used && (entries[at] | (entries[at + 1] << 8)) === key
      ? ENTRY_HEAD_SIZE + (entries[at + 2] | (entries[at + 3] << 8))
      : 0;
  }

  /** The size of the entry at `at`. */
  sizeAt(at: number): number {
    return ENTRY_HEAD_SIZE + fieldAt(this.entries, at + 2);
  }

  /** Whether the entry at `at` is the one that fills the start of `entry`. */
  holds(at: number, entry: Uint8Array, size: number): boolean {
    return equalBytes(this.entries, at, entry, 0, size);
  }

  /** Puts the first `size` bytes of `entry` in place of the `oldSize` bytes at `at`. Either may be 0. */
  replace(at: number, oldSize: number, entry: Uint8Array, size: number): void {
    const entries = this.entries;
    if (size !== oldSize) {
      copyBytes(entries, at + size, entries, at + oldSize, this.used - at - oldSize);
      this.used += size - oldSize;
      this.count += !oldSize ? 1 : !size ? -1 : 0;
    }
    if (size) copyBytes(entries, at, entry, 0, size);
  }

  /** Applies a stored entry, and tells whether there was room. */
  apply(entry: Uint8Array, size: number): boolean {
    const key = fieldAt(entry, 0);
    const at = findEntry(this, key);
    const oldSize = this.sizeOf(at, key);
    if (this.used + size - oldSize > this.entries.length) return false;
    this.replace(at, oldSize, entry, size);
    return true;
  }

  /** Whether an entry can grow to `size`. One sector must hold all entries, and then any one of them again. */
  canGrow(oldSize: number, size: number, store: LogStore): boolean {
    const used = this.used + size - oldSize;
    if (used > this.entries.length) return false;
    let room = store.sectorSize - store.headerSize;
    // Two marks, a head and padding are the most that a record adds.
    if (2 * (used + (this.count + 1) * (3 * store.writeSize + RECORD_HEAD_SIZE)) <= room) return true;
    let largest = store.slotSize(size);
    room -= largest - (oldSize && store.slotSize(oldSize));
    for (let at = 0; at < this.used; at += this.sizeAt(at)) {
      const slot = store.slotSize(this.sizeAt(at));
      room -= slot;
      largest = Math.max(largest, slot);
    }
    return largest <= room;
  }
}
