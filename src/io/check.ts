import { checkInteger } from "#kernels";

export { checkInteger };

/** The largest capacity, offset or length: sizes stay small integers on every engine. */
export const MAX_SIZE = 0x3fffffff;

/** Returns the caller's own storage, or new storage of the given capacity. Throws if it would hold nothing. @allocates */
export function storageOf(capacityOrStorage: number | Uint8Array): Uint8Array {
  const given = capacityOrStorage instanceof Uint8Array;
  checkInteger("capacity", given ? capacityOrStorage.length : capacityOrStorage, 1, MAX_SIZE);
  return given ? capacityOrStorage : new Uint8Array(capacityOrStorage);
}
