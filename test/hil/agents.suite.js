// The same tests against each agent, through serialport and a real pseudo-terminal.
import assert from "node:assert/strict";
import { openPseudoTerminal } from "../../cli/hardware/pseudo-terminal.js";
import { espruinoCommand } from "../../tools/espruino/script.js";
import { xsCommand } from "../../tools/xs/script.js";
import { needsEspruino } from "../espruino/interpreter.js";
import { needsXsHost } from "../support/xs.js";
import { boardTests } from "./board-tests.js";
import { needsProgram, ownEnvironment, start, startCli } from "./tools.js";

/** CI machines stall. */
const PATIENT = { timeoutMs: 20000, connectTimeoutMs: 20000 };

describe("with no STEADYIO_PORT", () => {
  ownEnvironment();
  boardTests();
});

describe("the agent on Node, as `steadyio sim`", () => {
  let sim;
  ownEnvironment();
  needsProgram("socat", "-V");
  before(async () => {
    sim = startCli(["sim"]);
    [, process.env.STEADYIO_PORT] = await sim.printed(/^(.+)\n/);
  });
  boardTests(PATIENT);
  after(() => sim?.stop());
});

describe("the agent on XS, preloaded in an esp32/nodemcu's heap", () => {
  let agent, terminal;
  ownEnvironment();
  needsProgram("socat", "-V");
  needsXsHost();
  before(async () => {
    const { command, args } = await xsCommand(["test/xs/hil-agent.js"], { nodemcu: true });
    terminal = await openPseudoTerminal();
    agent = start(command, args);
    terminal.input.pipe(agent.child.stdin);
    agent.child.stdout.pipe(terminal.output);
    process.env.STEADYIO_PORT = terminal.path;
  });
  const board = boardTests(PATIENT);

  it("has allocated nothing in all of that", async () => {
    assert.equal(board.name, "xs");
    terminal.input.unpipe();
    agent.child.stdin.end();
    assert.match((await agent.ended).stdout, /allocated 0 slots and 0 chunk bytes\n$/);
  });

  after(async () => {
    await agent?.stop();
    terminal?.close();
  });
});

describe("the agent on Espruino, on a real Serial", () => {
  let agent;
  let terminals = [];
  ownEnvironment();
  needsEspruino();
  needsProgram("socat", "-V");
  before(async () => {
    const [near, far] = (terminals = await Promise.all([openPseudoTerminal(), openPseudoTerminal()]));
    near.input.pipe(far.output);
    far.input.pipe(near.output);
    const { command, args } = await espruinoCommand(["test/hil/espruino-agent.js"], {
      globals: { linkPath: far.path },
    });
    agent = start(command, args, { killSignal: "SIGKILL" });
    await agent.printed(/ready/);
    process.env.STEADYIO_PORT = near.path;
  });
  const board = boardTests(PATIENT);

  it("has thrown nothing in all of that", async () => {
    assert.equal(board.name, "espruino");
    assert.doesNotMatch((await agent.stop("SIGKILL")).stdout, /Uncaught/);
  });

  after(async () => {
    await agent?.stop("SIGKILL");
    for (const terminal of terminals) terminal.close();
  });
});
