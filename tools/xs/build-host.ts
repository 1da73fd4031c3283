// Builds the XS test host from our C and from the engine sources that @agoric/xsnap ships.
import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { findFiles, root } from "../files.js";

const run = promisify(execFile);
const compiler = process.env.CC ?? "cc";
const enginePackage = join(root, "test/xs/engine");
const xs = join(enginePackage, "node_modules/@agoric/xsnap/moddable/xs");
const KERNELS = "kernels/native";
const HOST = "test/xs/host";

const SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-g"];
const STRICT_C99 = ["-std=c99", "-D_DEFAULT_SOURCE", "-Wall", "-Wextra", "-Wcast-align=strict", "-Werror"];
const LINK = ["-Wl,--wrap=fxDeleteScript", "-lm", "-lpthread"];
const COMMON = [
  "-DINCLUDE_XSPLATFORM",
  '-DXSPLATFORM="platform.h"',
  "-DmxBoundsCheck=1",
  "-DmxParse=1",
  "-DmxRun=1",
  "-DmxNoConsole=1",
  `-I${join(root, HOST)}`,
  ...["includes", "platforms", "sources"].flatMap((folder) => ["-isystem", join(xs, folder)]),
];

/** Why the host cannot be built here, or undefined. */
export function hostUnavailable(): string | undefined {
  return spawnSync(compiler, ["--version"]).error ? `no C compiler (${compiler}) was found` : undefined;
}

const read = (file: string): string => readFileSync(join(root, file), "utf8");
const digest = (parts: string[]): string =>
  createHash("sha256").update(parts.join("\0")).digest("hex").slice(0, 12);
const namesIn = (text: string, pattern: RegExp): string[] => [
  ...new Set([...text.matchAll(pattern)].map((match) => match[1])),
];

/** Compiles to a private name first, so that two runs at once never see half a file. */
async function produce(output: string, options: string[]): Promise<void> {
  if (existsSync(output)) return;
  await run(compiler, [...options, "-o", `${output}.${process.pid}`]);
  renameSync(`${output}.${process.pid}`, output);
}

async function compileAll(jobs: { source: string; options: string[] }[], folder: string): Promise<string[]> {
  mkdirSync(folder, { recursive: true });
  const objectOf = (job: { source: string }): string => join(folder, `${basename(job.source)}.o`);
  const queue = [...jobs];
  const worker = async (): Promise<void> => {
    for (let job; (job = queue.pop());)
      await produce(objectOf(job), [...COMMON, ...job.options, "-c", job.source]);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
  return jobs.map(objectOf);
}

async function buildEngine(sanitize: boolean): Promise<string[]> {
  if (!existsSync(xs)) await run("npm", ["ci", "--ignore-scripts"], { cwd: enginePackage });
  // With each chunk in its own allocation, AddressSanitizer sees the end of every buffer.
  const options = sanitize ? ["-O1", "-w", "-DmxNoChunks=1"] : ["-O2", "-w"];
  const jobs = readdirSync(join(xs, "sources"))
    .filter((name) => name.endsWith(".c") && !/Snapshot|Lockdown/.test(name))
    .map((name) => ({ source: join(xs, "sources", name), options }));
  const version = digest([...options, read(`${HOST}/platform.h`), read("test/xs/engine/package.json")]);
  return compileAll(jobs, join(root, "build/xs", `engine-${version}`));
}

/** Stands in for the header that mcconfig generates: property ids, and here the native functions too. */
function generatedHeader(code: string): string {
  const ids = namesIn(code, /\bxsID_(\w+)/g);
  const natives = namesIn(code, /^void (\w+)\([xt][sx]Machine \*the\)/gm);
  return [
    "extern txID kernelIds[];",
    ...ids.map((name, index) => `#define xsID_${name} (kernelIds[${index}])`),
    `#define KERNEL_ID_COUNT ${ids.length}`,
    `#define KERNEL_ID_NAMES ${ids.map((name) => `"${name}"`).join(", ")}`,
    `#define NATIVE_FUNCTIONS(X) ${natives.map((name) => `X(${name})`).join(" ")}\n`,
  ].join("\n");
}

/** Returns the path of the host program. What is already built from the same sources is reused. */
export async function buildHost({ sanitize = false }: { sanitize?: boolean } = {}): Promise<string> {
  const files = [...findFiles(KERNELS, /\.[ch]$/), ...findFiles(HOST, /\.[ch]$/)];
  const code = files.map(read).join("\n");
  const options = sanitize ? ["-O1", ...SANITIZERS] : ["-O2"];
  const engine = await buildEngine(sanitize);
  const folder = join(root, "build/xs", `host-${digest([code, ...options, ...STRICT_C99, ...engine])}`);
  const program = join(folder, "host");
  if (existsSync(program)) return program;

  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "mc.xs.h"), generatedHeader(code));
  const jobs = files
    .filter((file) => file.endsWith(".c"))
    .map((file) => ({
      source: join(root, file),
      options: [...options, `-I${folder}`, ...(file.startsWith(KERNELS) ? STRICT_C99 : [])],
    }));
  await produce(program, [...options, ...(await compileAll(jobs, folder)), ...engine, ...LINK]);
  return program;
}
