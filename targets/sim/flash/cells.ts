import { copyBytes, findOtherByte } from "#kernels";
import { storageOf } from "../../../src/io/check.js";

/** The caller's storage as it is, or erased storage of the given size. @allocates */
export function cellsOf(storage: Uint8Array | undefined, size: number): Uint8Array {
  const cells = storageOf(storage ?? size);
  if (!storage) cells.fill(0xff);
  return cells;
}

/** Programs as flash does: bits are cleared, and never set. */
export function clearBits(
  cells: Uint8Array,
  address: number,
  buf: Uint8Array,
  offset: number,
  length: number,
): void {
  if (findOtherByte(cells, address, length, 0xff) < 0) copyBytes(cells, address, buf, offset, length);
  else for (let i = 0; i < length; i++) cells[address + i] &= buf[offset + i];
}
