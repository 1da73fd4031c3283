import { accessSync, constants, existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { printable } from "../../hardware-test/client/text.js";

/** The largest 25-series chip has this many bytes. */
const MAX_IMAGE = 512 * 1024 * 1024;

const REASONS: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  EEXIST: "it exists already: add --force to replace it",
};

function explained<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new Error(printable(`cannot ${verb} ${path}: ${REASONS[code] ?? message}`), { cause: error });
  }
}

/** Reads a flash image of 1 byte to 512 MiB. */
export function readImage(path: string): Uint8Array {
  return explained("read", path, () => {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error("it is not a file");
    if (!stats.size || stats.size > MAX_IMAGE)
      throw new Error(stats.size ? "it is over 512 MiB" : "it is empty");
    return readFileSync(path);
  });
}

/** Checks that `path` can be written, before the long work begins, and returns the function that writes it. */
export function outputFile(path: string, force: boolean = false): (content: Uint8Array | string) => void {
  explained("write", path, () => {
    const exists = existsSync(path);
    if (exists && statSync(path).isDirectory()) throw new Error(REASONS.EISDIR);
    if (exists && !force) throw new Error(REASONS.EEXIST);
    accessSync(exists ? path : dirname(path), constants.W_OK);
  });
  return (content) =>
    explained("write", path, () => writeFileSync(path, content, { flag: force ? "w" : "wx" }));
}
