import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { skipBecause } from "../support/skip.js";

/** Waits until `test()` gives a true value. `describe()` says what was seen, if that takes too long. */
export async function until(test, describe = () => "") {
  for (const deadline = Date.now() + 60000; !test(); await sleep(20))
    if (Date.now() > deadline) throw new Error(`timed out: ${describe()}`);
}

/**
 * Gives each test of the enclosing suite a temporary `folder`, `start`, which spawns a process that is ended with
 * the test, and `terminal`, which joins a new pseudo-terminal to a process's standard input and output.
 */
export function usePseudoTerminals() {
  const children = [];
  const context = {
    folder: "",
    start(command, args, options) {
      children.push(spawn(command, args, options));
      return children.at(-1);
    },
    async terminal(name = "tty") {
      const path = join(context.folder, name);
      const socat = context.start("socat", [`PTY,link=${name},raw,echo=0,ignoreeof`, "STDIO"], {
        cwd: context.folder,
      });
      await until(() => existsSync(path));
      return { path, input: socat.stdin, output: socat.stdout };
    },
  };
  before(function () {
    if (spawnSync("socat", ["-V"]).error) skipBecause(this, "socat is not installed", { installable: true });
  });
  beforeEach(() => (context.folder = mkdtempSync(join(tmpdir(), "steadyio-pty-"))));
  afterEach(() => {
    for (const child of children.splice(0)) child.kill("SIGKILL");
    rmSync(context.folder, { recursive: true, force: true });
  });
  return context;
}
