import { Command } from "commander";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { addHardwareCommands } from "../../cli/hardware/index.js";
import { root } from "../../tools/files.js";
import { skipBecause } from "../support/skip.js";

/** Skips the enclosing suite unless a program from Debian is installed. */
export function needsProgram(name, versionFlag) {
  before(function () {
    if (spawnSync(name, [versionFlag]).error)
      skipBecause(this, `${name} is not installed`, { installable: true });
  });
}

/** Gives a function that names files in a folder, which lasts as long as the enclosing suite. */
export function temporaryFiles() {
  let folder;
  after(() => folder && rmSync(folder, { recursive: true, force: true }));
  return (name) => join((folder ??= mkdtempSync(join(tmpdir(), "steadyio-hil-"))), name);
}

/** Keeps the enclosing suite away from any real board that the environment names, and restores that afterwards. */
export function ownEnvironment() {
  const saved = {};
  before(() => {
    for (const name of ["STEADYIO_PORT", "STEADYIO_BAUD"]) {
      saved[name] = process.env[name];
      delete process.env[name];
    }
  });
  after(() => {
    for (const [name, value] of Object.entries(saved))
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
  });
}

/** Starts a program. `output` collects what it prints, and `ended` gives that with its status. */
export function start(command, args, options) {
  const child = spawn(command, args, { cwd: root, timeout: 300000, ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (output[name] += chunk));
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  return {
    child,
    ended,
    /** Waits until standard output matches. */
    async printed(pattern) {
      while (!pattern.test(output.stdout))
        if (!Array.isArray(await Promise.race([once(child.stdout, "data"), ended])))
          throw new Error(`${command} ended early:\n${output.stdout}${output.stderr}`);
      return pattern.exec(output.stdout);
    },
    stop(signal) {
      child.kill(signal);
      return ended;
    },
  };
}

/** Starts the `steadyio` command. */
export function startCli(args, options) {
  return start(process.execPath, ["--import", "tsx", "cli/main.ts", ...args], options);
}

/** Runs a command in this process, which spares a second of start-up, and reports as cli/main.ts does. */
export async function runCli(args, addCommands = addHardwareCommands) {
  const result = { status: 0, stdout: "", stderr: "" };
  const program = new Command().exitOverride().configureOutput({ writeErr() {} });
  addCommands(program);
  const { log, error } = console;
  console.log = (line) => (result.stdout += `${line}\n`);
  console.error = (line) => (result.stderr += `${line}\n`);
  try {
    await program.parseAsync(args, { from: "user" });
    result.status = process.exitCode ?? 0;
  } catch (failure) {
    console.error(failure.message);
    result.status = 1;
  } finally {
    Object.assign(console, { log, error });
    process.exitCode = undefined;
  }
  return result;
}
