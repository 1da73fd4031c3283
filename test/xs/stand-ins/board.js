// What the stand-ins share: a chip's pins, and the simulated parts that are wired to them.
import { SimClock, SimPin, SimSpiBus } from "steadyio/sim";
import { SerialLine } from "./serial-line.js";

const LAST_PIN = 39;
const MISSING_PINS = Object.freeze([24, 28, 29, 30, 31]);
export const FIRST_INPUT_ONLY_PIN = 34;

class Board {
  constructor(clock, chip) {
    this.clock = clock;
    /** Whose port of the SDK the stand-ins copy: "esp32", "esp32c3", "esp8266", "rp2040", "nrf52" or "zephyr". */
    this.chip = chip;
    /** Why a real board would have crashed or hung by now, which no script could catch. */
    this.crash = undefined;
    /** How often a driver has taken memory from the C heap. */
    this.heapAllocations = 0;
    /** The three UARTs, by port number. */
    this.lines = [new SerialLine(clock), new SerialLine(clock), new SerialLine(clock)];
    this.spi = new SimSpiBus(clock);
    /** The `I2cBus` that is on the wires. A test that uses I2C sets it. */
    this.i2c = undefined;
    /** A `SimPin` for each pin number that has been opened or wired. */
    this.pins = [];
    /** A `NorFlash` for each partition name. */
    this.partitions = {};
    /** What `Time.ticks` gives at time 0. */
    this.firstTick = 0;
    this.hasMicroseconds = true;
    this.usedPins = [];
    this.openI2c = [];
    /** Whether the last I2C transaction but probes was a read that failed. */
    this.i2cReadFailed = false;
    this.openSpi = [];
  }

  get isEsp32() {
    return this.chip === "esp32" || this.chip === "esp32c3";
  }

  pin(number) {
    return (this.pins[number] ??= new SimPin());
  }

  isFree(pin) {
    return pin <= LAST_PIN && !MISSING_PINS.includes(pin) && !this.usedPins.includes(pin);
  }

  /** Returns the pins that `options` has under `names`. Throws if one is not free. */
  freePins(options, names) {
    const pins = names.filter((name) => name in options).map((name) => integerOf(options[name]));
    if (!pins.every((pin) => this.isFree(pin))) throw new Error("in use");
    return pins;
  }

  claim(pins) {
    this.usedPins.push(...pins);
  }

  release(pins) {
    this.usedPins = this.usedPins.filter((pin) => !pins.includes(pin));
  }
}

export let board;

/** Starts a new board, with nothing open. */
export function powerOn(clock = new SimClock(), chip = "esp32") {
  return (board = new Board(clock, chip));
}

/** The SDK coerces anything to an integer, except undefined. */
export function integerOf(value) {
  if (value === undefined) throw new Error("invalid");
  return value | 0;
}

/** The SDK takes an ArrayBuffer or a view of bytes. Only a Uint8Array passes here without allocating. */
export function bytesOf(buffer) {
  if (buffer instanceof Uint8Array) return buffer;
  if (buffer instanceof ArrayBuffer) return new Uint8Array(buffer);
  throw new TypeError("invalid buffer");
}

/** What the SDK throws when an object is used after `close`. */
export function checkOpen(isOpen) {
  if (!isOpen) throw new SyntaxError("invalid host data");
}
