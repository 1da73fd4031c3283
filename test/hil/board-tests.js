// One suite for every agent, written as a user would write it.
import assert from "node:assert/strict";
import { selfTest, useBoard } from "steadyio/hil";
import { randomBytes, seeded } from "../support/bytes.js";

const TMP102 = 0x48;

/** Declares the tests, against the board on STEADYIO_PORT or else the simulator. */
export function boardTests(options) {
  const board = useBoard(options);
  const random = seeded(7);

  it("lists the example's peripherals", () => {
    const units = board.units.map(({ type, name }) => `${type} ${name}`);
    assert.deepEqual(units, ["i2c i2c", "spi spi", "flash flash", "pin out", "pin in", "uart uart"]);
    assert.deepEqual(board.i2c().info.addresses, [0x48, 0x50]);
    assert.equal(board.source, process.env.STEADYIO_PORT ? "port" : "simulator");
  });

  it("reads and writes an I2C sensor", async () => {
    assert.deepEqual([...(await board.i2c().writeRead(TMP102, [0], 2))], [21, 0x80]);
    await board.i2c().write(TMP102, [2, 0x12, 0x30]);
    assert.deepEqual([...(await board.i2c().read(TMP102, 2))], [0x12, 0x30]);
  });

  it("tells a missing I2C device from one that the agent does not serve", async () => {
    assert.equal(await board.i2c().probe(0x50), false);
    await assert.rejects(board.i2c().read(0x50, 1), {
      kind: "NoAcknowledge",
      outcome: "failed",
      message: /at 0x50: .*pull-ups/,
    });
    await assert.rejects(board.i2c().read(0x51, 1), { kind: "PermissionDenied", outcome: "not-run" });
  });

  it("keeps overlapping SPI transfers apart", async () => {
    const sent = [1, 2, 100, 272].map((length) => randomBytes(random, length));
    assert.deepEqual(await Promise.all(sent.map((bytes) => board.spi().transfer(bytes))), sent);
  });

  it("erases, programs and reads flash across pages", async () => {
    const flash = board.flash();
    const data = randomBytes(random, 700);
    await flash.erase(0x1000, 0x1000);
    await flash.program(0x10f3, data);
    assert.deepEqual([...(await flash.read(0x10f2, 702))], [0xff, ...data, 0xff]);
    await flash.erase(0x1000, 0x1000);
    await assert.rejects(flash.verify(0x10f3, data), { kind: "InvalidData", message: /0x10f3 holds 0xff/ });
  });

  it("drives and samples pins", async () => {
    await board.pin("out").write(1);
    assert.equal(await board.pin("in").read(), 1);
    await assert.rejects(board.pin("in").write(0), { kind: "PermissionDenied" });
  });

  it("sends lines on the second UART, and waits for one", async () => {
    await board.uart().sendLine("booting");
    await board.uart().sendLine("temperature 21.5 °C");
    assert.equal(await board.uart().expect(/^temperature/, { timeoutMs: 20000 }), "temperature 21.5 °C");
    await assert.rejects(board.uart().expect("booting", { timeoutMs: 20 }), { kind: "TimedOut" });
  });

  it("passes the self-test", async () => {
    const results = await selfTest(board, { flashRange: { address: 0x2000, length: 0x1000 } });
    assert.deepEqual(
      results.filter(({ status }) => status !== "pass"),
      [],
    );
    assert.equal(results.length, 13);
  });

  return board;
}
