import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hoistStrings } from "../../devtools/xs/hoist-strings.js";
import { bundle, type BundleOptions } from "../bundle.js";
import { buildHost } from "./build-host.js";

export interface XsOptions extends Partial<Pick<BundleOptions, "kernels" | "aliases">> {
  readonly nodemcu?: boolean;
  readonly sanitize?: boolean;
}

/**
 * Bundles `files` for XS and builds the host. Returns the command and arguments that run them.
 *
 * With `nodemcu` the bundle is preloaded, and its `globalThis.main` runs in an esp32/nodemcu's heap.
 */
export async function xsCommand(
  files: readonly string[],
  { kernels = "c", aliases, nodemcu = false, sanitize = false }: XsOptions = {},
): Promise<{ command: string; args: string[] }> {
  const folder = mkdtempSync(join(tmpdir(), "steadyio-xs-"));
  process.setMaxListeners(0).once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const script = join(folder, "script.js");
  const code = await bundle(files, { kernels, aliases });
  // As the Moddable build does, because preloaded code allocates for each string literal that it evaluates.
  writeFileSync(script, nodemcu ? hoistStrings(code) : code);
  return { command: await buildHost({ sanitize }), args: nodemcu ? ["--nodemcu", script] : [script] };
}
