import { type Command, Option } from "commander";
import { mkdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { explained, writeWhole } from "../../hardware-test/files.js";

interface BundleOptions {
  readonly output: string;
  readonly target: "espruino" | "moddable";
  readonly manifest?: string;
  readonly minify: boolean;
}

const INSTALL = "npm install --save-dev @babel/core@7 @babel/preset-env@7 terser";

function write(path: string, content: string): void {
  explained(`write ${path}`, () => {
    mkdirSync(dirname(path), { recursive: true });
    writeWhole(path, content);
  });
}

async function forEspruino(entry: string, { output, minify, manifest }: BundleOptions): Promise<void> {
  if (manifest !== undefined) throw new Error("--manifest is for --target moddable");
  const { bundleApp } = await import("./app.js").catch((error: NodeJS.ErrnoException) => {
    throw error.code?.endsWith("MODULE_NOT_FOUND")
      ? new Error(`bundling needs more tools: ${INSTALL}`)
      : error;
  });
  const code = await bundleApp(entry, { minify });
  write(output, code);
  console.log(`Wrote ${Buffer.byteLength(code)} bytes.`);
}

async function forModdable(entry: string, { output, minify, manifest }: BundleOptions): Promise<void> {
  const { bundleForModdable } = await import("./moddable/index.js");
  const files = await bundleForModdable(
    entry,
    output,
    manifest ?? join(dirname(entry), "manifest.json"),
    minify,
  );
  for (const [path, content] of files) write(path, content);
  console.log(`Wrote the bundle. Give mcconfig ${join(dirname(output), "manifest.json")}.`);
}

/** Adds `steadyio bundle`. */
export function addBundleCommand(program: Command): void {
  program
    .command("bundle")
    .description("bundle an app with only the parts of steadyio that it uses")
    .argument("<entry>", "the app's main file, in TypeScript or JavaScript")
    .requiredOption("-o, --output <file>", "the script to write")
    .option("--no-minify", "keep names, for readable stack traces")
    .addOption(
      new Option("--target <engine>", "the board's engine")
        .choices(["espruino", "moddable"])
        .default("espruino"),
    )
    .option("--manifest <file>", "for Moddable, the app's manifest (default: manifest.json beside the entry)")
    .action((entry: string, options: BundleOptions) => {
      if (resolve(entry) === resolve(options.output))
        throw new Error("the output would overwrite the app's main file");
      return (options.target === "moddable" ? forModdable : forEspruino)(entry, options);
    });
}
