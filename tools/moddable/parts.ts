// The parts of the library that a Moddable app can import.
import { join } from "node:path";
import { entriesForXs } from "../../devtools/xs/library.js";
import { root } from "../files.js";

/** One entry point. */
export interface Part {
  /** Names the part's manifest. */
  readonly name: string;
  readonly specifier: string;
  /** Its module and its declarations in dist/esm. */
  readonly code: string;
  readonly types: string;
}

export const parts: Part[] = [...entriesForXs()].map(([specifier, { default: code, types }]) => ({
  name: specifier.split("/")[1] ?? "core",
  specifier,
  code: join(root, code),
  types: join(root, types),
}));
