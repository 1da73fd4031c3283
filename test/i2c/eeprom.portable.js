import { InvalidInput, NoAcknowledge, unwrap, WouldBlock, WriteZero } from "steadyio";
import { BusStuck } from "steadyio/hal";
import { Eeprom24Cxx, EepromNotWritten, EepromTimedOut } from "steadyio/i2c";
import { SimClock, SimEeprom24Cxx, SimI2cBus } from "steadyio/sim";
import { equal, equalBytes, near, throws } from "../support/assert.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { engine } from "../support/engine.js";

function setUp(size, pageSize, options = {}, maxTransfer = 300) {
  const clock = new SimClock();
  const bus = new SimI2cBus(clock, { maxTransfer });
  const chip = new SimEeprom24Cxx(clock, { size, pageSize });
  for (let i = 0; i < chip.addressCount; i++) bus.attach(0x50 + i, chip);
  const eeprom = new Eeprom24Cxx(bus, clock, Object.assign({ size }, options));
  function retry(action) {
    let result;
    while ((result = action()) === WouldBlock) clock.run(2);
    return result;
  }
  function move(method, buf) {
    let done = 0;
    const some = () => eeprom[method](buf, done);
    while (done < buf.length) done = unwrap(retry(some)) + done;
    return retry(() => eeprom.flush());
  }
  return { clock, bus, chip, eeprom, retry, move };
}

describe("Eeprom24Cxx", () => {
  it("writes and reads across page and block ends, on every size", () => {
    const random = seeded(24);
    const pageSizes = [8, 8, 16, 16, 16, 32, 32, 64, 64, 128, 256, 256];
    // Espruino's large arrays are too slow for the largest chips.
    pageSizes.slice(0, engine === "espruino" ? 6 : 12).forEach((pageSize, index) => {
      const size = 128 << index;
      const { chip, eeprom, move } = setUp(size, pageSize);
      const data = randomBytes(random, 2 * pageSize + 5);
      const at = size / 2 - pageSize - 3;
      eeprom.seek(at);
      equal(move("write", data), undefined);
      equal(chip.writeCycles, 4, "one cycle a page");
      equalBytes([chip.memory[at - 1], chip.memory[at + data.length]], [0xff, 0xff]);
      equalBytes(chip.memory.subarray(at, at + data.length), data, "size " + size);
      const back = new Uint8Array(data.length);
      equal(eeprom.seek(-data.length, "current"), at);
      move("read", back);
      equalBytes(back, data);
    });
  });

  it("splits a page that the bus cannot carry", () => {
    const { chip, eeprom, move } = setUp(4096, 32, {}, 16);
    const data = randomBytes(seeded(1), 40);
    equal(move("write", data), undefined);
    equalBytes(chip.memory.subarray(0, 40), data);
    eeprom.seek(0);
    equal(eeprom.read(data), 16);
  });

  it("gives WouldBlock for just as long as the chip is busy", () => {
    [true, false].forEach((verify) => {
      const { clock, chip, eeprom } = setUp(256, 8, { verify });
      const buf = new Uint8Array([1, 2]);
      equal(eeprom.write(buf), 2);
      const since = clock.now();
      equal(eeprom.write(buf), WouldBlock);
      equal(eeprom.read(buf), WouldBlock);
      equal(eeprom.read(buf, 0, 0), 0);
      equal(eeprom.seek(0, "current"), 2);
      while (eeprom.flush() === WouldBlock);
      near(clock.now() - since, 5.3, 0.3);
      equal(chip.writeCycles, 1);
    });
  });

  it("ends at the end of the chip, and does not wrap", () => {
    const { chip, eeprom, retry } = setUp(128, 8);
    const buf = new Uint8Array(4);
    equal(eeprom.seek(-1, "end"), 127);
    equal(eeprom.write(buf), 1);
    equal(
      retry(() => eeprom.write(buf)),
      WriteZero,
    );
    equal(eeprom.read(buf), 0);
    equal(chip.memory[0], 0xff);
    equal(eeprom.seek(-1), InvalidInput);
    eeprom.seek(126);
    equal(eeprom.read(buf), 2);
  });

  it("reports a write that protection or a wrong page size spoilt", () => {
    const locked = setUp(256, 8);
    locked.chip.writeProtected = true;
    equal(locked.move("write", new Uint8Array(2)), EepromNotWritten);
    equal(locked.eeprom.flush(), undefined);
    equal(setUp(256, 8, { pageSize: 16 }).move("write", randomBytes(seeded(2), 16)), EepromNotWritten);
  });

  it("tells a missing chip, an endless write and a stuck bus apart", () => {
    const { clock, bus, chip, eeprom, move, retry } = setUp(256, 8);
    const buf = new Uint8Array(1);
    eeprom.write(buf);
    bus.stuck = true;
    equal(
      retry(() => eeprom.flush()),
      BusStuck,
    );
    bus.stuck = false;
    chip.writeMs = Infinity;
    const since = clock.now();
    equal(move("write", buf), EepromTimedOut);
    near(clock.now() - since, 26.5, 1.5);
    bus.detach(0x50);
    equal(eeprom.write(buf), NoAcknowledge);
    equal(eeprom.read(buf), NoAcknowledge);
    equal(eeprom.seek(0, "current"), 2);
  });

  it("refuses options that fit no chip", () => {
    throws(() => setUp(256, 8, { size: 32 }), "in bytes");
    throws(() => setUp(256, 8, { pageSize: 12 }), "power of two");
    throws(() => setUp(2048, 16, { address: 0x52 }), "multiple of 8");
  });
});
