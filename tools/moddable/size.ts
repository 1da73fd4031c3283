// What the library adds to a linked RP2040 image. STEADYIO_RP2040_IMAGES names the folder of the firmware suite's images.
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";

/** The README's GPS app and the template, as plain mcconfig and as the bundler build them. */
const APPS = ["gps", "gps-bundled", "template", "template-bundled"];
/** An app with the SDK's I/O classes and nothing of ours. */
const BARE = "bare";

export const GPS_ROM_BUDGET = 60000;

const imageOf = (app: string): string => join(process.env.STEADYIO_RP2040_IMAGES ?? "", `${app}.bin`);

/** Why there are no figures, or undefined. */
export function imagesUnavailable(): string | undefined {
  if (!process.env.STEADYIO_RP2040_IMAGES) return "STEADYIO_RP2040_IMAGES is not set";
  const missing = [BARE, ...APPS].map(imageOf).find((image) => !existsSync(image));
  return missing && `${missing} is missing`;
}

/** By app, how many bytes larger its image is than the bare one. */
export function addedRom(): Record<string, number> {
  const bare = statSync(imageOf(BARE)).size;
  return Object.fromEntries(APPS.map((app) => [app, statSync(imageOf(app)).size - bare]));
}
