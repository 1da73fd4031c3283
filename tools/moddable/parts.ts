// The parts of the library that a Moddable app can import, derived from the package's exports.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../files.js";

interface Conditions {
  readonly types: string;
  readonly default: string;
  readonly espruino?: Conditions;
}

/** One entry point. */
export interface Part {
  /** Names the part's manifest. */
  readonly name: string;
  readonly specifier: string;
  /** Its module and its declarations in dist/esm. */
  readonly code: string;
  readonly types: string;
}

const exports: Record<string, Conditions> = JSON.parse(
  readFileSync(join(root, "package.json"), "utf8"),
).exports;
const OTHER_TARGETS = ["./node", "./espruino", "./package.json"];

export const parts: Part[] = Object.entries(exports)
  .filter(([path]) => !OTHER_TARGETS.includes(path))
  .map(([path, conditions]) => {
    // Where Node gets more than a device, the device's half stands under the "espruino" condition.
    const { default: code, types } = conditions.espruino ?? conditions;
    return {
      name: path === "." ? "core" : path.slice("./".length),
      specifier: `steadyio${path.slice(".".length)}`,
      code: join(root, code),
      types: join(root, types),
    };
  });
