// A settings store's entries: a key and a length of two bytes each, lowest first, and then the value.
export const ENTRY_HEAD_SIZE = 4;

/** Entries in the order of their keys, in the first `used` bytes of `entries`. */
export interface EntryTable {
  readonly used: number;
  readonly entries: Uint8Array;
}

/** Returns the offset of the first entry whose key is `key` or more, or else `used`. */
export function findEntry(table: EntryTable, key: number): number {
  const entries = table.entries;
  let at = 0;
  while (at + ENTRY_HEAD_SIZE <= table.used && (entries[at] | (entries[at + 1] << 8)) < key)
    at += ENTRY_HEAD_SIZE + (entries[at + 2] | (entries[at + 3] << 8));
  return Math.min(at, table.used);
}
