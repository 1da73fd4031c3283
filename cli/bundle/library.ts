// Tells the library's part of a bundle from the app's.
import type * as t from "@babel/types";
import { LEAST_UPPER_BOUND, originalPositionFor, type TraceMap } from "@jridgewell/trace-mapping";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { ownPackage } from "../../devtools/own-package.js";

const ESM = join(ownPackage().folder, "dist/esm");
const FOLDERS = ["kernels", "src", "targets"].map((folder) => join(ESM, folder, sep));

/** For the name of a member of the library's, the classes in whose API it is, or `*` for an interface. Names that others may see are left out. */
export type PublicIn = Readonly<Record<string, readonly string[]>>;

/** Where the build puts that table, which it takes from the source. */
export const PUBLIC_IN = join(ESM, "cli/bundle/public-in.json");

export interface Library {
  holds(node: t.Node): boolean;
  readonly publicIn: PublicIn;
}

/** The library, as it lies in the bundle that `map` describes. */
export function libraryIn(map: TraceMap): Library {
  return {
    publicIn: existsSync(PUBLIC_IN) ? (JSON.parse(readFileSync(PUBLIC_IN, "utf8")) as PublicIn) : {},
    holds({ loc }): boolean {
      const from = loc && originalPositionFor(map, { ...loc.start, bias: LEAST_UPPER_BOUND }).source;
      return !!from && FOLDERS.some((folder) => resolve(from).startsWith(folder));
    },
  };
}
