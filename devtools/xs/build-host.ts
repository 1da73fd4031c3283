// Builds a program that runs one script on XS, from our C and the engine sources that @agoric/xsnap ships.
import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { ownPackage } from "../own-package.js";

const run = promisify(execFile);
const COMPILE_DEADLINE_MS = 600000;
const HOST = join(ownPackage().folder, "devtools/xs/host");
const KERNELS = join(ownPackage().folder, "kernels/native");

const SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-g"];
const DEFINES = [
  "-DINCLUDE_XSPLATFORM",
  '-DXSPLATFORM="platform.h"',
  "-DmxBoundsCheck=1",
  "-DmxParse=1",
  "-DmxRun=1",
  "-DmxNoConsole=1",
];

export interface HostOptions {
  /** The folder of the package @agoric/xsnap. */
  readonly xsnap: string;
  /** Where to keep what is built. */
  readonly cache: string;
  /** `"quick"` compiles soonest, and `"fast"` runs fastest. Both allocate alike. */
  readonly mode: "quick" | "fast" | "sanitized";
  /** More C files and headers. A script can bind each of their functions that takes only the machine. */
  readonly files?: readonly string[];
  /** More options for one of our C files. */
  readonly optionsFor?: (file: string) => readonly string[];
}

const compiler = (): string => process.env.CC || "cc";

/** Why the host cannot be built here, or undefined. */
export function compilerMissing(): string | undefined {
  return spawnSync(compiler(), ["--version"]).error ? `no C compiler (${compiler()}) was found` : undefined;
}

const read = (file: string): string => readFileSync(file, "utf8");
const digest = (parts: string[]): string =>
  createHash("sha256").update(parts.join("\0")).digest("hex").slice(0, 12);
const namesIn = (text: string, pattern: RegExp): string[] => [
  ...new Set([...text.matchAll(pattern)].map((match) => match[1])),
];

/** The C files and headers in a folder. */
export function cFilesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => /\.[ch]$/.test(name))
    .sort()
    .map((name) => join(folder, name));
}

/** Compiles to a private name first, so that two runs at once never see half a file. */
async function produce(output: string, options: readonly string[]): Promise<void> {
  if (existsSync(output)) return;
  const draft = `${output}.${process.pid}.${Math.random()}`;
  await run(compiler(), [...options, "-o", draft], { timeout: COMPILE_DEADLINE_MS });
  renameSync(draft, output);
}

async function compileAll(
  sources: string[],
  optionsFor: (file: string) => string[],
  folder: string,
): Promise<string[]> {
  mkdirSync(folder, { recursive: true });
  const objectOf = (source: string): string => join(folder, `${basename(source)}.o`);
  const queue = [...sources];
  const worker = async (): Promise<void> => {
    for (let source; (source = queue.pop());)
      await produce(objectOf(source), [...optionsFor(source), "-c", source]);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
  return sources.map(objectOf);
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
export async function buildHost({
  xsnap,
  cache,
  mode,
  files = [],
  optionsFor = () => [],
}: HostOptions): Promise<string> {
  const xs = join(xsnap, "moddable/xs");
  const common = [
    ...DEFINES,
    `-I${HOST}`,
    ...["includes", "platforms", "sources"].flatMap((name) => ["-isystem", join(xs, name)]),
  ];
  const level = { quick: "-O0", fast: "-O2", sanitized: "-O1" }[mode];

  // With each chunk in its own allocation, AddressSanitizer sees the end of every buffer.
  const forEngine = mode === "sanitized" ? [level, "-w", "-DmxNoChunks=1"] : [level, "-w"];
  const engine = await compileAll(
    cFilesIn(join(xs, "sources")).filter(
      (file) => file.endsWith(".c") && !/Snapshot|Lockdown/.test(basename(file)),
    ),
    () => [...common, ...forEngine],
    join(
      cache,
      `engine-${digest([...forEngine, read(join(HOST, "platform.h")), read(join(xsnap, "package.json"))])}`,
    ),
  );

  const ours = [...cFilesIn(KERNELS), ...cFilesIn(HOST), ...files];
  const code = ours.map(read).join("\n");
  const options = mode === "sanitized" ? [level, ...SANITIZERS] : [level];
  const folder = join(cache, `host-${digest([code, ...options, ...ours.flatMap(optionsFor), ...engine])}`);
  const program = join(folder, "host");
  if (existsSync(program)) return program;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "mc.xs.h"), generatedHeader(code));
  const objects = await compileAll(
    ours.filter((file) => file.endsWith(".c")),
    (file) => [...common, ...options, `-I${folder}`, ...optionsFor(file)],
    folder,
  );
  await produce(program, [
    ...options,
    ...objects,
    ...engine,
    "-Wl,--wrap=fxDeleteScript",
    "-lm",
    "-lpthread",
  ]);
  return program;
}
