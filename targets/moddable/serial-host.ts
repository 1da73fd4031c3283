// Each platform has a `Serial` of its own, and nothing tells a mod which one it has been given. But each asks for
// different options before it asks for `baud`, and by then none has touched the hardware.
import type Serial from "embedded:io/serial";
import type { Line } from "../../src/hal/line-settings.js";
import { ioClassOf, openHost } from "./host.js";
import { DESKTOP, ESP8266, NRF52, RP2040, type SerialQuirks, USUAL, ZEPHYR } from "./serial-quirks.js";

type Settings = Record<string, unknown>;

/** Its driver counts UART 0's messages for UART 1 too, and never forgets a port. @allocates */
function claimRp2040({ transmit, receive, port }: Settings): SerialQuirks {
  // The pins come in fours, for UARTs 0, 1, 1, 0, 0 and so on.
  const uart = ((Number(transmit ?? receive) + 4) >> 3) & 1;
  if (port !== undefined && port !== uart)
    throw new Error("these pins are those of port " + uart + ", not " + port);
  // A preloaded module can keep nothing that changes.
  const shared = globalThis as { steadyioRp2040Uart?: number };
  if ((shared.steadyioRp2040Uart ??= uart) !== uart)
    throw new Error("with both UARTs in use, the SDK's Serial frees a live port: use InterruptUartPort");
  return RP2040;
}

/** Which platform has `asked` for these options, in this order. Throws if it would ignore or mistake one. @allocates */
function identify(settings: Settings, asked: string, line: Line): SerialQuirks {
  const pins = ("transmit" in settings ? "transmit " : "") + ("receive" in settings ? "receive " : "");
  const isNrf52 = asked === pins + "receivePullup baud ";
  const refuse = (name: "dataBits" | "parity"): never => {
    throw new Error("this platform's Serial cannot honour " + name + ": " + line[name]);
  };
  // An nRF52 does 7E1 and 7O1 in software. All else is 8N1.
  if (line.dataBits !== 8 && !(isNrf52 && line.dataBits === 7 && line.parity !== "none")) refuse("dataBits");
  if (line.parity !== "none" && line.dataBits !== 7) refuse("parity");
  if (settings.device !== undefined) return DESKTOP;
  if (isNrf52) return NRF52;
  if (asked === "baud ") return ESP8266;
  if (asked === pins + "baud ") return claimRp2040(settings);
  if (asked === "port baud " && typeof settings.port === "string") return ZEPHYR;
  if (asked === pins + "port baud " && Number(settings.port) === 2)
    throw new Error("the SDK's Serial takes port 2's bytes from UART 1: use port 1, or InterruptUartPort");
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

  /** @allocates */
  function Watched(given: Settings): Serial {
    const settings: Settings = { port: 0, receivePullup: 0, ...given };
    const watched = {};
    let asked = "";
    let latest = "";
    for (const name in settings)
      Object.defineProperty(watched, name, {
        enumerable: true,
        /** @allocates */
        get(): unknown {
          if (name !== latest && name !== "target") asked += name + " ";
          latest = name;
          if (name === "baud") quirks ??= identify(given, asked, line);
          return name === "onWritable" && quirks?.mustBePaced ? undefined : settings[name];
        },
      });
    const serial = new Class(watched);
    // Many a class that is none of the SDK's asks for `baud` first too.
    if (quirks === ESP8266 && asked !== "baud onReadable onWritable format ") quirks = USUAL;
    quirks ??= identify(given, "", line);
    return serial;
  }

  const format = { baud: line.baud, data: line.dataBits, parity: line.parity, format: "buffer" };
  const serial = openHost<Serial>("Serial", { ...options, io: Watched }, { ...format, ...callbacks });
  return { serial, quirks: quirks! };
}
