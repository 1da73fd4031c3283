import type { Command } from "commander";
import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { explained, writeWhole } from "../../hardware-test/files.js";

interface BundleOptions {
  readonly output: string;
  readonly minify: boolean;
}

const INSTALL = "npm install --save-dev esbuild @babel/core@7 @babel/preset-env@7 terser";

async function bundle(entry: string, { output, minify }: BundleOptions): Promise<void> {
  if (resolve(entry) === resolve(output)) throw new Error("the output would overwrite the app's main file");
  const { bundleApp } = await import("./app.js").catch((error: NodeJS.ErrnoException) => {
    throw error.code?.endsWith("MODULE_NOT_FOUND")
      ? new Error(`bundling needs more tools: ${INSTALL}`)
      : error;
  });
  const code = await bundleApp(entry, { minify });
  mkdirSync(dirname(output), { recursive: true });
  explained(`write ${output}`, () => writeWhole(output, code));
  console.log(`Wrote ${Buffer.byteLength(code)} bytes.`);
}

/** Adds `steadyio bundle`. */
export function addBundleCommand(program: Command): void {
  program
    .command("bundle")
    .description("bundle an app, and the parts of steadyio that it uses, as one script for Espruino")
    .argument("<entry>", "the app's main file, in TypeScript or JavaScript")
    .requiredOption("-o, --output <file>", "the script to write")
    .option("--no-minify", "keep names, for readable stack traces")
    .action(bundle);
}
