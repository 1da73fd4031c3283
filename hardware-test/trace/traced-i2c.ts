import type { BusError } from "../../src/hal/bus-error.js";
import type { I2cBus, I2cDevice } from "../../src/hal/i2c.js";
import { checkInteger } from "../../src/io/check.js";
import { answerOf, copyOf, type Tap, tapRead } from "./tap.js";

type Result = undefined | BusError;

function tracedDevice(unit: string, tap: Tap<I2cBus>, address: number, maxTransfer: number): I2cDevice {
  const checked = (length: number): number => {
    checkInteger("length", length, 1, maxTransfer);
    return length;
  };
  return {
    address,
    maxTransfer,
    write: (buf, offset, length) =>
      tap({ unit, op: "i2c.write", address, send: copyOf(buf, offset, checked(length)) }, (bus) =>
        answerOf(bus.device(address).write(buf, offset, length)),
      ).error as Result,
    read: (buf, offset, length) =>
      tapRead(tap, { unit, op: "i2c.read", address, length }, buf, offset, checked(length), (bus) =>
        bus.device(address).read(buf, offset, length),
      ).error as Result,
    writeRead(command, commandLength, buf, offset, length) {
      const send = copyOf(command, 0, checked(commandLength));
      return tapRead(
        tap,
        { unit, op: "i2c.writeRead", address, send, length },
        buf,
        offset,
        checked(length),
        (bus) => bus.device(address).writeRead(command, commandLength, buf, offset, length),
      ).error as Result;
    },
  };
}

/** An I2C bus whose traffic goes through `tap`. `open` is told of each new device, and gives its `maxTransfer`. */
export function tracedI2c(
  unit: string,
  tap: Tap<I2cBus>,
  open: (address: number) => number,
  close: () => void,
): I2cBus {
  const devices: I2cDevice[] = [];
  return {
    device(address) {
      checkInteger("address", address, 0, 0x7f);
      return (devices[address] ??= tracedDevice(unit, tap, address, open(address)));
    },
    probe(address) {
      checkInteger("address", address, 0, 0x7f);
      return tap({ unit, op: "i2c.probe", address }, (bus) => answerOf(bus.probe(address))).error as Result;
    },
    close,
  };
}
