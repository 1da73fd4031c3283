// How the host tools read and write a user's files.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { printable } from "./client/text.js";

const MIB = 0x100000;
const PIPE_SILENCE_MS = 10000;

const REASONS: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  EEXIST: "it exists already: add --force to replace it",
  ENOSPC: "the disk is full",
};

/** Runs `action`, and turns its failure into "cannot <what>: <reason>". */
export function explained<T>(what: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new Error(printable(`cannot ${what}: ${REASONS[code] ?? message}`), { cause: error });
  }
}

/** Reads from a descriptor that does not block, and waits while a pipe's writer is silent. */
function readSome(fd: number, chunk: Buffer): number {
  for (const deadline = Date.now() + PIPE_SILENCE_MS; Date.now() < deadline;) {
    try {
      return fs.readSync(fd, chunk);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.1);
    }
  }
  throw new Error(`the pipe gave nothing for ${PIPE_SILENCE_MS / 1000} s`);
}

/** Reads a file or a pipe of up to `maxMib` MiB. A device or a larger file is refused unread. */
export function readBounded(path: string, maxMib: number): Buffer {
  const stats = fs.statSync(path);
  const tooLarge = new Error(`it is over ${maxMib} MiB`);
  if (!stats.isFile() && !stats.isFIFO()) throw new Error("it is not a file");
  if (stats.size > maxMib * MIB) throw tooLarge;
  const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const chunks: Buffer[] = [];
    // A pipe states no size, and a file may grow.
    for (let total = 0, chunk = Buffer.allocUnsafe(stats.size); ;) {
      if (!chunk.length) chunk = Buffer.allocUnsafe(MIB);
      const count = readSome(fd, chunk);
      if (!count) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      if ((total += count) > maxMib * MIB) throw tooLarge;
      chunks.push(chunk.subarray(0, count));
      chunk = chunk.subarray(count);
    }
  } finally {
    fs.closeSync(fd);
  }
}

/** The file that `path` leads to, which need not exist yet. */
function linkTarget(path: string): string {
  if (fs.existsSync(path)) return fs.realpathSync(path);
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return linkTarget(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

/** Throws if `writeWhole` is sure to fail. Gives what lies at `path` now. */
export function checkWritable(path: string, replace: boolean): fs.Stats | undefined {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  if (old?.isDirectory()) throw new Error(REASONS.EISDIR);
  if (old && !replace) throw new Error(REASONS.EEXIST);
  if (old) fs.accessSync(path, fs.constants.W_OK);
  if (!old || old.isFile()) fs.accessSync(dirname(linkTarget(path)), fs.constants.W_OK);
  return old;
}

/**
 * Writes a file whole or not at all: a draft beside it takes its name once that is on the disk. A replaced file
 * keeps its permissions and symbolic links. A pipe or a device is written in place.
 */
export function writeWhole(path: string, content: Uint8Array | string, replace: boolean = true): void {
  const old = checkWritable(path, replace);
  if (old && !old.isFile()) return fs.writeFileSync(path, content);
  const target = linkTarget(path);
  const draft = join(dirname(target), `.steadyio-${randomUUID()}.tmp`);
  try {
    fs.writeFileSync(draft, content, { flag: "wx", flush: true, mode: old?.mode });
    // The umask has cut the mode above.
    if (old) fs.chmodSync(draft, old.mode);
    checkWritable(path, replace);
    fs.renameSync(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
