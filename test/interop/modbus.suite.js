// Our Modbus against libmodbus, as mbpoll's client and as a server, over pseudo-terminals.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { unwrap } from "steadyio";
import { BROADCAST, IllegalAddress, ModbusClient, ModbusServer, NoResponse } from "steadyio/modbus";
import { NodeClock, openSerialPort } from "steadyio/node";
import { Uart } from "steadyio/uart";
import { root } from "../../tools/files.js";
import { needsProgram, start, temporaryFiles } from "../hil/tools.js";
import { useTerminalPair } from "../node/terminals.js";
import { skipBecause } from "../support/skip.js";

const SERVER = 17;
const counting = (Kind, length, valueAt) => Kind.from({ length }, (_, i) => valueAt(i));

/** Gives `use` the station that `make` puts on the terminal, and closes both afterwards. */
async function onTerminal(path, make, use) {
  const port = unwrap(await openSerialPort(path));
  const uart = new Uart(port);
  const station = make(uart, new NodeClock());
  try {
    await use(station);
  } finally {
    station.close();
    uart.close();
    await port.closed;
  }
}

describe("mbpoll against ModbusServer", () => {
  needsProgram("mbpoll", "-V");
  const pair = useTerminalPair();

  /** Returns the values that it read, or its complaint. */
  async function mbpoll(options, values = [], server = SERVER) {
    const line = `-m rtu -b 115200 -P none -0 -1 -q -o 5 -a ${server} ${options}`.split(" ");
    const { status, stdout, stderr } = await start("mbpoll", [...line, pair.b, ...values.map(String)]).ended;
    return status
      ? stdout + stderr
      : [...stdout.matchAll(/^\[\d+\]:\s+(\d+)/gm)].map(([, value]) => Number(value));
  }

  it("reads and writes every table, gets exceptions, and is not answered for another server", async () => {
    const losses = [];
    const tables = {
      coils: new Uint8Array(200),
      discreteInputs: counting(Uint8Array, 200, (i) => i % 3 === 0),
      holdingRegisters: new Uint16Array(200),
      inputRegisters: counting(Uint16Array, 200, (i) => i * 257),
    };
    const options = { address: SERVER, onLoss: (error) => losses.push(error), ...tables };
    await onTerminal(
      pair.a,
      (uart, clock) => new ModbusServer(uart, clock, options),
      async (server) => {
        const words = counting(Array, 123, (i) => 65535 - i * 500);
        const bits = counting(Array, 21, (i) => (i * i) % 3);
        assert.deepEqual(await mbpoll("-t 1 -r 5 -c 125"), [...tables.discreteInputs.subarray(5, 130)]);
        assert.deepEqual(await mbpoll("-t 3 -r 75 -c 125"), [...tables.inputRegisters.subarray(75)]);
        assert.deepEqual([await mbpoll("-t 0 -r 3", bits), await mbpoll("-t 0 -r 24", [1])], [[], []]);
        assert.deepEqual([await mbpoll("-t 4 -r 9", words), await mbpoll("-t 4 -r 132", [7])], [[], []]);
        assert.deepEqual([...tables.holdingRegisters.subarray(9, 133)], [...words, 7]);
        assert.deepEqual(await mbpoll("-t 0 -r 3 -c 22"), [...bits, 1]);
        assert.deepEqual(await mbpoll("-t 4 -r 9 -c 124"), [...words, 7]);
        assert.match(await mbpoll("-t 4 -r 199 -c 2"), /Illegal data address/);
        assert.match(await mbpoll("-t 4 -r 0 -o 0.2", [], 5), /timed out/);
        assert.deepEqual(await mbpoll("-t 3 -r 1"), [257]);
        assert.deepEqual([server.requests, server.exceptions, server.otherFrames, losses], [10, 1, 1, []]);
      },
    );
  });
});

describe("ModbusClient against libmodbus", () => {
  needsProgram("gcc", "--version");
  const file = temporaryFiles();
  const pair = useTerminalPair();

  before(function () {
    if (!existsSync("/usr/include/modbus/modbus.h"))
      skipBecause(this, "libmodbus-dev is not installed", { installable: true });
    const source = "test/interop/modbus-server.c";
    execFileSync("gcc", ["-Wall", "-Werror", "-o", file("server"), source, "-lmodbus"], { cwd: root });
  });

  async function withServer(options, use) {
    const server = start(file("server"), [pair.b]);
    try {
      await server.printed(/ready/);
      await onTerminal(
        pair.a,
        (uart, clock) => new ModbusClient(uart, clock, options),
        (client) =>
          use((name, ...args) => new Promise((resolve) => unwrap(client[name](...args, resolve))), client),
      );
    } finally {
      await server.stop();
    }
  }

  it("uses every function at its largest, broadcasts, and gets an exception", () =>
    withServer({ timeoutMs: 5000, retries: 0 }, async (request, client) => {
      const succeed = async (name, ...args) =>
        assert.equal(await request(name, SERVER, ...args), undefined, name);
      const [bits, words] = [new Uint8Array(2000), new Uint16Array(125)];
      await succeed("readDiscreteInputs", 0, 2000, bits);
      assert.deepEqual(
        bits,
        counting(Uint8Array, 2000, (i) => i % 3 === 0),
      );
      await succeed("readInputRegisters", 3, 125, words);
      assert.deepEqual(
        words,
        counting(Uint16Array, 125, (i) => (i + 3) * 257),
      );

      const [someBits, someWords] = [bits.slice(0, 1968), words.slice(0, 123)];
      await succeed("writeCoils", 1, 1968, someBits);
      await succeed("writeCoil", 1999, true);
      await succeed("readCoils", 0, 2000, bits);
      assert.deepEqual([...bits], [0, ...someBits, ...Array(30).fill(0), 1]);
      await succeed("writeRegisters", 1, 123, someWords);
      await succeed("writeRegister", 0, 0xbeef);
      assert.equal(await request("writeRegister", BROADCAST, 124, 5), undefined);
      await succeed("readHoldingRegisters", 0, 125, words);
      assert.deepEqual([...words], [0xbeef, ...someWords, 5]);
      await succeed("readWriteRegisters", 0, 125, words, 4, 121, someWords);
      assert.deepEqual([...words], [0xbeef, ...someWords.subarray(0, 3), ...someWords.subarray(0, 121)]);

      assert.equal(await request("readCoils", SERVER, 1999, 2, bits), IllegalAddress);
      assert.deepEqual([client.badFrames, client.strayFrames], [0, 0]);
    }));

  it("repeats a request that no server answers, and then gives up", () =>
    withServer({ timeoutMs: 50, retries: 1 }, async (request, client) => {
      assert.equal(await request("writeCoil", 5, 0, true), NoResponse);
      assert.equal(client.repeats, 1);
    }));
});
