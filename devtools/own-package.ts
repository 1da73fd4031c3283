import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";

interface Conditions {
  readonly types: string;
  readonly default: string;
  readonly espruino?: Conditions;
}

interface OwnPackage {
  readonly folder: string;
  readonly version: string;
  readonly description: string;
  readonly exports: Readonly<Record<string, Conditions>>;
}

/** The installed steadyio package, wherever this code runs from within it. */
export function ownPackage(): OwnPackage {
  const file = createRequire(import.meta.url).resolve("steadyio/package.json");
  return { ...(JSON.parse(readFileSync(file, "utf8")) as OwnPackage), folder: dirname(file) };
}
