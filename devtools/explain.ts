import type { BuildFailure } from "esbuild";
import { Failures } from "./failures.js";

/** Throws esbuild's failure as one message for each place. */
export function explain(failure: BuildFailure): never {
  if (!failure.errors) throw failure;
  throw new Failures(
    failure.errors.map(({ location: at, text }) => (at ? `${at.file}:${at.line}: ${text}` : text)),
  );
}
