import { unwrap, WouldBlock } from "steadyio";
import { FlashLog, type NorFlash } from "steadyio/flash";
import type { Clock } from "steadyio/hal";
import { RECORD_SIZE } from "./record.js";

const SECTOR_SIZE = 4096;
const MIN_SECTORS = 4;
/** The shortest sentence with a fix has 20 bytes, and its record takes 24 and a share of a sector's header. */
const FLASH_BYTES_PER_INPUT_BYTE = 1.25;

/** The size of a chip that holds every fix that a capture of `length` bytes can have. */
export function flashSizeFor(length: number): number {
  let size = MIN_SECTORS * SECTOR_SIZE;
  // One sector is kept blank, and the newest may be nearly so.
  while (size < length * FLASH_BYTES_PER_INPUT_BYTE + 2 * SECTOR_SIZE) size *= 2;
  return size;
}

/**
 * Leaves blank flash as earlier trips would: the log is empty, but has been through every sector, so each must be
 * erased before it is used. A blank chip would spare the logger its hardest work.
 * @allocates
 */
export function makeUsed(flash: NorFlash, clock: Clock): void {
  const log = new FlashLog(flash, { whenFull: "overwrite" });
  const record = new Uint8Array(RECORD_SIZE);
  const finish = (action: () => unknown): void => {
    let result = action();
    for (; result === WouldBlock; result = action()) clock.delay(10);
    unwrap(result);
  };
  const append = (): unknown => log.append(record);
  const poll = (): unknown => log.poll();
  unwrap(log.mount());
  // Each clear moves on by one sector.
  while (log.endPosition < flash.size) {
    finish(append);
    unwrap(log.startClear());
    finish(poll);
  }
}
