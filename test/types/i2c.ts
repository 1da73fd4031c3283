import { isError, readExact, writeAll } from "steadyio";
import type { Clock } from "steadyio/hal";
import { defineRegisterMap, type Eeprom24Cxx, type Registers, type Tmp102 } from "steadyio/i2c";

declare const registers: Registers;
declare const sensor: Tmp102;
declare const eeprom: Eeprom24Cxx;
declare const clock: Clock;

const map = defineRegisterMap({
  id: { address: 0, access: "read", fields: { revision: { shift: 0, width: 4 } } },
  reset: { address: 1, access: "write" },
  control: { address: 2, fields: { enable: { shift: 0 }, ready: { shift: 1, access: "read" } } },
});

registers.get(map.id.revision);
registers.get(map.control);
registers.set(map.reset, 1);
registers.set(map.control.enable, 1);
registers.waitFor(map.control.ready, 1, clock, 10);

// @ts-expect-error the register is read-only
registers.set(map.id, 1);
// @ts-expect-error a field of a read-only register is read-only
registers.set(map.id.revision, 1);
// @ts-expect-error the field is read-only
registers.set(map.control.ready, 1);
// @ts-expect-error the register is write-only
registers.get(map.reset);
// @ts-expect-error the register is write-only
registers.waitFor(map.reset, 1, clock, 10);
// @ts-expect-error there is no such field
registers.get(map.control.revision);
// @ts-expect-error a register is 8, 16, 24 or 32 bits wide
defineRegisterMap({ odd: { address: 0, width: 12 } });
// @ts-expect-error a wait needs a deadline
registers.waitForBits(0, 1, 1, clock);

// @ts-expect-error the result is unchecked
export const unchecked: number = registers.readInt16(0);
const celsius = sensor.readCelsius();
export const checked: number = isError(celsius) ? NaN : celsius;

// @ts-expect-error an EEPROM can block between pages
writeAll(eeprom, new Uint8Array(64));
// @ts-expect-error an EEPROM can block after a write
readExact(eeprom, new Uint8Array(64));
