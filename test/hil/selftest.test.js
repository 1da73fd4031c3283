import assert from "node:assert/strict";
import { NoAcknowledge, Overrun, WouldBlock } from "steadyio";
import { NoFlashChip, SpiNor } from "steadyio/flash";
import { connect, selfTest, standardSimulation } from "steadyio/hil";
import { SimClock, SimNorFlash, SimPin } from "steadyio/sim";
import { connectInMemory } from "./in-memory.js";
import { ownEnvironment } from "./tools.js";

const GROUPS = ["link", "pins", "uart", "spi", "i2c", "flash"];
const DURING_ERASE = "loopback during an erase";
const flashRange = { address: 0x2000, length: 0x2000 };

/** Runs one group of checks on the standard board, after `alter` has changed it. */
async function resultsOf(group, alter, options = { flashRange }) {
  const wired = group === "uart" && options.flashRange ? ["uart", "flash"] : [group];
  const simulate = (clock) => {
    const parts = standardSimulation(clock);
    parts.flash[0].flash = new SimNorFlash();
    alter(parts);
    return parts;
  };
  const board = await connect({ simulate });
  try {
    const results = await selfTest(board, {
      ...options,
      skip: GROUPS.filter((other) => !wired.includes(other)),
    });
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

  catches("a UART that loses bytes while the flash is busy", "uart", DURING_ERASE, /lost/, (parts) => {
    let overflowed = false;
    wrap(parts.uarts[0].uart, "write", (write, ...range) => {
      overflowed ||= parts.flash[0].flash.poll() === WouldBlock;
      return write(...range);
    });
    wrap(parts.uarts[0].uart, "read", (read, ...range) => (overflowed ? Overrun : read(...range)));
  });

  describe("fails each check whose driver does nothing", () => {
    const succeed = () => undefined;
    const [claimRange, claimFlashRange] = [(...args) => args[2], (...args) => args[3]];
    const driverOf = {
      output: (parts) => parts.pins[0].output,
      input: (parts) => parts.pins[1].input,
      uart: (parts) => parts.uarts[0].uart,
      spi: (parts) => parts.spi[0].device.bus,
      i2c: (parts) => parts.i2c[0].bus,
      tmp102: (parts) => parts.i2c[0].bus.device(0x48),
      absent: (parts) => parts.i2c[0].bus.device(0x50),
      flash: (parts) => parts.flash[0].flash,
    };
    const WRITING = ["read", "program across a page end", "fill and verify", "erase"];
    const covered = new Set();

    for (const [driver, method, stub, group, names, options] of [
      ["output", "write", succeed, "pins", ["out drives in"]],
      ["input", "read", () => 0, "pins", ["out drives in"]],
      ["uart", "write", () => 0, "uart", ["loopback", DURING_ERASE]],
      ["uart", "read", claimRange, "uart", ["loopback", DURING_ERASE]],
      ["flash", "startErase", succeed, "uart", [DURING_ERASE]],
      ["spi", "transfer", succeed, "spi", ["loopback"]],
      ["spi", "read", succeed, "spi", ["loopback"]],
      ["i2c", "probe", succeed, "i2c", ["scan", "missing device", "TMP102"]],
      ["i2c", "probe", () => NoAcknowledge, "i2c", ["scan", "missing device", "TMP102"]],
      ["absent", "read", succeed, "i2c", ["missing device"]],
      ["tmp102", "write", succeed, "i2c", ["TMP102"]],
      ["tmp102", "read", succeed, "i2c", ["TMP102"]],
      ["tmp102", "writeRead", succeed, "i2c", ["TMP102"]],
      ["flash", "read", claimFlashRange, "flash", WRITING],
      ["flash", "read", claimFlashRange, "flash", ["read"], {}],
      ["flash", "program", claimFlashRange, "flash", WRITING],
      ["flash", "startErase", succeed, "flash", WRITING.slice(1)],
    ]) {
      names.forEach((name) => covered.add(`${group} ${name}`));
      it(`${driver}.${method}: ${names.join(", ")}`, async () => {
        const results = await resultsOf(group, (parts) => (driverOf[driver](parts)[method] = stub), options);
        assert.deepEqual(
          results.filter(({ status }) => status === "fail").map(({ name }) => name),
          names,
        );
      });
    }

    covered.add("flash identify");
    it("the flash chip's bus: identify", async () => {
      const [identify] = await resultsOf("flash", (parts) => {
        const { witness } = parts.spi[0];
        witness.bus.transfer = succeed;
        const chip = new SpiNor(witness, new SimClock());
        parts.flash[0].flash = chip.open() ?? chip;
      });
      assert.equal(identify.status, "fail");
    });

    covered.add("link echo");
    it("the link: echo", async () => {
      const { board, wire } = await connectInMemory({}, { timeoutMs: 20 });
      wire.toAgent = () => undefined;
      assert.equal((await selfTest(board))[0].status, "fail");
    });

    it("and these are all the checks", async () => {
      const results = await selfTest((await connectInMemory({})).board);
      assert.deepEqual(new Set(results.map(({ group, name }) => `${group} ${name}`)), covered);
    });
  });

  it("skips, and does not pass, an SPI loopback that has no witness", async () => {
    const [{ status, detail }] = await resultsOf("spi", (parts) => (parts.spi[0].witness = undefined));
    assert.deepEqual([status, /witness/.test(detail)], ["skip", true]);
  });

  it("skips what an agent of the first release does not know, and fails nothing", async () => {
    const board = await connect();
    wrap(board.backend.session, "request", (request, fields) =>
      request([0x23, 0x52].includes(fields.operation) ? { operation: 0x5f } : fields),
    );
    const results = await selfTest(board, { flashRange: { address: 0, length: 0x1000 } });
    await board.close();
    const unknown = ["skip", "the agent does not know this operation: update it"];
    assert.deepEqual(
      results.filter(({ status }) => status !== "pass").map(({ status, detail }) => [status, detail]),
      [unknown, unknown],
    );
  });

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
    assert.deepEqual(statuses, ["pass", ...new Array(12).fill("skip")]);
  });

  it("stops once the link has failed, and does not blame the wiring", async () => {
    const { board, wire } = await connectInMemory(standardSimulation(new SimClock()));
    const results = await selfTest(board, { onResult: ({ group }) => group === "link" && wire.boot() });
    assert.match(results[1].detail, /has reset.*unknown$/);
    assert.ok(results.slice(2).every(({ detail }) => detail === "the link has failed"));
  });
});
