// Rigs and loops that the flash tests share. They run on all three engines.
import { EndOfStream, unwrap, WouldBlock } from "steadyio";
import { Crc, CRC32 } from "steadyio/codec";
import { FlashLog, FlashLogReader, SpiNor } from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { SimClock, SimFlashChip, SimNorFlash, SimSpiBus } from "steadyio/sim";

/** A simulated chip, of 32 KiB unless told otherwise, and a driver that is not open yet. */
export function rig(chipOptions, driverOptions) {
  const clock = new SimClock();
  const bus = new SimSpiBus(clock);
  const chip = new SimFlashChip(clock, Object.assign({ size: 0x8000 }, chipOptions));
  const device = new SpiDevice(bus, bus.attach(chip));
  return { clock, bus, chip, device, flash: new SpiNor(device, clock, driverOptions) };
}

export function openRig(chipOptions, driverOptions) {
  const made = rig(chipOptions, driverOptions);
  unwrap(made.flash.open());
  return made;
}

/** Polls until the work is done or has failed, and lets time pass if there is a clock. */
export function finish(worker, clock) {
  for (let polls = 0; polls < 100000; polls++) {
    const result = worker.poll();
    if (result !== WouldBlock) return result;
    if (clock) clock.delay(15);
  }
  throw new Error("the work never ends");
}

export function erase(flash, clock, address, length) {
  return flash.startErase(address, length) || finish(flash, clock);
}

/** Repeats an append for as long as it would block. */
export function append(log, bytes, clock) {
  for (let tries = 0; tries < 100000; tries++) {
    const result = log.append(bytes);
    if (result !== WouldBlock) return result;
    if (clock) clock.delay(15);
  }
  throw new Error("the append never ends");
}

/** Repeats any call for as long as it would block. */
export function settled(call) {
  for (let calls = 0; calls < 1000; calls++) {
    const result = call();
    if (result !== WouldBlock) return result;
  }
  throw new Error("the call never ends");
}

/** Flash that begins with these bytes, in hex. */
export function flashWith(hex, options) {
  const flash = new SimNorFlash(options);
  for (let i = 0; i < hex.length / 2; i++) flash.storage[i] = parseInt(hex.substr(2 * i, 2), 16);
  return flash;
}

/** Changes a byte of the label at `address`, and makes its CRC right again. */
export function relabel(flash, address, index, value) {
  flash.storage[address + index] = value;
  const crc = new Crc(CRC32).update(flash.storage, address, 28).value;
  new DataView(flash.storage.buffer).setUint32(address + 28, crc, true);
}

export function mounted(flash, options) {
  const log = new FlashLog(flash, options);
  unwrap(log.mount());
  return log;
}

/** Record `number`, of 2 to 24 bytes. Some are filled with the bytes that flash finds special. */
export function record(number) {
  const bytes = new Uint8Array(2 + ((number * 7) % 23));
  bytes.fill([0xff, 0x00, (number * 37) & 0xff][number % 3]);
  bytes[0] = number & 0xff;
  bytes[1] = number >> 8;
  return bytes;
}

/** Appends the records from `from` to before `to`. */
export function appendRecords(log, from, to, clock) {
  for (let number = from; number < to; number++) unwrap(append(log, record(number), clock));
}

/** Reads to the end. Gives each record's number once its bytes are seen to be right, and each error in its place. */
export function drain(reader) {
  const found = [];
  for (let calls = 0; calls < 100000; calls++) {
    const length = reader.next();
    if (length === EndOfStream) return found;
    if (typeof length === "number") {
      const number = reader.frame[0] | (reader.frame[1] << 8);
      const expected = record(number);
      let same = length === expected.length;
      for (let i = 2; same && i < length; i++) same = reader.frame[i] === expected[i];
      if (!same) throw new Error("record " + number + " came back damaged");
      found.push(number);
    } else if (length !== WouldBlock) found.push(length);
  }
  throw new Error("the log never ends");
}

export function readAll(log) {
  return drain(new FlashLogReader(log));
}

/** The numbers from `from` to before `to`. */
export function range(from, to) {
  const numbers = [];
  for (let number = from; number < to; number++) numbers.push(number);
  return numbers;
}
