import type { NorFlash } from "../../src/flash/nor-flash.js";
import type { Clock } from "../../src/hal/clock.js";
import type { I2cBus } from "../../src/hal/i2c.js";
import type { InputPin, OutputPin } from "../../src/hal/pin.js";
import type { SpiDevice } from "../../src/hal/spi.js";
import { isUnitName } from "../../src/hil/units.js";
import { MAX_SIZE } from "../../src/io/check.js";
import type { Read, Write } from "../../src/io/traits/traits.js";
import type { TraceAnswer, TraceCall } from "../client/call.js";
import { quoted } from "../client/text.js";
import type { UnitInfo } from "../client/unit-info.js";
import type { Tap } from "./tap.js";
import { MAX_EVENTS, type Trace, type TraceEvent } from "./trace.js";
import { tracedFlash } from "./traced-flash.js";
import { tracedI2c } from "./traced-i2c.js";
import { tracedInput, tracedOutput } from "./traced-pins.js";
import { TracedSpi } from "./traced-spi.js";
import { tracedUart } from "./traced-uart.js";

/** How to set up a `TraceRecorder`. */
export interface TraceRecorderOptions {
  /** Gives the events their times. Real time by default. */
  readonly clock?: Pick<Clock, "now">;
}

/**
 * Wraps peripherals, and records what passes through the wrappers. Each takes a name of its own, of 1 to 32
 * letters, digits, `_` and `-`. An operation past the millionth throws.
 */
export class TraceRecorder {
  private readonly units: UnitInfo[] = [];
  /** In the order in which they began. A call that has no answer yet leaves a hole. */
  private readonly events: (TraceEvent | undefined)[] = [];
  private readonly clock: Pick<Clock, "now">;
  private readonly startedAt: number;

  constructor(options: TraceRecorderOptions = {}) {
    this.clock = options.clock ?? performance;
    this.startedAt = this.clock.now();
  }

  /** What has been recorded so far. */
  get trace(): Trace {
    return { units: structuredClone(this.units), events: this.events.filter((event) => event !== undefined) };
  }

  /** Wraps an I2C bus, with all of its devices. */
  i2c(name: string, bus: I2cBus): I2cBus {
    const info = this.declare({
      name,
      type: "i2c",
      maxTransfer: MAX_SIZE as number,
      addresses: [] as number[],
    });
    const open = (address: number): number => {
      const { maxTransfer } = bus.device(address);
      info.addresses.push(address);
      info.maxTransfer = Math.min(info.maxTransfer, maxTransfer);
      return maxTransfer;
    };
    return tracedI2c(name, this.tap(bus), open, () => bus.close());
  }

  /** Wraps one chip on an SPI bus. Each transaction is one event. */
  spi(name: string, device: SpiDevice): SpiDevice {
    this.declare({ name, type: "spi", maxTransfer: MAX_SIZE });
    return new TracedSpi(name, this.tap(device), () => device.close());
  }

  /** Wraps a flash above its driver. To see the commands on the wire, wrap its SPI device instead. */
  flash(name: string, flash: NorFlash): NorFlash {
    const { size, writeSize, eraseSize } = flash;
    const ranges = [{ address: 0, length: size, writable: true }];
    const info = this.declare({
      name,
      type: "flash",
      maxTransfer: MAX_SIZE,
      id: 0,
      size,
      writeSize,
      eraseSize,
      ranges,
    });
    return tracedFlash(info, this.tap(flash));
  }

  /** Wraps a pin that the program samples. */
  input(name: string, pin: InputPin): InputPin {
    this.declare({ name, type: "pin", input: true, output: false });
    return tracedInput(name, this.tap(pin), () => pin.close());
  }

  /** Wraps a pin that the program drives. */
  output(name: string, pin: OutputPin): OutputPin {
    this.declare({ name, type: "pin", input: false, output: true });
    return tracedOutput(name, this.tap(pin), () => pin.close());
  }

  /** Wraps a `Uart`, or any other stream. */
  uart(name: string, uart: Read & Write): Read & Write {
    this.declare({ name, type: "uart", maxTransfer: MAX_SIZE });
    return tracedUart(name, this.tap(uart));
  }

  /** @internal */
  declare<T extends UnitInfo>(unit: T): T {
    if (!isUnitName(unit.name))
      throw new Error(
        `a unit's name must be 1 to 32 letters, digits, _ and -, not ${quoted(String(unit.name))}`,
      );
    if (this.units.some(({ name }) => name === unit.name))
      throw new Error(`two units are named ${unit.name}`);
    this.units.push(unit);
    return unit;
  }

  /** Notes the time of a call, and returns the function that records it with its answer. @internal */
  begin(call: TraceCall): (answer: TraceAnswer) => TraceAnswer {
    if (this.events.length >= MAX_EVENTS) throw new Error(`a trace holds at most ${MAX_EVENTS} events`);
    const time = Math.round((this.clock.now() - this.startedAt) * 1000) / 1000;
    const index = this.events.push(undefined) - 1;
    return (answer) => {
      const { received, error } = answer;
      this.events[index] = {
        time,
        ...call,
        ...answer,
        ...(received && { received: received.slice() }),
        ...(error && {
          error: {
            kind: error.kind,
            message: error.message,
            ...(error.outcome && { outcome: error.outcome }),
          },
        }),
      };
      return answer;
    };
  }

  private tap<Real>(real: Real): Tap<Real> {
    return (call, perform) => this.begin(call)(perform(real));
  }
}
