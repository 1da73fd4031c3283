import { spawn } from "node:child_process";
import type { Readable, Writable } from "node:stream";

const START_TIMEOUT_MS = 10000;

/** A pseudo-terminal, and the streams at its far end. */
export interface PseudoTerminal {
  readonly path: string;
  /** What programs write to the terminal. */
  readonly input: Readable;
  /** What they read from it. */
  readonly output: Writable;
  /** Resolves once the terminal is gone. */
  readonly closed: Promise<void>;
  close(): void;
}

/** Makes a raw pseudo-terminal that outlasts the programs that open it. Node cannot, so socat does. */
export function openPseudoTerminal(): Promise<PseudoTerminal> {
  const socat = spawn("socat", ["-d", "-d", "PTY,raw,echo=0", "STDIO"]);
  const closed = new Promise<void>((resolve) => socat.once("close", () => resolve()));
  const close = (): void => void socat.kill();
  // A write that races with socat's end is of no interest.
  socat.stdin.on("error", () => {});
  let deadline: NodeJS.Timeout;
  return new Promise<PseudoTerminal>((resolve, reject) => {
    let log = "";
    const fail = (reason: string): void => {
      reject(new Error(`cannot make a pseudo-terminal: ${reason}`));
      close();
    };
    deadline = setTimeout(() => fail("socat did not start"), START_TIMEOUT_MS);
    socat.once("error", (error: NodeJS.ErrnoException) =>
      fail(error.code === "ENOENT" ? "install socat (Linux and macOS have it as a package)" : error.message),
    );
    void closed.then(() => fail(log.trim().split("\n").at(-1) || "socat ended"));
    socat.stderr.on("data", (chunk: Buffer) => {
      log = (log + chunk.toString()).slice(-4096);
      // The terminal is named before it is made raw, and is ready only once the transfer starts.
      const path = /PTY is (\S+)\n[^]*starting data transfer/.exec(log)?.[1];
      if (path) resolve({ path, input: socat.stdout, output: socat.stdin, closed, close });
    });
  }).finally(() => clearTimeout(deadline));
}
