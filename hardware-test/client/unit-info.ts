import type { HilFlashRange } from "../../src/hil/flash-unit.js";
import { HilError } from "./error.js";
import { quoted } from "./text.js";

/** An I2C bus, as an agent or a trace describes it. */
export interface I2cInfo {
  readonly name: string;
  readonly type: "i2c";
  /** The most bytes that one transaction can move each way. */
  readonly maxTransfer: number;
  /** The devices that can be read and written. */
  readonly addresses: readonly number[];
}

/** An SPI chip or a serial port, as an agent or a trace describes it. */
export interface PortInfo {
  readonly name: string;
  readonly type: "spi" | "uart";
  /** The most bytes that one request can move each way. */
  readonly maxTransfer: number;
}

/** A flash, as an agent or a trace describes it. Its sizes are 0 if the agent could not open it. */
export interface FlashInfo {
  readonly name: string;
  readonly type: "flash";
  /** The most bytes that one request can move. */
  readonly maxTransfer: number;
  /** The JEDEC ID, or 0 if it is not known. */
  readonly id: number;
  readonly size: number;
  readonly writeSize: number;
  readonly eraseSize: number;
  readonly ranges: readonly Required<HilFlashRange>[];
}

/** A pin, as an agent or a trace describes it. */
export interface PinInfo {
  readonly name: string;
  readonly type: "pin";
  readonly input: boolean;
  readonly output: boolean;
}

/** One peripheral of a board or a trace. */
export type UnitInfo = I2cInfo | PortInfo | FlashInfo | PinInfo;

/** The description of a unit of one type. */
export type UnitOf<T extends UnitInfo["type"]> = UnitInfo & { readonly type: T };

/** Finds a unit by name, or the first of its type. Throws an error that lists what `owner` does have. */
export function findUnit<T extends UnitInfo["type"]>(
  units: readonly UnitInfo[],
  type: T,
  name: string | undefined,
  owner: string,
): UnitOf<T> {
  const candidates = units.filter((unit): unit is UnitOf<T> => unit.type === type);
  const unit = candidates.find((candidate) => name === undefined || candidate.name === name);
  if (unit) return unit;
  const wanted = name === undefined ? "" : ` named ${quoted(String(name))}`;
  const others = candidates.length ? `, only ${candidates.map((other) => `"${other.name}"`).join(", ")}` : "";
  throw new HilError("NotFound", "not-run", `${owner} has no ${type} unit${wanted}${others}`);
}
