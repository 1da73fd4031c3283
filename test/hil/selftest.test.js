import assert from "node:assert/strict";
import { WouldBlock } from "steadyio";
import { NoFlashChip } from "steadyio/flash";
import { connect, selfTest, standardSimulation } from "steadyio/hil";
import { SimClock, SimNorFlash, SimPin } from "steadyio/sim";
import { connectInMemory } from "./in-memory.js";
import { ownEnvironment } from "./tools.js";

const GROUPS = ["link", "pins", "uart", "spi", "i2c", "flash"];
const flashRange = { address: 0x2000, length: 0x2000 };

/** Runs one group of checks on the standard board, after `alter` has changed it. */
async function resultsOf(group, alter, options = { flashRange }) {
  const simulate = (clock) => {
    const parts = standardSimulation(clock);
    parts.flash[0].flash = new SimNorFlash();
    alter(parts);
    return parts;
  };
  const board = await connect({ simulate });
  try {
    const results = await selfTest(board, { ...options, skip: GROUPS.filter((other) => other !== group) });
    return results.filter((result) => result.group === group);
  } finally {
    await board.close();
  }
}

/** Replaces a method. `wrapper` gets the real one first. */
function wrap(object, name, wrapper) {
  const real = object[name].bind(object);
  object[name] = (...args) => wrapper(real, ...args);
}

describe("the self-test", () => {
  ownEnvironment();

  function catches(fault, group, name, detail, alter) {
    it(`catches ${fault}`, async () => {
      const result = (await resultsOf(group, alter)).find((result) => result.name === name);
      assert.equal(result.status, "fail");
      assert.match(result.detail, detail);
    });
  }

  catches(
    "a missing jumper",
    "pins",
    "out drives in",
    /join the pins/,
    (parts) => (parts.pins[1].input = new SimPin(1)),
  );
  catches("a UART that loses the top bit", "uart", "loopback", /byte \d+ of .* TX and RX/, (parts) =>
    wrap(parts.uarts[0].uart, "write", (write, buf, ...range) =>
      write(
        buf.map((byte) => byte & 0x7f),
        ...range,
      ),
    ),
  );
  catches("an SPI driver that stops at its FIFO", "spi", "loopback", /byte 64 of 65/, (parts) =>
    wrap(
      parts.spi[0].device,
      "transfer",
      (transfer, buf, offset, length) => void buf.fill(0, offset + 64, offset + length),
    ),
  );
  catches("an SPI read that sends stale bytes", "spi", "loopback", /not 0xff/, (parts) =>
    wrap(parts.spi[0].device, "writeRead", () => undefined),
  );
  catches("an empty I2C bus", "i2c", "scan", /no device answers.*pull-ups/, (parts) =>
    parts.i2c[0].bus.detach(0x48),
  );
  catches("an I2C driver that hides a missing acknowledge", "i2c", "missing device", /succeeded/, (parts) =>
    wrap(parts.i2c[0].bus.device(0x50), "read", () => undefined),
  );
  catches("an I2C driver that does not write", "i2c", "TMP102", /byte 0 of 2/, (parts) =>
    wrap(parts.i2c[0].bus.device(0x48), "write", () => undefined),
  );
  catches(
    "a missing flash chip",
    "flash",
    "identify",
    /wiring/,
    (parts) => (parts.flash[0].flash = NoFlashChip),
  );
  catches(
    "a flash driver that ignores page ends",
    "flash",
    "program across a page end",
    /0x2100 holds 0xff/,
    (parts) =>
      wrap(parts.flash[0].flash, "program", (program, address, buf, offset, length) =>
        program(address, buf, offset, Math.min(length, 256 - (address % 256))),
      ),
  );
  catches("a flash driver that does not erase", "flash", "erase", /not 0xff/, (parts) =>
    wrap(parts.flash[0].flash, "startErase", () => undefined),
  );

  it("writes only the named range, and leaves that erased", async () => {
    const storage = new Uint8Array(0x8000).fill(0x55);
    const results = await resultsOf(
      "flash",
      (parts) => (parts.flash[0].flash = new SimNorFlash({ storage })),
    );
    assert.ok(results.every(({ status }) => status === "pass"));
    assert.deepEqual(storage, new Uint8Array(0x8000).fill(0x55).fill(0xff, 0x2000, 0x4000));
  });

  it("writes no flash unless a range is named, nor if it is not whole blocks", async () => {
    const flash = new SimNorFlash();
    const use = (parts) => (parts.flash[0].flash = flash);
    assert.deepEqual(
      (await resultsOf("flash", use, {})).map(({ status }) => status),
      ["pass", "pass", "skip", "skip", "skip"],
    );
    await assert.rejects(
      resultsOf("flash", use, { flashRange: { address: 0x2000, length: 100 } }),
      /multiples of 4096/,
    );
    assert.equal(flash.steps, 0);
  });

  it("puts the TMP102's limit back", async () => {
    const board = await connect();
    await selfTest(board, { skip: ["uart", "spi", "flash"] });
    assert.deepEqual([...(await board.i2c().writeRead(0x48, [3], 2))], [0x50, 0]);
    await assert.rejects(selfTest(board, { skip: ["usb"] }), /cannot skip "usb"/);
    await board.close();
  });

  it("skips what the agent does not serve", async () => {
    const { board } = await connectInMemory({ uarts: [{ name: "gps", uart: { read: () => WouldBlock } }] });
    const statuses = (await selfTest(board)).map(({ status }) => status);
    assert.deepEqual(statuses, ["pass", ...new Array(11).fill("skip")]);
  });

  it("stops once the link has failed, and does not blame the wiring", async () => {
    const { board, wire } = await connectInMemory(standardSimulation(new SimClock()));
    const results = await selfTest(board, { onResult: ({ group }) => group === "link" && wire.boot() });
    assert.match(results[1].detail, /has reset.*unknown$/);
    assert.ok(results.slice(2).every(({ detail }) => detail === "the link has failed"));
  });
});
