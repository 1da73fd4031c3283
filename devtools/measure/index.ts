/**
 * Measures what your own code allocates, on the XS engine.
 * @packageDocumentation
 */
import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { checkInteger } from "../../src/io/check.js";
import { Failures } from "../failures.js";
import { ownPackage } from "../own-package.js";
import { buildHost, compilerMissing } from "../xs/build-host.js";
import { RESULT_MARK, scriptFor } from "./script.js";

const MAX_OUTPUT = 16 << 20;

/** How to measure. */
export interface MeasureOptions {
  /** How often each action runs, from 1 to 100,000. 3 by default. */
  readonly runs?: number;
  /** Moves the file's string literals out of its functions, as `steadyio bundle --target moddable` does. */
  readonly bundled?: boolean;
  /** How long all runs may take together. A minute by default. */
  readonly timeoutMs?: number;
}

/** What one action allocated: of each kind, the most in any one run. */
export interface Measurement {
  readonly action: string;
  readonly slots: number;
  readonly chunkBytes: number;
}

function findXsnap(starts: string[]): string | undefined {
  for (let folder of starts)
    for (let last; folder !== last; last = folder, folder = dirname(folder)) {
      const xsnap = join(folder, "node_modules/@agoric/xsnap");
      if (existsSync(join(xsnap, "moddable/xs/sources"))) return xsnap;
    }
  return undefined;
}

function hostFor(file: string): Promise<string> {
  const own = ownPackage().folder;
  // A checkout keeps the package apart, for its tests.
  const xsnap = findXsnap([dirname(file), resolve(), join(own, "test/xs/engine")]);
  const noCompiler = compilerMissing();
  const missing = [
    ...(xsnap
      ? []
      : ["measuring needs XS's sources: npm install --save-dev --ignore-scripts @agoric/xsnap@0.15"]),
    ...(noCompiler ? [`measuring needs gcc or clang, but ${noCompiler}: install one, or name it in CC`] : []),
  ];
  if (!xsnap || noCompiler) throw new Failures(missing);
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "steadyio");
  return buildHost({ xsnap, cache, mode: "quick" });
}

async function runScript(host: string, script: string, timeout: number): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "steadyio-measure-"));
  try {
    writeFileSync(join(folder, "script.js"), script);
    const options = { cwd: folder, timeout, maxBuffer: MAX_OUTPUT, killSignal: "SIGKILL" } as const;
    return (await promisify(execFile)(host, ["--preload", "script.js"], options)).stdout;
  } catch (error) {
    const { killed, stderr, message } = error as Error & { killed?: boolean; stderr?: string };
    if (killed) throw new Error(`the actions did not end within ${timeout} ms`, { cause: error });
    throw new Failures((stderr?.trim() || message).split("\n"));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Preloads `file` on XS, as a board's build does, and calls its default export. That sets things up, and returns an
 * object of functions: the actions. Each is then run with the collector off. What the file logs goes to standard error.
 */
export async function measure(file: string | URL, options: MeasureOptions = {}): Promise<Measurement[]> {
  const { runs = 3, bundled = false, timeoutMs = 60000 } = options;
  checkInteger("runs", runs, 1, 100000);
  checkInteger("timeoutMs", timeoutMs, 1, 0x7fffffff);
  const path = file instanceof URL ? fileURLToPath(file) : resolve(file);
  if (!existsSync(path)) throw new Error(`${path} does not exist`);
  const script = await scriptFor(path, runs, bundled);
  const output = await runScript(await hostFor(path), script, timeoutMs);
  const at = output.lastIndexOf(RESULT_MARK);
  process.stderr.write(output.slice(0, at));
  return JSON.parse(output.slice(at + RESULT_MARK.length)) as Measurement[];
}

/** Rejects, naming each action of `file` that allocates. For a test: `it("...", () => assertNoAllocation(file))`. */
export async function assertNoAllocation(file: string | URL, options?: MeasureOptions): Promise<void> {
  const allocating = (await measure(file, options)).filter(({ slots, chunkBytes }) => slots || chunkBytes);
  if (allocating.length)
    throw new Failures(
      allocating.map(
        ({ action, slots, chunkBytes }) => `${action} allocates ${slots} slots and ${chunkBytes} chunk bytes`,
      ),
    );
}
