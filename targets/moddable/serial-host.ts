// Each platform has a `Serial` of its own, and nothing tells a mod which one it has been given. But each asks for
// different options before it asks for `baud`, and by then none has touched the hardware.
import type Serial from "embedded:io/serial";
import type { Line } from "../../src/hal/line-settings.js";
import { constant } from "../../src/io/errors/error.js";
import { ioClassOf, openHost } from "./host.js";

/** How a platform's `Serial` behaves, from its `serial.c`. */
export interface SerialQuirks {
  /** The `fifoSize` to assume. */
  readonly fifoSize: number;
  /** Where `read` throws unless it can fill its buffer: how many bytes can wait, hardware included. Otherwise 0. */
  readonly exactlyHolds: number;
  /** A full FIFO reads as empty for good. */
  readonly hidesFullFifo?: boolean;
  /** With an `onWritable`, its count of messages leaks and wraps, and it frees the live port. */
  readonly mustBePaced?: boolean;
  /** `onError` tells of the line, not of the port's end. */
  readonly tellsLineErrors?: boolean;
  /** It takes no pins, and so can always both send and receive. */
  readonly hasFixedPins?: boolean;
  /** `read` takes only a count, and `write` only an `ArrayBuffer`. */
  readonly isDesktop?: boolean;
}

const USUAL: SerialQuirks = constant({ fifoSize: 128, exactlyHolds: 0 });
const ESP8266: SerialQuirks = constant({ ...USUAL, hidesFullFifo: true, hasFixedPins: true });
const NRF52: SerialQuirks = constant({ fifoSize: 256, exactlyHolds: 256 });
const RP2040: SerialQuirks = constant({ fifoSize: 128, exactlyHolds: 128 + 32, mustBePaced: true });
const ZEPHYR: SerialQuirks = constant({ ...USUAL, fifoSize: 256, tellsLineErrors: true, hasFixedPins: true });
const DESKTOP: SerialQuirks = constant({ ...USUAL, hasFixedPins: true, isDesktop: true });

type Settings = Record<string, unknown>;

/** Which platform has asked for these options. Throws if it would ignore or mistake a setting. @allocates */
function identify(settings: Settings, asked: string[], line: Line): SerialQuirks {
  const askedForPin = asked.includes("receive") || asked.includes("transmit");
  const isNrf52 = asked.includes("receivePullup") && !asked.includes("port");
  const refuse = (name: "dataBits" | "parity"): never => {
    throw new Error(`this platform's Serial cannot honour ${name}: ${line[name]}`);
  };
  // An nRF52 does 7E1 and 7O1 in software. All else is 8N1.
  if (line.dataBits !== 8 && !(isNrf52 && line.dataBits === 7 && line.parity !== "none")) refuse("dataBits");
  if (line.parity !== "none" && line.dataBits !== 7) refuse("parity");
  if (settings.device !== undefined) return DESKTOP;
  if (isNrf52) return NRF52;
  if (!asked.includes("port")) return askedForPin ? RP2040 : asked.includes("baud") ? ESP8266 : USUAL;
  if (!askedForPin) return typeof settings.port === "string" ? ZEPHYR : USUAL;
  return USUAL;
}

/** Opens `options.io` with these callbacks. @allocates */
export function openSerial(
  options: { readonly io: unknown },
  line: Line,
  callbacks: object,
): { serial: Serial; quirks: SerialQuirks } {
  const Class = ioClassOf<new (options: object) => Serial>("Serial", options);
  let quirks: SerialQuirks | undefined;

  function Watched(given: Settings): Serial {
    const settings: Settings = { port: 0, receivePullup: 0, ...given };
    const asked: string[] = [];
    const watched = {};
    for (const name in settings)
      Object.defineProperty(watched, name, {
        enumerable: true,
        get(): unknown {
          asked.push(name);
          if (name === "baud") quirks ??= identify(settings, asked, line);
          return name === "onWritable" && quirks?.mustBePaced ? undefined : settings[name];
        },
      });
    const serial = new Class(watched);
    // A class that takes no baud rate is none of the SDK's.
    quirks ??= identify(settings, [], line);
    return serial;
  }

  const format = { baud: line.baud, data: line.dataBits, parity: line.parity, format: "buffer" };
  const serial = openHost<Serial>("Serial", { ...options, io: Watched }, { ...format, ...callbacks });
  return { serial, quirks: quirks! };
}
