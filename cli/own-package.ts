import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";

/** The installed steadyio package, wherever the CLI runs from within it. */
export function ownPackage(): { folder: string; version: string; description: string } {
  const file = createRequire(import.meta.url).resolve("steadyio/package.json");
  const { version, description } = JSON.parse(readFileSync(file, "utf8")) as Record<string, string>;
  return { folder: dirname(file), version, description };
}
