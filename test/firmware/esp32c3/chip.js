// Our model of an ESP32-C3 as a `Chip`. Its C is compiled into a Node addon on first use.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { root } from "../../../tools/files.js";

const SOURCES = join(root, "test/firmware/esp32c3");
const ADDON = join(root, "build/firmware/esp32c3.node");
const FLASH_SIZE = 4 << 20;
const PARITIES = ["none", "even", "odd"];

let model;

function loadModel() {
  const files = readdirSync(SOURCES).map((name) => join(SOURCES, name));
  const builtAt = statSync(ADDON, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (files.some((file) => statSync(file).mtimeMs > builtAt)) {
    const headers = join(dirname(process.execPath), "../include/node");
    const options = "-O2 -flto -fvisibility=hidden -fPIC -shared -Wall -Wextra -Werror".split(" ");
    const draft = `${ADDON}.${process.pid}`;
    mkdirSync(dirname(ADDON), { recursive: true });
    execFileSync("cc", [
      ...options,
      "-I",
      headers,
      ...files.filter((file) => file.endsWith(".c")),
      "-o",
      draft,
    ]);
    renameSync(draft, ADDON);
  }
  return createRequire(import.meta.url)(ADDON);
}

/** @implements {import("../board.js").Machine} */
class Esp32c3 {
  flash = new Uint8Array(FLASH_SIZE).fill(0xff);
  #chip;
  #wires;
  #symbols;

  constructor({ image, rom, symbols }, wires) {
    model ??= loadModel();
    this.flash.set(image);
    this.#chip = model.create(readFileSync(rom), this.flash);
    this.#wires = wires;
    this.#symbols = symbols;
  }

  get now() {
    return model.cpuState(this.#chip)[0];
  }

  get cycles() {
    return model.cpuState(this.#chip)[1];
  }

  /** The function that is running, and the one that it last returned to or will. */
  get place() {
    const [, , pc, returnAddress] = model.cpuState(this.#chip);
    return `${this.#nameAt(pc)}, from ${this.#nameAt(returnAddress)}`;
  }

  run(untilMs) {
    const failure = model.run(this.#chip, untilMs, this.#wires, this.#symbols.get("fxAbort"));
    if (failure) throw new Error(`the ESP32-C3 stopped at ${this.now} ms on ${failure}, in ${this.place}`);
  }

  send(port, characters, pauseMs) {
    model.sendCharacters(this.#chip, port, characters, pauseMs);
  }

  unsent(port) {
    return model.uartState(this.#chip, port)[0];
  }

  overflowed(port) {
    return model.uartState(this.#chip, port)[1];
  }

  format(port) {
    const [baud, dataBits, parity, stopBits] = model.uartState(this.#chip, port).slice(2);
    return { baud, dataBits, parity: PARITIES[parity], stopBits };
  }

  /** The pins that the GPIO matrix gives a UART. -1 is none. */
  pinsOf(port) {
    const [receive, transmit] = model.uartState(this.#chip, port).slice(-2);
    return { receive, transmit };
  }

  obeyRts(port, pin) {
    model.obeyRts(this.#chip, port, pin);
  }

  loopBack(port) {
    model.loopBack(this.#chip, port);
  }

  setPin(pin, level) {
    model.setPin(this.#chip, pin, level);
  }

  countCalls(address) {
    const before = model.callsOf(this.#chip, address);
    return () => model.callsOf(this.#chip, address) - before;
  }

  #nameAt(address) {
    let nearest = ["nothing", 0];
    for (const symbol of this.#symbols) if (symbol[1] <= address && symbol[1] > nearest[1]) nearest = symbol;
    return `${nearest[0]} (0x${address.toString(16)})`;
  }
}

/** @type {import("../board.js").Chip} */
export const esp32c3 = {
  name: "ESP32-C3",
  platform: "esp32/esp32c3",
  hz: 160e6,
  imagesVariable: "STEADYIO_C3_IMAGES",
  romVariable: "STEADYIO_C3_ROM",
  allocator: "heap_caps_aligned_alloc_base",
  boot: (files, wires) => new Esp32c3(files, wires),
};
