// Uses nothing of Node's, because the tests also run it on XS and Espruino.
import { SpiNor } from "../../src/flash/chip/spi-nor.js";
import { SpiDevice } from "../../src/hal/spi.js";
import type { HilAgentOptions } from "../../src/hil/agent.js";
import { Uart } from "../../src/uart/uart.js";
import type { SimClock } from "../../targets/sim/clock.js";
import { SimFlashChip } from "../../targets/sim/flash/chip.js";
import { SimI2cBus } from "../../targets/sim/i2c/bus.js";
import { SimTmp102 } from "../../targets/sim/i2c/tmp102.js";
import { SimPin } from "../../targets/sim/pin.js";
import { SimSpiBus } from "../../targets/sim/spi-bus.js";
import { SimUartPort } from "../../targets/sim/index.js";

const nothing = (): void => {};

/** How to vary the standard simulated board. */
export interface StandardSimulationOptions {
  /** The flash chip's content: a power of two of bytes, from 4 KiB. By default 1 MiB, erased. */
  readonly flash?: Uint8Array;
}

/**
 * The example agent's board with the self-test's wiring: a TMP102 at 0x48 on "i2c", a chip as "flash", and
 * loopbacks on "spi", on "uart" and from the pin "out" to the pin "in".
 */
export function standardSimulation(
  clock: SimClock,
  options: StandardSimulationOptions = {},
): HilAgentOptions {
  const i2c = new SimI2cBus(clock);
  i2c.attach(0x48, new SimTmp102(clock));

  const spi = new SimSpiBus(clock);
  const chip = new SpiDevice(spi, spi.attach(new SimFlashChip(clock, { storage: options.flash })));
  const flash = new SpiNor(chip, clock);
  const flashError = flash.open();
  const loopback = spi.attach({ select: nothing, exchange: nothing, deselect: nothing });

  const port = new SimUartPort(clock);
  const uart = new Uart(port, { receiveBuffer: 1024, transmitBuffer: 1024 });
  port.onTransmit = (buf, offset, length) => uart.received(buf, offset, length);

  const wire = new SimPin();
  return {
    i2c: [{ name: "i2c", bus: i2c, addresses: [0x48, 0x50] }],
    spi: [{ name: "spi", device: new SpiDevice(spi, loopback), witness: chip }],
    flash: [
      {
        name: "flash",
        flash: flashError ?? flash,
        id: flash.jedecId,
        ranges: [{ address: 0, length: flash.size, writable: true }],
      },
    ],
    pins: [
      { name: "out", output: wire },
      { name: "in", input: wire },
    ],
    uarts: [{ name: "uart", uart }],
  };
}
