import { BusClosed, SpiDevice } from "steadyio/hal";
import { SimClock, SimPin, SimSpiBus } from "steadyio/sim";
import { equal } from "../support/assert.js";
import { allocatesNothing } from "../support/engine.js";

describe("SpiDevice", () => {
  allocatesNothing("each transaction, and a failing bus,", () => {
    const device = new SpiDevice(new SimSpiBus(new SimClock()), new SimPin());
    const closedBus = new SimSpiBus(new SimClock());
    const failing = new SpiDevice(closedBus, new SimPin());
    const buf = new Uint8Array(300);
    closedBus.close();
    return () => {
      equal(
        device.write(buf) ||
          device.transfer(buf) ||
          device.writeWrite(buf, 1, buf) ||
          device.writeRead(buf, 1, buf),
        undefined,
      );
      equal(failing.write(buf), BusClosed);
    };
  });
});
