// The example agent on simulated parts that are wired for the self-test. It runs on all three engines.
import { SimClock, SimFlashChip, SimI2cBus, SimPin, SimSpiBus, SimTmp102, SimUartPort } from "steadyio/sim";
import { startAgent } from "../../examples/hil-agent/app.js";

const nothing = () => {};

/** A serial port whose TX is joined to its RX. */
class LoopbackPort {
  constructor(clock) {
    this.port = new SimUartPort(clock);
  }

  listen(listener) {
    this.port.onTransmit = (buf, offset, length) => listener.received(buf, offset, length);
    this.port.listen(listener);
  }

  write(buf, offset, length) {
    return this.port.write(buf, offset, length);
  }

  close() {
    this.port.close();
  }
}

/** Starts the agent on `link`, and returns the clock for the caller to advance. */
export function startSimulatedAgent(link, name, flashStorage) {
  const clock = new SimClock();
  const i2c = new SimI2cBus(clock);
  i2c.attach(0x48, new SimTmp102(clock));
  const spi = new SimSpiBus(clock);
  const wire = new SimPin();
  flashStorage.fill(0xff);
  startAgent({
    link,
    clock,
    name,
    i2c,
    spi,
    spiSelect: spi.attach({ select: nothing, exchange: nothing, deselect: nothing }),
    flashSelect: spi.attach(new SimFlashChip(clock, { storage: flashStorage })),
    output: wire,
    input: wire,
    uart: new LoopbackPort(clock),
  });
  return clock;
}
