import type { BusError } from "../../src/hal/bus-error.js";
import { SpiDevice } from "../../src/hal/spi.js";
import { answerOf, copyOf, type Tap, tapRead } from "./tap.js";

type Result = undefined | BusError;

const nothing = (): undefined => undefined;

/** An SPI chip whose transactions go through `tap`. It extends the class because drivers ask for that type. */
export class TracedSpi extends SpiDevice {
  private readonly unit: string;
  private readonly tap: Tap<SpiDevice>;

  constructor(unit: string, tap: Tap<SpiDevice>, close: () => void) {
    super({ write: nothing, read: nothing, transfer: nothing, close: nothing }, { write: nothing, close });
    this.unit = unit;
    this.tap = tap;
  }

  override write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): Result {
    return this.writeWrite(buf, 0, buf, offset, length);
  }

  override transfer(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): Result {
    const call = { unit: this.unit, op: "spi.transfer", send: copyOf(buf, offset, length) } as const;
    return tapRead(this.tap, call, buf, offset, length, (real) => real.transfer(buf, offset, length))
      .error as Result;
  }

  override writeRead(
    command: Uint8Array,
    commandLength: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): Result {
    const call = {
      unit: this.unit,
      op: "spi.writeRead",
      send: copyOf(command, 0, commandLength),
      length,
    } as const;
    return tapRead(this.tap, call, buf, offset, length, (real) =>
      real.writeRead(command, commandLength, buf, offset, length),
    ).error as Result;
  }

  override writeWrite(
    command: Uint8Array,
    commandLength: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): Result {
    // The wire does not show where the command ends, so the trace does not either.
    const send = new Uint8Array(
      Buffer.concat([copyOf(command, 0, commandLength), copyOf(buf, offset, length)]),
    );
    return this.tap({ unit: this.unit, op: "spi.write", send }, (real) =>
      answerOf(real.writeWrite(command, commandLength, buf, offset, length)),
    ).error as Result;
  }
}
