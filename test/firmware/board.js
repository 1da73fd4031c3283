// An emulated chip with its wiring: two serial lines, our simulated flash chip on SPI and our TMP102 on I2C.
// Tests see only this, so they run on every chip that supplies a `Chip`.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { SimFlashChip, SimTmp102 } from "../../targets/sim/index.js";
import { skipBecause } from "../support/skip.js";
import { Line } from "./line.js";

/**
 * @typedef {object} Chip
 * @property {string} name
 * @property {string} platform  What `mcconfig -p` takes. It selects the chip's pins in apps/pins.json.
 * @property {number} hz
 * @property {string} imagesVariable  Names a folder with `<app>.bin` and `<app>.sym` (the output of `nm`) for each app.
 * @property {string} romVariable  Names the boot ROM.
 * @property {string} allocator  The C function through which every C-heap allocation passes.
 * @property {(files: { image: Buffer, rom: string, symbols: Map<string, number> }, wires: Wires) => Machine} boot
 */

/**
 * What a machine calls as its firmware runs. Meanwhile its `now` is the time of the event.
 * @typedef {object} Wires
 * @property {(port: number, character: number) => void} onCharacter  Its last stop bit has left, or a BREAK has ended.
 * @property {(pin: number, level: number) => void} onPin  An output has changed, a UART's RTS included.
 * @property {(bytes: Uint8Array) => void} spiExchange  Replaces the bytes clocked out with those clocked in.
 * @property {(address: number) => boolean} i2cStart  A start or repeated start. Returns whether it is acknowledged.
 * @property {(byte: number) => boolean} i2cWrite
 * @property {() => number} i2cRead
 * @property {() => void} i2cStop
 */

/**
 * A running chip. A character is a byte, with any of line.js's flags.
 * @typedef {object} Machine
 * @property {number} now  Milliseconds since power-up.
 * @property {number} cycles  Those not spent idle, interrupts included.
 * @property {Uint8Array} flash  The chip's own.
 * @property {(untilMs: number) => void} run  Throws, with the place, if the firmware crashes or restarts.
 * @property {(port: number, characters: Uint16Array, pauseMs: number) => void} send  Queues them to arrive back to
 *   back, in the format that the UART is set to, `pauseMs` after those before them (or after now).
 * @property {(port: number) => number} unsent  How many of those are yet to arrive.
 * @property {(port: number) => number} overflowed  How many the UART's own FIFO had no room for.
 * @property {(port: number) => { baud: number, dataBits: number, parity: string, stopBits: number }} format
 * @property {(port: number, pin: number) => void} obeyRts  The sender begins no character while that pin is high.
 * @property {(port: number) => void} loopBack  What the UART sends also arrives at it.
 * @property {(pin: number, level: number) => void} setPin  Drives an input, a UART's CTS included.
 * @property {(address: number) => () => number} countCalls  Returns a count of the calls of a function from now on.
 */

export const NO_ALLOCATIONS = { c: 0, slots: 0, chunks: 0, collections: 0 };
const TMP102_ADDRESS = 0x48;
const PINS = JSON.parse(readFileSync(new URL("apps/pins.json", import.meta.url), "utf8")).platforms;

function readSymbols(file) {
  const rows = readFileSync(file, "utf8").matchAll(/^([0-9a-f]+) \w (\S+)$/gm);
  return new Map([...rows].map(([, address, name]) => [name, parseInt(address, 16)]));
}

/** Why `app` cannot be run on `chip` here, or undefined. */
export function imageUnavailable(chip, app) {
  const unset = [chip.imagesVariable, chip.romVariable].find((name) => !process.env[name]);
  if (unset) return `${unset} is not set`;
  const file = join(process.env[chip.imagesVariable], `${app}.bin`);
  return existsSync(file) ? undefined : `${file} does not exist`;
}

/** Skips the enclosing suite unless `app` can be run on `chip`. */
export function needsImage(chip, app) {
  before(function () {
    const reason = imageUnavailable(chip, app);
    if (reason) skipBecause(this, reason);
  });
}

export class Board {
  /** Every change of an output, as `{ pin, level, at }`. */
  pinChanges = [];
  /** What SPI bytes meet while the flash chip is not selected: by default, a line that is pulled up. */
  spiDevice = (bytes) => bytes.fill(0xff);
  #symbols;
  #jumpers = new Map();
  #flashSelected = false;
  #i2cChip;
  #i2cWritten = [];
  #i2cReply = new Uint8Array(256);
  #i2cReplied = 0;

  /** Powers up `chip` with `app`. `flashChip` has the options of a `SimFlashChip`, or is false for none. */
  constructor(chip, app, { flashChip = {} } = {}) {
    const path = join(process.env[chip.imagesVariable], app);
    const clock = { now: () => this.now };
    this.chip = chip;
    this.pins = PINS[chip.platform].config;
    this.#symbols = readSymbols(`${path}.sym`);
    /** @type {Machine} */
    this.machine = chip.boot(
      { image: readFileSync(`${path}.bin`), rom: process.env[chip.romVariable], symbols: this.#symbols },
      this.#wires(),
    );
    this.lines = [new Line(this, 0), new Line(this, 1)];
    /** The serial port to a PC, and the one to a device. */
    this.console = this.lines[this.pins.console.port];
    this.device = this.lines[this.pins.device.port];
    this.flashChip = flashChip ? new SimFlashChip(clock, flashChip) : undefined;
    this.tmp102 = new SimTmp102(clock);
    /** The `SimI2cChip` at each address. */
    this.i2cChips = new Map([[TMP102_ADDRESS, this.tmp102]]);
  }

  get now() {
    return this.machine.now;
  }

  run(ms) {
    this.machine.run(this.now + ms);
  }

  /** Runs until `condition` gives something, and returns that. Throws if it takes longer than `limitMs`. */
  runUntil(condition, limitMs = 2000, stepMs = 1) {
    const deadline = this.now + limitMs;
    for (;;) {
      const result = condition();
      if (result) return result;
      if (this.now >= deadline)
        throw new Error(
          `not within ${limitMs} ms: ${condition}\nthe console has: ${this.console.text.slice(-500)}`,
        );
      this.run(stepMs);
    }
  }

  /** Returns a count of the calls, from now on, of the firmware's C function `name`. */
  countCalls(name) {
    if (!this.#symbols.has(name)) throw new Error(`the image has no ${name}`);
    return this.machine.countCalls(this.#symbols.get(name));
  }

  /** Returns the counts, from now on, of all that takes memory or collects it. */
  countAllocations() {
    const names = {
      c: this.chip.allocator,
      slots: "fxNewSlot",
      chunks: "fxNewChunk",
      collections: "fxCollect",
    };
    const counts = Object.entries(names).map(([kind, name]) => [kind, this.countCalls(name)]);
    return () => Object.fromEntries(counts.map(([kind, count]) => [kind, count()]));
  }

  /** Wires an output to an input. */
  jumper(from, to) {
    this.#jumpers.set(from, to);
  }

  /** @returns {Wires} */
  #wires() {
    return {
      onCharacter: (port, character) => this.lines[port].record(character),
      onPin: (pin, level) => this.#onPin(pin, level),
      spiExchange: (bytes) =>
        this.#flashSelected ? this.flashChip.exchange(bytes, 0, bytes.length) : this.spiDevice(bytes),
      i2cStart: (address) => {
        this.#endI2cPhase();
        const chip = this.i2cChips.get(address);
        this.#i2cChip = chip?.start(address) ? chip : undefined;
        return !!this.#i2cChip;
      },
      i2cWrite: (byte) => !!this.#i2cChip && this.#i2cWritten.push(byte) > 0,
      i2cRead: () => this.#readI2c(),
      i2cStop: () => {
        this.#endI2cPhase();
        this.#i2cChip?.stop();
        this.#i2cChip = undefined;
      },
    };
  }

  #onPin(pin, level) {
    if (pin !== this.pins.flashSelect) this.pinChanges.push({ pin, level, at: this.now });
    else if (this.flashChip && this.#flashSelected === !!level) {
      this.#flashSelected = !level;
      if (level) this.flashChip.deselect();
      else this.flashChip.select();
    }
    if (this.#jumpers.has(pin)) this.machine.setPin(this.#jumpers.get(pin), level);
  }

  // A simulated chip takes and gives a whole phase at a time, where a controller moves single bytes.
  #readI2c() {
    if (!this.#i2cChip) return 0xff;
    const index = this.#i2cReplied++ % this.#i2cReply.length;
    if (!index) this.#i2cChip.read(this.#i2cReply, 0, this.#i2cReply.length);
    return this.#i2cReply[index];
  }

  #endI2cPhase() {
    const written = Uint8Array.from(this.#i2cWritten.splice(0));
    if (written.length) this.#i2cChip.write(written, 0, written.length);
    this.#i2cReplied = 0;
  }
}
