import { checkRange } from "#kernels";
import type { BusError } from "../hal/bus-error.js";
import type { I2cBus } from "../hal/i2c.js";
import { checkInteger } from "../io/check.js";

/**
 * Probes the addresses from `first` to `last`, and returns how many answered. They are put in `found`, lowest
 * first, as far as it has room. The default range leaves out the addresses that the I2C standard reserves.
 *
 * A timeout or a stuck bus ends the scan, and is returned.
 */
export function scan(
  bus: I2cBus,
  found: Uint8Array,
  first: number = 0x08,
  last: number = 0x77,
): number | BusError {
  checkRange(found, 0, 0);
  checkInteger("first", first, 0, 0x7f);
  checkInteger("last", last, first, 0x7f);
  let count = 0;
  for (let address = first; address <= last; address++) {
    const error = bus.probe(address);
    if (error && error.kind !== "NoAcknowledge") return error;
    if (error) continue;
    if (count < found.length) found[count] = address;
    count++;
  }
  return count;
}
