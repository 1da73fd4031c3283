// Runs code on the Linux build of the Espruino interpreter, which ESPRUINO_BIN names.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { bundle, type BundleOptions } from "../bundle.js";
import type { PublicIn } from "../../cli/bundle/library.js";
import { lower } from "../../cli/bundle/lower.js";
import { prune } from "../../cli/bundle/prune.js";
import { findPublicIn } from "./private-names.js";

export interface SourceOptions {
  readonly data?: Readonly<Record<string, string | Uint8Array>>;
  readonly keepStdin?: boolean;
}

export interface EspruinoOptions
  extends SourceOptions, Partial<Pick<BundleOptions, "kernels" | "aliases" | "plugins">> {
  readonly globals?: Readonly<Record<string, unknown>>;
  readonly minify?: boolean;
  /** Source to run before and after the bundle, as it is. */
  readonly before?: string;
  readonly after?: string;
}

export interface EspruinoCommand {
  readonly command: string;
  readonly args: string[];
  readonly folder: string;
}

/** Why the interpreter cannot run here, or undefined if it can. */
export function espruinoUnavailable(): string | undefined {
  const binary = process.env.ESPRUINO_BIN;
  if (!binary) return "ESPRUINO_BIN is not set";
  if (!existsSync(binary)) throw new Error(`ESPRUINO_BIN names ${binary}, which does not exist`);
  return undefined;
}

/**
 * Returns the command and arguments that run `source` as it is, and the temporary `folder` where it runs. That
 * folder holds `data`, a map from file names to contents, and the interpreter's flash file.
 *
 * The interpreter reads rubbish from a standard input that has ended, so it gets one that never does. With
 * `keepStdin` it gets the caller's, as its console.
 */
export function sourceCommand(
  source: string,
  { data = {}, keepStdin = false }: SourceOptions = {},
): EspruinoCommand {
  const folder = mkdtempSync(join(tmpdir(), "steadyio-espruino-"));
  process.setMaxListeners(0).once("exit", () => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries({ ...data, "script.js": source }))
    writeFileSync(join(folder, name), content);
  const shell = keepStdin
    ? 'cd "$1" && exec "$2" script.js'
    : 'cd "$1" && { [ -p stdin ] || mkfifo stdin; } && exec "$2" script.js <> stdin';
  return {
    command: "sh",
    args: ["-c", shell, "sh", folder, resolve(process.env.ESPRUINO_BIN ?? "")],
    folder,
  };
}

let publicIn: PublicIn | undefined;

/** Bundles `files` from the source, and prunes and minifies them as `steadyio bundle` does an app. */
export async function asApp(files: readonly string[], options: BundleOptions): Promise<string> {
  const source = await bundle(files, { ...options, format: "cjs" });
  // esbuild names each source file in a comment.
  const comments = [...source.matchAll(/^\/\/ (\S+)$/gm)].reverse();
  const { code, shortenable } = prune(source, {
    publicIn: (publicIn ??= findPublicIn()),
    holds: ({ start }) =>
      /^(kernels|src|targets)\//.test(comments.find(({ index }) => index < (start ?? 0))?.[1] ?? ""),
  });
  return lower(code, { minify: true, shortenable });
}

/**
 * Bundles `files` for Espruino, and returns what `sourceCommand` does. The script ends when it calls `quit()` or
 * has no timer left. `globals` become global variables, by way of JSON.
 */
export async function espruinoCommand(
  files: readonly string[],
  {
    kernels = "espruino",
    aliases,
    plugins,
    globals = {},
    minify = false,
    before = "",
    after = "",
    ...options
  }: EspruinoOptions = {},
): Promise<EspruinoCommand> {
  const build = { kernels, aliases, plugins, define: { globalThis: "global" } };
  const code = minify ? `(function(){${await asApp(files, build)}})();` : lower(await bundle(files, build));
  const prologue = Object.entries(globals).map(([name, value]) => `var ${name}=${JSON.stringify(value)};\n`);
  return sourceCommand(prologue.join("") + before + code + after, options);
}

/** What a script printed: the interpreter's output without its banner, prompts and carriage returns. */
export function printed(stdout: string): string {
  return stdout
    .replace(/^[^]*?\(c\) \d+ G\.Williams\s+(Espruino is Open Source[^]*?Donate\s+)?/, "")
    .replace(/^\s*\n *\^\r?\n/gm, "") // a stack trace's pointers into lines that it does not show
    .replace(/>?\r\x1b\[J|\r|>$/g, ""); // eslint-disable-line no-control-regex -- it erases its prompt
}

/** Runs a command from above to its end, and returns what it printed. Throws if it fails or takes too long. */
export function runEspruino({ command, args }: EspruinoCommand, { timeoutMs = 120000 } = {}): string {
  const options = {
    encoding: "latin1",
    timeout: timeoutMs,
    killSignal: "SIGKILL",
    maxBuffer: 1 << 26,
  } as const;
  const { status, signal, error, stdout, stderr } = spawnSync(command, args, options);
  const output = printed(stdout ?? "");
  // An exception in a callback is printed, and leaves the status at 0.
  if (status !== 0 || /^Uncaught /m.test(output))
    throw new Error(
      `Espruino failed (${error?.message ?? signal ?? `status ${status}`}):\n${output}${stderr}`,
    );
  return output;
}
