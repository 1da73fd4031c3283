import { SpiDevice, BusClosed, BusFailed } from "steadyio/hal";
import { SimClock, SimPin, SimSpiBus } from "steadyio/sim";
import { equal, equalBytes, near, throws } from "../support/assert.js";

/** A chip that answers each byte with the next number, and writes down what it saw. */
function attachChip(bus, log) {
  return bus.attach({
    select: () => log.push("["),
    deselect: () => log.push("]"),
    exchange: (buf, offset, length) => {
      for (let i = offset; i < offset + length; i++) log.push(buf[i]++);
    },
  });
}

describe("SpiDevice", () => {
  it("keeps the chip selected for one whole transaction", () => {
    const clock = new SimClock();
    const bus = new SimSpiBus(clock, { hz: 8000 });
    const log = [];
    const device = new SpiDevice(bus, attachChip(bus, log));
    const other = new SpiDevice(bus, attachChip(bus, []));
    const buf = new Uint8Array([1, 2, 3]);
    device.write(buf, 2);
    other.write(buf);
    device.writeWrite(buf, 1, buf, 1, 1);
    device.transfer(buf, 0, 1);
    device.writeRead(buf, 1, buf, 2);
    equal(log.join(" "), "[ 3 ] [ 1 2 ] [ 1 ] [ 2 255 ]");
    equalBytes(buf, [2, 2, 0]);
    near(clock.now(), bus.clockedBytes, 1e-9);
  });

  it("releases chip select when the bus fails or throws", () => {
    const select = new SimPin();
    const bus = { write: () => BusFailed, read: () => undefined };
    const device = new SpiDevice(bus, select);
    const buf = new Uint8Array(1);
    equal(device.writeRead(buf, 1, buf), BusFailed);
    equal(select.read(), 1);
    bus.write = () => {
      throw new Error("bug in the bus");
    };
    throws(() => device.write(buf), "bug in the bus");
    equal(select.read(), 1);
  });

  it("does not touch the bus for a bad range, or once closed", () => {
    const log = [];
    const bus = new SimSpiBus(new SimClock());
    const device = new SpiDevice(bus, attachChip(bus, log));
    throws(() => device.write(new Uint8Array(1), 0, 2), "range");
    throws(() => device.writeRead(new Uint8Array(1), 2, new Uint8Array(1)), "range");
    device.close();
    equal(device.write(new Uint8Array(1)), BusClosed);
    equal(log.length + bus.clockedBytes, 0);
  });
});
