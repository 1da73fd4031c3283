import { NoAcknowledge, WouldBlock } from "steadyio";
import { Registers, Tmp102 } from "steadyio/i2c";
import { SimClock, SimI2cBus, SimTmp102 } from "steadyio/sim";
import { equal, near, throws } from "../support/assert.js";

function setUp(address = 0x48) {
  const clock = new SimClock();
  const bus = new SimI2cBus(clock);
  const chip = new SimTmp102(clock);
  bus.attach(address, chip);
  return { clock, bus, chip, sensor: new Tmp102(bus, { address }), raw: new Registers(bus.device(address)) };
}

describe("Tmp102", () => {
  it("reads the 12-bit format on both sides of zero", () => {
    const { chip, sensor, raw } = setUp();
    [
      [127.9375, 0x7ff0],
      [25, 0x1900],
      [0.25, 0x0040],
      [0, 0],
      [-0.0625, 0xfff0],
      [-25, 0xe700],
      [-55, 0xc900],
    ].forEach((row) => {
      chip.celsius = row[0];
      equal(raw.readUint16(0), row[1]);
      near(sensor.readCelsius(), row[0], 1e-9);
    });
  });

  it("saturates at 128 degrees unless in extended mode", () => {
    const { chip, sensor, raw } = setUp(0x4b);
    chip.celsius = 150;
    near(sensor.readCelsius(), 127.9375, 1e-9);
    equal(sensor.setExtendedMode(true), undefined);
    equal(raw.readUint16(0), 0x4b01);
    equal(sensor.readCelsius(), 150);
    chip.celsius = -25;
    equal(raw.readUint16(0), 0xf381);
    equal(sensor.readCelsius(), -25);
  });

  it("changes the rate and nothing else", () => {
    const { sensor, raw } = setUp();
    equal(raw.readUint16(1), 0x60a0);
    sensor.setConversionRate(0.25);
    equal(raw.readUint16(1), 0x6020);
    throws(() => sensor.setConversionRate(2), "0.25, 1, 4 or 8");
  });

  it("holds its last result while asleep, and converts once on request", () => {
    const { clock, chip, sensor } = setUp();
    sensor.sleep();
    chip.celsius = -3;
    equal(sensor.readCelsius(), 21.5);
    equal(sensor.startConversion(), undefined);
    equal(sensor.poll(), WouldBlock);
    clock.run(35);
    equal(sensor.poll(), undefined);
    chip.celsius = 9;
    equal(sensor.readCelsius(), -3);
    sensor.setConversionRate(8);
    clock.run(35);
    equal(sensor.readCelsius(), -3, "changing a setting starts no conversion");
    sensor.wake();
    equal(sensor.readCelsius(), 9);
  });

  it("alerts with hysteresis, in either mode and polarity", () => {
    [false, true].forEach((extended) => {
      const { chip, sensor, raw } = setUp();
      sensor.setExtendedMode(extended);
      raw.updateBits(1, 0x0400, extended ? 0x0400 : 0, 16);
      equal(sensor.setAlertLimits(-10, 30.5), undefined);
      [30, 30.5, -10, -10.0625].forEach((celsius, step) => {
        chip.celsius = celsius;
        equal(sensor.readAlert(), step === 1 || step === 2, "at " + celsius);
      });
    });
  });

  it("refuses limits that are out of order or range, and writes neither", () => {
    const { sensor, raw } = setUp();
    throws(() => sensor.setAlertLimits(30, 20), "in order");
    throws(() => sensor.setAlertLimits(0, 128), "below 128");
    throws(() => sensor.setAlertLimits(NaN, 20));
    equal(raw.readUint16(2), 0x4b00);
  });

  it("reports a missing sensor from every call", () => {
    const { bus, sensor } = setUp();
    bus.detach(0x48);
    ["readCelsius", "readAlert", "sleep", "wake", "startConversion", "poll", "setExtendedMode"].forEach(
      (name) => equal(sensor[name](), NoAcknowledge, name),
    );
    equal(sensor.setAlertLimits(0, 1), NoAcknowledge);
    throws(() => new Tmp102(bus, { address: 0x90 }), "address");
  });
});
