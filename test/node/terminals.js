import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { skipBecause } from "../support/skip.js";

/** Waits for `condition`, and fails after ten seconds. */
export async function until(condition) {
  for (const end = Date.now() + 10000; !condition(); await sleep(2))
    if (Date.now() > end) throw new Error(`never happened: ${condition}`);
}

/** Gives each test of the enclosing suite two joined pseudo-terminals, `a` and `b`, and `unplug()`. */
export function useTerminalPair() {
  const pair = {};
  before(function () {
    if (spawnSync("socat", ["-V"]).error) skipBecause(this, "socat is not installed", { installable: true });
  });
  beforeEach(async () => {
    pair.folder = mkdtempSync(join(tmpdir(), "steadyio-pty-"));
    pair.a = join(pair.folder, "a");
    pair.b = join(pair.folder, "b");
    const socat = spawn("socat", [`pty,raw,echo=0,link=${pair.a}`, `pty,raw,echo=0,link=${pair.b}`]);
    const exited = once(socat, "exit");
    pair.unplug = () => (socat.kill(), exited);
    await until(() => existsSync(pair.a) && existsSync(pair.b));
  });
  afterEach(async () => {
    await pair.unplug();
    rmSync(pair.folder, { recursive: true, force: true });
  });
  return pair;
}
