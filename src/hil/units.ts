import { checkInteger } from "../io/check.js";
import { FlashUnit, type HilFlashOptions } from "./flash-unit.js";
import { type HilI2cOptions, I2cUnit } from "./i2c-unit.js";
import { checkKeys, checkList } from "./options.js";
import { type HilPinOptions, PinUnit } from "./pin-unit.js";
import { type HilSpiOptions, SpiUnit } from "./spi-unit.js";
import { type HilUartOptions, UartUnit } from "./uart-unit.js";
import type { Unit } from "./unit.js";

/**
 * All that an agent can reach: up to 255 units. Each has a name of its own, of 1 to 32 letters, digits, `_`
 * and `-`, by which a client asks for it.
 */
export interface HilPeripherals {
  readonly i2c?: readonly HilI2cOptions[];
  readonly spi?: readonly HilSpiOptions[];
  readonly flash?: readonly HilFlashOptions[];
  readonly pins?: readonly HilPinOptions[];
  readonly uarts?: readonly HilUartOptions[];
}

export const MAX_NAME = 32;
// A regular expression would bring its whole engine into a Moddable build.
const NAME_CHARACTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";

/** Whether a unit may have this name. @allocates */
export function isUnitName(name: unknown): name is string {
  if (typeof name !== "string" || name.length < 1 || name.length > MAX_NAME) return false;
  for (let i = 0; i < name.length; i++) if (NAME_CHARACTERS.indexOf(name.charAt(i)) < 0) return false;
  return true;
}

/** @allocates */
function addUnits<T extends object>(
  units: Unit[],
  option: string,
  keys: string,
  Type: new (options: T) => Unit,
  list: readonly T[] | undefined,
): void {
  // `bus && [...]` is a natural way to list a unit that may be missing.
  if (!list) return;
  checkList(option, list);
  for (let i = 0; i < list.length; i++) {
    checkKeys(option + "[" + i + "]", list[i], keys);
    const unit = new Type(list[i]);
    if (!isUnitName(unit.name))
      throw new Error("a unit's name must be 1 to 32 letters, digits, _ and -, not " + unit.name);
    for (let j = 0; j < units.length; j++)
      if (units[j].name === unit.name) throw new Error("two units are named " + unit.name);
    units.push(unit);
  }
}

/** Checks a configuration, and returns its units in the order of their numbers on the wire. @allocates */
export function unitsOf(peripherals: HilPeripherals): Unit[] {
  const units: Unit[] = [];
  addUnits(units, "i2c", "name, bus, addresses", I2cUnit, peripherals.i2c);
  addUnits(units, "spi", "name, device, witness", SpiUnit, peripherals.spi);
  addUnits(units, "flash", "name, flash, ranges, id", FlashUnit, peripherals.flash);
  addUnits(units, "pins", "name, input, output", PinUnit, peripherals.pins);
  addUnits(units, "uarts", "name, uart", UartUnit, peripherals.uarts);
  checkInteger("the number of units", units.length, 0, 255);
  return units;
}
