// Builds dist/espruino: the Storage modules, their index, and each example as one script. It runs after rollup.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { findFiles, root } from "../files.js";
import { bundleApp } from "../../cli/bundle/app.js";
import { assertSupported } from "../../cli/bundle/check.js";
import { PUBLIC_IN } from "../../cli/bundle/library.js";
import { DIST, examplePath, INDEX, modulePath } from "./dist.js";
import { buildModules, type Module } from "./modules.js";
import { findPublicIn } from "./private-names.js";

rmSync(DIST, { recursive: true, force: true });
mkdirSync(join(DIST, "examples"), { recursive: true });

const publicIn = findPublicIn();
writeFileSync(PUBLIC_IN, JSON.stringify(publicIn));
const privateNames = Object.keys(publicIn).filter((name) => !publicIn[name].length);

const index: Record<string, Omit<Module, "code">> = {};
for (const [name, { code, exports, requires }] of await buildModules(privateNames)) {
  assertSupported(name, code);
  writeFileSync(modulePath(name), code);
  index[name] = { requires, exports };
}
writeFileSync(INDEX, `${JSON.stringify(index, undefined, 2)}\n`);

for (const entry of findFiles("examples", /^espruino\.ts$/))
  writeFileSync(examplePath(basename(dirname(entry))), await bundleApp(join(root, entry)));
