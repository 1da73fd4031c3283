// What a user pays for the manual's GPS app.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundleApp } from "../../cli/bundle/app.js";
import { root } from "../files.js";
import { shippedModules, withRequired } from "./dist.js";
import { runStm32, type Stm32Options } from "./stm32.js";

/** The bundled app may take this much: under two fifths of a Puck.js's 2,630 blocks. */
export const BUDGET = { bytes: 12 * 1024, blocks: 1000 };

const PUCK_BLOCK_SIZE = 13;
const FIX = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r\n";
const FIXES = 3;
/** The manual names an ESP32's pins, which an STM32 lacks. */
const PINS = "var D16=A3,D17=A2;";

const MODULES = ["steadyio-serial", "steadyio-uart", "steadyio-nmea"];
const FROM_STORAGE = `
var port = new (require("steadyio-serial").EspruinoUartPort)(Serial2, { baud: 9600, rx: D16, tx: D17 });
var nmea = new (require("steadyio-nmea").NmeaReader)(new (require("steadyio-uart").Uart)(port), { types: ["GGA"] });
nmea.subscribe(() => print(nmea.coordinate(2)), (error) => print("lost: " + error.message));`;

export interface Cost {
  readonly bytes: number;
  /** The blocks that it keeps, with a Puck.js's layout. It runs the emulated STM32. */
  blocks(): number;
}

/** The blocks in use after `app` has had some fixes, and what it printed. */
function run(app: string, files?: Stm32Options["files"]): { usage: number; lines: string[] } {
  const probe = "setTimeout('print(process.memory().blocksize,process.memory().usage);E.reboot()',5000);";
  const recording = Buffer.from(FIX.repeat(FIXES));
  const lines = runStm32(`${PINS}${app};${probe}`, { files, recording }).output.trim().split(/\n+/);
  const [blockSize, usage] = lines.pop()!.split(" ").map(Number);
  if (blockSize !== PUCK_BLOCK_SIZE)
    throw new Error(`the image has blocks of ${blockSize} bytes, not a Puck.js's`);
  return { usage, lines };
}

function blocksOf(app: string, files?: Stm32Options["files"]): number {
  const { usage, lines } = run(app, files);
  if (lines.join() !== Array(FIXES).fill("48.1173").join())
    throw new Error(`the app printed: ${lines.join("\n")}`);
  return usage - run("").usage;
}

/** The first sample of docs/espruino.md, as `steadyio bundle` makes it. */
export async function bundledGpsApp(): Promise<Cost> {
  const sample = /```ts espruino\n([^]*?)```/.exec(readFileSync(join(root, "docs/espruino.md"), "utf8"))![1];
  // Only a file within the package can import it by name.
  const entry = join(root, "build/espruino/gps.ts");
  mkdirSync(join(entry, ".."), { recursive: true });
  writeFileSync(entry, sample);
  const code = await bundleApp(entry);
  return { bytes: Buffer.byteLength(code), blocks: () => blocksOf(code) };
}

/** The same app in plain JavaScript, with the shipped modules in Storage. */
export function gpsAppFromStorage(): Cost {
  const modules = shippedModules();
  const files = Object.fromEntries(withRequired(modules, MODULES).map((name) => [name, modules[name].code]));
  return {
    bytes: Buffer.byteLength(Object.values(files).join("")),
    blocks: () => blocksOf(FROM_STORAGE, files),
  };
}
