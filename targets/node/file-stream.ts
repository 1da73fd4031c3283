import { closeSync, constants, fstatSync, fsyncSync, openSync, readSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { checkRange } from "#kernels";
import { checkInteger } from "../../src/io/check.js";
import { defineError, type IoError } from "../../src/io/errors/error.js";
import { type Seek, type SeekFrom, seekTarget } from "../../src/io/traits/seek.js";
import { WriteZero } from "../../src/io/errors/stream-errors.js";
import type { Read, Write } from "../../src/io/traits/traits.js";
import { fromNodeError } from "./errors.js";

const FileClosed = defineError("NotConnected", "the file is closed");
const NotSeekable = defineError("Unsupported", "only a regular file can seek");
const PositionUnknown = defineError(
  "Unsupported",
  'the position is unknown: seek from "start" or "end" first',
);

/**
 * A file descriptor as a stream: 0, 1 and 2 are standard input, output and error. Each call is one system call.
 * On a non-blocking descriptor EAGAIN gives `WouldBlock`; on a blocking pipe or terminal the call waits.
 */
export class FileStream implements Read, Write, Seek {
  readonly fd: number;
  /** Whether the descriptor is a terminal. */
  readonly isTerminal: boolean;
  /** Node has no `lseek`, so the position is kept here. While it is null, the descriptor's own is used. @internal */
  position: number | null = null;
  /** Whether the system sends every write to the end. @internal */
  appends: boolean = false;
  private closed: boolean = false;

  /** Takes ownership of `fd`. */
  constructor(fd: number) {
    checkInteger("fd", fd, 0, 0x7fffffff);
    this.fd = fd;
    this.isTerminal = isatty(fd);
  }

  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | IoError {
    checkRange(buf, offset, length);
    if (!length || this.closed) return length && FileClosed;
    try {
      const count = readSync(this.fd, buf, offset, length, this.position);
      if (this.position !== null) this.position += count;
      return count;
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      return (error as { code?: string }).code === "EOF" ? 0 : fromNodeError(error);
    }
  }

  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | IoError {
    checkRange(buf, offset, length);
    if (!length || this.closed) return length && FileClosed;
    try {
      const count = writeSync(this.fd, buf, offset, length, this.appends ? null : this.position);
      if (this.position !== null)
        this.position = this.appends ? fstatSync(this.fd).size : this.position + count;
      return count || WriteZero;
    } catch (error) {
      return fromNodeError(error);
    }
  }

  /** Does nothing: every write has reached the system. `sync` makes it reach the disk. */
  flush(): undefined {
    return undefined;
  }

  /** Waits until the file's content is on the disk. */
  sync(): undefined | IoError {
    return this.attempt(() => void fsyncSync(this.fd));
  }

  seek(offset: number, whence: SeekFrom = "start"): number | IoError {
    const stats = this.attempt(() => fstatSync(this.fd));
    if ("kind" in stats) return stats;
    const target = seekTarget(offset, whence, this.position ?? 0, stats.size);
    if (!stats.isFile()) return NotSeekable;
    if (whence === "current" && this.position === null) return PositionUnknown;
    if (typeof target === "number") this.position = target;
    return target;
  }

  /** Closes the descriptor, unless it is 0, 1 or 2. Some file systems report a failed write only now. Safe to call twice. */
  close(): undefined | IoError {
    const result = this.closed || this.fd <= 2 ? undefined : this.attempt(() => void closeSync(this.fd));
    this.closed = true;
    return result;
  }

  private attempt<T>(call: () => T): T | IoError {
    // The number may belong to another file by now.
    if (this.closed) return FileClosed;
    try {
      return call();
    } catch (error) {
      return fromNodeError(error);
    }
  }
}

/** Opens a file with the flags of `fs.open`, for reading by default. */
export function openFile(path: string | URL, flags: string | number = "r"): FileStream | IoError {
  let file: FileStream;
  try {
    file = new FileStream(openSync(path, flags));
  } catch (error) {
    // Node throws this for a bad argument, which is a programming mistake.
    if (error instanceof TypeError) throw error;
    return fromNodeError(error);
  }
  file.appends = typeof flags === "string" ? flags.includes("a") : (flags & constants.O_APPEND) !== 0;
  // This makes the position known, and changes nothing on a pipe or terminal.
  file.seek(0);
  return file;
}
