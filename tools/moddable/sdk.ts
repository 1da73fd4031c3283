// Drives the Moddable SDK that MODDABLE names.
import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { root } from "../files.js";

const sdk = process.env.MODDABLE ?? "";
const tools = join(sdk, "build/bin/lin/release");

/** Why the SDK cannot be used here, or undefined. */
export function sdkUnavailable(): string | undefined {
  if (!sdk) return "MODDABLE is not set";
  return existsSync(join(tools, "mcconfig")) ? undefined : `the SDK's Linux tools are not built in ${tools}`;
}

/** Runs a command with the SDK's tools and our `tsc` on the path. Returns all that it printed; throws if it fails. */
export function runTool(command: string, args: readonly string[], options: SpawnSyncOptions = {}): string {
  const PATH = [tools, join(root, "node_modules/.bin"), process.env.PATH].join(delimiter);
  const env = { ...process.env, PATH, ...options.env };
  const { status, error, stdout, stderr } = spawnSync(command, args, { timeout: 540000, ...options, env });
  const printed = `${stdout ?? ""}${stderr ?? ""}`;
  if (status !== 0)
    throw new Error(`${command} ${args.join(" ")} failed: ${error?.message ?? ""}\n${printed}`);
  return printed;
}

/** What `link` leaves. */
export interface Linked {
  /** All that the SDK's tools printed, warnings included. */
  readonly printed: string;
  /** The folder with the makefile and `mc.xs.c`, the image of the preloaded machine. */
  readonly folder: string;
}

/**
 * Runs mcconfig for `platform`, then the JavaScript half of the makefile that it writes: compiling, preloading,
 * stripping and linking. The makefile itself will not start without the platform's C toolchain.
 */
export function link(manifest: string, platform: string, output: string): Linked {
  mkdirSync(output, { recursive: true });
  let printed = runTool("mcconfig", ["-p", platform, "-o", output, manifest]);
  const folder = join(output, "tmp", platform.replace("x-cli-", ""), "release", basename(dirname(manifest)));
  const modules = join(folder, "modules");
  const makefile = readFileSync(join(folder, "makefile"), "utf8")
    .replaceAll("\\\n", " ")
    .replaceAll("$(MODULES_DIR)", modules)
    .replaceAll("$(TMP_DIR)", folder);
  const words = (text: string): string[] => text.replaceAll('"', "").match(/\S+/g) ?? [];
  // mcconfig defines MODULES twice, and the later one counts.
  const variable = (name: string): string[] =>
    words([...makefile.matchAll(new RegExp(`^${name} =(.*)`, "gm"))].at(-1)?.[1] ?? "");

  for (const [, project] of makefile.matchAll(/^\ttsc -p (\S+)/gm))
    printed += runTool("tsc", ["-p", project]);
  for (const [, target, tool, args] of makefile.matchAll(/^(\S+\.xs[bi]):.*\n.*\n\t(xsc|xsid) (.*)/gm))
    printed += runTool(tool, words(args.replace("$(@D)", dirname(target))));
  const lists = ["PRELOADS", "STRIPS", "CREATION", "MODULES"].flatMap(variable);
  printed += runTool("xsl", ["-b", modules, "-o", folder, ...lists]);
  return { printed, folder };
}

/**
 * Compiles one C file for 32-bit x86, whose slots and pointers are the size of a board's, and measures it.
 * `folder` is one that `link` has filled.
 */
export function compileFor32Bits(
  file: string,
  folder: string,
  options: readonly string[] = ["-w"],
): { romBytes: number; ramBytes: number } {
  const object = join(folder, `${basename(file)}.32.o`);
  // The SDK's Linux header needs GLib's 32-bit headers. The test host's needs only the C library.
  const platform = ["-DINCLUDE_XSPLATFORM", '-DXSPLATFORM="platform.h"', "-D_DEFAULT_SOURCE"];
  const headers = [
    ...["includes", "platforms", "sources"].map((name) => join(sdk, "xs", name)),
    join(root, "devtools/xs/host"),
    folder,
  ].flatMap((path) => ["-isystem", path]);
  const lean = ["-m32", "-Os", "-fno-pic", "-fno-asynchronous-unwind-tables"];
  runTool("cc", [...lean, ...platform, ...headers, ...options, "-c", file, "-o", object]);
  const [text, data, bss] = runTool("size", [object]).split("\n")[1].trim().split(/\s+/).map(Number);
  return { romBytes: text + data, ramBytes: data + bss };
}
