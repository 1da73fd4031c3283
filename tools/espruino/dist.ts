// Where the Espruino build puts its files, and how to read them back.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../files.js";
import type { Module } from "./modules.js";

export type Modules = Readonly<Record<string, Module>>;

export const DIST = join(root, "dist/espruino");
export const INDEX = join(DIST, "modules.json");
export const modulePath = (name: string): string => join(DIST, `${name}.min.js`);
export const examplePath = (name: string): string => join(DIST, "examples", `${name}.js`);

/** The shipped modules, by name. */
export function shippedModules(): Modules {
  if (!existsSync(INDEX)) throw new Error("dist/espruino is missing: run `npm run build` first");
  const modules = JSON.parse(readFileSync(INDEX, "utf8"));
  for (const name in modules) modules[name].code = readFileSync(modulePath(name), "utf8");
  return modules;
}

/** `names` and the modules that they need, each after those that it requires. */
export function withRequired(modules: Modules, names: readonly string[]): string[] {
  return [...new Set(names.flatMap((name) => [...withRequired(modules, modules[name].requires), name]))];
}

/**
 * `{ data, source }` for `sourceCommand`: the files of these modules and those that they need, and the code that
 * writes them to Storage.
 */
export function installInStorage(
  modules: Modules,
  names = Object.keys(modules),
): { data: Record<string, string>; source: string } {
  const all = withRequired(modules, names);
  const write = 'function(name){require("Storage").write(name,require("fs").readFileSync(name));}';
  return {
    data: Object.fromEntries(all.map((name) => [name, modules[name].code])),
    source: `${JSON.stringify(all)}.forEach(${write});\n`,
  };
}
