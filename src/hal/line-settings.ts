import { checkInteger, MAX_SIZE } from "../io/check.js";

/** The settings that every serial port takes. A port that cannot honour one throws and names it. */
export interface LineSettings<Pin = unknown> {
  /** 115200 by default. */
  readonly baud?: number;
  /** 8 by default. */
  readonly dataBits?: 5 | 6 | 7 | 8;
  /** "none" by default. */
  readonly parity?: "none" | "even" | "odd";
  /** 1 by default. */
  readonly stopBits?: 1 | 2;
  /** "hardware" is RTS/CTS. Naming either pin turns it on. */
  readonly flowControl?: "none" | "hardware";
  /** An output that is low while there is room to receive. */
  readonly rts?: Pin;
  /** An input that must be low for bytes to be sent. */
  readonly cts?: Pin;
  /** For RS-485: an output that is high from before the first start bit until after the last stop bit. */
  readonly driverEnable?: Pin;
  /** For a bus on which a port hears itself: drops the echo of what it sends. */
  readonly dropEcho?: boolean;
}

/** Checked settings, with their defaults. */
export interface Line extends Required<Omit<LineSettings, "rts" | "cts" | "driverEnable">> {
  /** With the start, parity and stop bits. */
  readonly bitsPerByte: number;
}

/**
 * For a port's constructor. Throws, naming the setting, if one is malformed, or if it is not at its default and not
 * among those that the port `honours`. Every port honours `baud`. @allocates
 */
export function checkLine(settings: LineSettings, honours: readonly (keyof LineSettings)[]): Line {
  /** The first of `values` is the default. A pin has no others listed. */
  const choose = <T>(name: keyof LineSettings, values: T[]): T => {
    const value = settings[name] as T;
    if (value === undefined || value === values[0]) return values[0];
    if (values.length > 1 && values.indexOf(value) < 0)
      throw new Error(name + " must be one of " + values.join(", ") + ", not " + value);
    if (honours.indexOf(name) < 0) throw new Error("this port cannot honour " + name + ": " + value);
    return value;
  };
  const baud = settings.baud ?? 115200;
  checkInteger("baud", baud, 1, MAX_SIZE);
  const dataBits = choose<Line["dataBits"]>("dataBits", [8, 7, 6, 5]);
  const parity = choose<Line["parity"]>("parity", ["none", "even", "odd"]);
  const stopBits = choose<Line["stopBits"]>("stopBits", [1, 2]);
  const flowControl = choose<Line["flowControl"]>("flowControl", ["none", "hardware"]);
  const rts = choose("rts", [undefined]);
  const hasFlowPin = choose("cts", [undefined]) !== undefined || rts !== undefined;
  if (hasFlowPin && settings.flowControl === "none")
    throw new Error("rts and cts need flowControl: hardware");
  choose("driverEnable", [undefined]);
  return {
    baud,
    dataBits,
    parity,
    stopBits,
    flowControl: hasFlowPin ? "hardware" : flowControl,
    dropEcho: choose("dropEcho", [false, true]),
    bitsPerByte: 1 + dataBits + (parity === "none" ? 0 : 1) + stopBits,
  };
}
