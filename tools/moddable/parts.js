// The parts of the library that a Moddable app can import, derived from the package's exports.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../files.js";

const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const OTHER_TARGETS = ["./node", "./espruino", "./package.json"];

/** `name` names the part's manifest. `code` and `types` are its files in dist/esm. */
export const parts = Object.entries(exports)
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
