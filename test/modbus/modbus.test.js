import assert from "node:assert/strict";
import { ModbusClient, ModbusServer } from "steadyio/modbus";
import { SimCable, SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { seeded } from "../support/bytes.js";

/** A client, and a server whose registers hold their own address. */
function pair(settings, join, options) {
  const clock = new SimClock();
  const ports = [new SimUartPort(clock, settings), new SimUartPort(clock, settings)];
  const holdingRegisters = Uint16Array.from({ length: 400 }, (_, address) => address);
  const server = new ModbusServer(new Uart(ports[1]), clock, { address: 1, holdingRegisters, onLoss() {} });
  const client = new ModbusClient(new Uart(ports[0]), clock, options);
  join(...ports);
  function request(name, ...args) {
    let outcome;
    assert.equal(
      client[name](1, ...args, (error) => (outcome = error ?? "ok")),
      undefined,
    );
    while (client.busy) clock.run(10);
    return outcome;
  }
  return { server, client, request };
}

describe("Modbus on a simulated line", () => {
  it("carries the longest frames at any speed, with a timeout far below their time on the wire", () => {
    for (const baud of [300, 1200, 9600, 115200, 921600]) {
      const { server, request } = pair({ baud, parity: "even" }, (a, b) => new SimCable(a, b), {
        timeoutMs: 200,
        retries: 0,
      });
      const words = new Uint16Array(125).fill(7);
      assert.deepEqual(
        [request("writeRegisters", 0, 123, words), request("readHoldingRegisters", 1, 125, words)],
        ["ok", "ok"],
      );
      assert.deepEqual([words[121], words[124], server.badFrames], [7, 125, 0]);
    }
  });

  it("never gives a wrong value where frames are damaged, cut, dropped, split or late", () => {
    const random = seeded(4);
    const relay = (from, to) =>
      (from.onTransmit = (buf, offset, length) => {
        const bytes = buf.slice(offset, offset + length);
        const at = random(length);
        const fault = random(16);
        if (fault === 0) bytes[at] ^= 1 << random(8);
        if (fault === 1) to.play(Uint8Array.of(random(256)));
        if (fault === 2) to.playSilence(80);
        if (fault !== 3) to.play(bytes, 0, at);
        if (fault === 4) to.playSilence(16);
        if (fault !== 5) to.play(bytes, at);
      });
    const { client, request } = pair({}, (a, b) => (relay(a, b), relay(b, a)), { timeoutMs: 100 });
    const words = new Uint16Array(2);
    let failures = 0;
    for (let address = 0; address < 398; address++)
      if (request("readHoldingRegisters", address, 2, words) !== "ok") failures++;
      else assert.deepEqual([...words], [address, address + 1]);
    assert.ok(
      client.repeats > 100 && client.strayFrames > 0 && failures < 40,
      `${client.repeats} ${client.strayFrames} ${failures}`,
    );
  });
});
