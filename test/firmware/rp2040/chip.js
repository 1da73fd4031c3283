// A Raspberry Pi Pico at 125 MHz, on rp2040js. Its flash has no wait states.
import { readFileSync } from "node:fs";
import { GPIOPinState, RP2040 } from "rp2040js";
import { Processor } from "./processor.js";
import { SerialPort } from "./serial-port.js";

const FLASH_START = 0x10000000;
const FLASH_SIZE = 2 << 20;
const SECTOR_ERASE_MS = 45;
const PAGE_PROGRAM_MS = 0.4;
/** Peripherals, as rp2040js numbers them. */
const [RESETS, IO_BANK, UARTS] = [0x4000c, 0x40014, [0x40034, 0x40038]];
const FIRST_UART_RESET_BIT = 22;

/** Calls `after` with each write to a peripheral, once that has had its effect. */
function watchWrites(peripheral, after) {
  const write = peripheral.writeUint32.bind(peripheral);
  peripheral.writeUint32 = (offset, value) => {
    write(offset, value);
    after(offset, value);
  };
}

/** The `Machine` of board.js. */
class Pico {
  #mcu = new RP2040();
  #levels = [];
  #ports = [];

  constructor({ image, rom, symbols }, wires) {
    const mcu = this.#mcu;
    mcu.loadBootrom(new Uint32Array(Uint8Array.from(readFileSync(rom)).buffer));
    mcu.flash.set(image);
    mcu.core.PC = FLASH_START;
    this.flash = mcu.flash.subarray(0, FLASH_SIZE);
    this.processor = new Processor(mcu, symbols);
    this.#wirePinsAndUarts(wires);
    this.#wireSpi(wires);
    this.#wireI2c(wires);
    this.#wireFlash();
  }

  get now() {
    return this.#mcu.clock.nanos / 1e6;
  }

  get cycles() {
    return this.processor.cycles;
  }

  run(untilMs) {
    this.processor.run(untilMs);
  }

  send(port, characters, pauseMs) {
    this.#ports[port].send(characters, pauseMs);
  }

  unsent(port) {
    return this.#ports[port].unsent;
  }

  overflowed(port) {
    return this.#ports[port].uart.overflowed;
  }

  format(port) {
    return this.#ports[port].uart.format;
  }

  obeyRts(port, pin) {
    this.#ports[port].isHeld = () => this.#levels[pin] === 1;
  }

  loopBack(port) {
    this.#ports[port].loopsBack = true;
  }

  setPin(pin, level) {
    this.#mcu.gpio[pin].setInputValue(!!level);
    this.#pinsChanged();
  }

  countCalls(address) {
    let calls = 0;
    this.processor.onCall(address, () => calls++);
    return () => calls;
  }

  #pinsChanged() {
    for (const port of this.#ports) port.pinsChanged();
  }

  #wirePinsAndUarts(wires) {
    const { gpio, peripherals } = this.#mcu;
    const onPin = (pin, level) => {
      if (level === this.#levels[pin]) return;
      this.#levels[pin] = level;
      wires.onPin(pin, level);
      this.#pinsChanged();
    };
    for (const pin of gpio) pin.addListener((state) => state <= GPIOPinState.High && onPin(pin.index, state));
    this.#ports = UARTS.map((_, port) => new SerialPort(this.#mcu, port, { ...wires, onPin }));
    UARTS.forEach((address, port) => (peripherals[address] = this.#ports[port].uart));
    watchWrites(peripherals[IO_BANK], () => this.#pinsChanged());
    watchWrites(peripherals[RESETS], (offset, value) =>
      this.#ports.forEach(
        ({ uart }, port) => !offset && (value >> (FIRST_UART_RESET_BIT + port)) & 1 && uart.reset(),
      ),
    );
  }

  // The SDK waits for each SPI and I2C transfer, so here the processor stalls while a byte is on the wire.
  #wireSpi(wires) {
    const byte = new Uint8Array(1);
    for (const spi of this.#mcu.spi)
      spi.onTransmit = (sent) => {
        byte[0] = sent;
        this.#mcu.clock.tick(8e9 / spi.clockFrequency);
        wires.spiExchange(byte);
        spi.completeTransmit(byte[0]);
      };
  }

  #wireI2c(wires) {
    const mcu = this.#mcu;
    for (const i2c of mcu.i2c) {
      const afterByte = (result) => {
        mcu.clock.tick((9e9 * (i2c.sclLowPeriod + i2c.sclHighPeriod)) / mcu.clkSys);
        return result;
      };
      i2c.onConnect = (address) => i2c.completeConnect(afterByte(wires.i2cStart(address)));
      i2c.onWriteByte = (byte) => i2c.completeWrite(afterByte(wires.i2cWrite(byte)));
      i2c.onReadByte = () => i2c.completeRead(afterByte(wires.i2cRead()));
      i2c.onStop = () => {
        wires.i2cStop();
        i2c.completeStop();
      };
    }
  }

  /** rp2040js has no flash commands, so pico-sdk's functions that send them are replaced. */
  #wireFlash() {
    this.processor.replace("flash_do_cmd", () => 0);
    this.processor.replace("flash_range_erase", (offset, length) => {
      this.flash.fill(0xff, offset, offset + length);
      return (length / 4096) * SECTOR_ERASE_MS;
    });
    this.processor.replace("flash_range_program", (offset, source, length) => {
      for (let i = 0; i < length; i++) this.flash[offset + i] &= this.#mcu.readUint8(source + i);
      return (length / 256) * PAGE_PROGRAM_MS;
    });
  }
}

/** @type {import("../board.js").Chip} */
export const rp2040 = {
  name: "RP2040",
  platform: "pico",
  hz: 125e6,
  imagesVariable: "STEADYIO_RP2040_IMAGES",
  romVariable: "STEADYIO_RP2040_ROM",
  allocator: "_malloc_r",
  boot: (files, wires) => new Pico(files, wires),
};
