import { Registers } from "steadyio/i2c";
import { SimClock, SimI2cBus, SimRegisterChip } from "steadyio/sim";

export const ADDRESS = 0x5a;

/** `Registers` on a bus with one chip: a file of registers, unless another is given. */
export function registerRig(options = {}, chip = new SimRegisterChip(options)) {
  const clock = new SimClock();
  const bus = new SimI2cBus(clock);
  bus.attach(ADDRESS, chip);
  return { clock, bus, chip, memory: chip.memory, registers: new Registers(bus.device(ADDRESS), options) };
}

/** A chip that answers every read with `reply`, and keeps the last bytes written in `sent`. */
export function cannedChip(reply) {
  return {
    reply,
    sent: [],
    start: () => true,
    write(buf, offset, length) {
      this.sent = [];
      for (let i = 0; i < length; i++) this.sent.push(buf[offset + i]);
      return true;
    },
    read(buf, offset, length) {
      for (let i = 0; i < length; i++) buf[offset + i] = this.reply[i];
    },
    stop() {},
  };
}
