import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isError, unwrap, writeText } from "steadyio";
import { openFile } from "steadyio/node";
import { bundle } from "../../tools/bundle.js";
import { readText } from "../io/reading.js";
import { until, useTerminalPair } from "./terminals.js";

describe("a program on steadyio/node, in a folder with no packages", () => {
  let folder, program;
  before(async () => {
    folder = mkdtempSync(join(tmpdir(), "steadyio-stdio-"));
    program = join(folder, "program.mjs");
    writeFileSync(
      program,
      await bundle(["test/node/stdio-program.js"], {
        kernels: "node",
        platform: "node",
        format: "esm",
        external: ["serialport"],
      }),
    );
  });
  after(() => rmSync(folder, { recursive: true }));

  const run = (args, input) =>
    spawnSync(process.execPath, [program, ...args], { input, encoding: "utf8", timeout: 20000 });

  it("is told how to get serial ports", () => {
    assert.match(run(["serial"]).stdout, /npm install serialport/);
  });

  it("gets every line of a long piped script through a 16-byte ring", () => {
    assert.equal(
      run([], "a line of twenty-six bytes\n".repeat(500)).stdout,
      `terminal false\n${"26\n".repeat(500)}closed\n`,
    );
  });

  it("exits on close although its input stays open, and can still print", async () => {
    const child = spawn(process.execPath, [program], { timeout: 20000 });
    let output = "";
    child.stdout.on("data", (chunk) => (output += chunk));
    child.stdin.write("quit\n");
    assert.deepEqual(await once(child, "close"), [0, null]);
    assert.equal(output, "terminal false\nclosed\n");
  });

  it("is not kept alive by input that it never reads", () => {
    assert.equal(run(["idle"], "unread").status, 0);
  });

  describe("on a terminal", () => {
    const pair = useTerminalPair();

    it("gets Ctrl-C as a byte with no echo, and restores the terminal", async () => {
      const terminal = openSync(pair.a, constants.O_RDWR | constants.O_NOCTTY);
      spawnSync("stty", ["sane"], { stdio: [terminal] });
      const person = unwrap(openFile(pair.b, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK));
      const exited = once(
        spawn(process.execPath, [program], { stdio: [terminal, terminal, 2], timeout: 20000 }),
        "exit",
      );
      let screen = "";
      const shows = (text) =>
        until(() => {
          const more = readText(person);
          if (!isError(more)) screen += more.replaceAll("\r", "");
          return screen.includes(text);
        });
      await shows("terminal true\n");
      writeText(person, "a\x03b\rquit\r");
      await shows("restored true\n");
      assert.equal(screen, "terminal true\n3\nrestored true\n");
      assert.deepEqual(await exited, [0, null]);
      person.close();
      closeSync(terminal);
    });
  });
});
