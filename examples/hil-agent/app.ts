// Firmware that lets tests on a PC drive this board. A platform's entry file opens the hardware and calls
// `startAgent`. To serve other peripherals, change the lists below.
import { type NorFlash, SpiNor } from "steadyio/flash";
import {
  type Clock,
  type I2cBus,
  type InputPin,
  type OutputPin,
  type SpiBus,
  SpiDevice,
  type UartPort,
} from "steadyio/hal";
import { HilAgent, type HilFlashOptions, type HilFlashRange, type HilPinOptions } from "steadyio/hil";
import { Uart } from "steadyio/uart";

/** The board's hardware. What is left out is not served, and the self-test skips it. */
export interface AgentHardware {
  /** The serial port to the PC. Nothing else may read from it. */
  readonly link: UartPort;
  readonly clock: Clock;
  /** What the board calls itself. */
  readonly name?: string;
  /** Served as "i2c". */
  readonly i2c?: I2cBus;
  /** The I2C devices that tests may read and write. By default 0x48 (a TMP102) and 0x50 (an EEPROM). */
  readonly i2cAddresses?: readonly number[];
  /** The bus of the two chip selects below. */
  readonly spi?: SpiBus;
  /** Selects any chip, served as "spi". */
  readonly spiSelect?: OutputPin;
  /** Selects a NOR flash chip, served as "flash". */
  readonly flashSelect?: OutputPin;
  /** What tests may reach of that chip. By default they may read and write all of it. */
  readonly flashRanges?: readonly HilFlashRange[];
  /** A part of the board's own flash that holds nothing else, served whole as "internal". */
  readonly internalFlash?: NorFlash;
  /** Served as the pin "out". */
  readonly output?: OutputPin;
  /** Served as the pin "in". */
  readonly input?: InputPin;
  /** A second serial port, served as "uart". */
  readonly uart?: UartPort;
}

const HARDWARE_KEYS =
  "link clock name i2c i2cAddresses spi spiSelect flashSelect flashRanges internalFlash output input uart";

/** @allocates */
function flashesOf(hardware: AgentHardware, flashDevice: SpiDevice | undefined): HilFlashOptions[] {
  const everything = [{ address: 0, length: 0xffffffff, writable: true }];
  const flashes: HilFlashOptions[] = [];
  if (flashDevice) {
    const chip = new SpiNor(flashDevice, hardware.clock);
    // Without a chip the agent still runs, and tells each client why the flash does not.
    const flash = chip.open() ?? chip;
    flashes.push({ name: "flash", flash, id: chip.jedecId, ranges: hardware.flashRanges ?? everything });
  }
  if (hardware.internalFlash)
    flashes.push({ name: "internal", flash: hardware.internalFlash, ranges: everything });
  return flashes;
}

/** Starts serving. From then on the agent runs in the event loop, and allocates nothing. @allocates */
export function startAgent(hardware: AgentHardware): HilAgent {
  const { i2c, spi, spiSelect, flashSelect, output, input, uart } = hardware;
  for (const key in hardware)
    if (HARDWARE_KEYS.split(" ").indexOf(key) < 0) throw new Error("unknown hardware: " + key);
  // Making a device releases its chip select, which must happen to both before the flash is first spoken to.
  const device = spi && spiSelect && new SpiDevice(spi, spiSelect);
  const flashDevice = spi && flashSelect && new SpiDevice(spi, flashSelect);
  const pins: HilPinOptions[] = [];
  if (output) pins.push({ name: "out", output });
  if (input) pins.push({ name: "in", input });
  return new HilAgent(hardware.link, {
    name: hardware.name,
    i2c: i2c && [{ name: "i2c", bus: i2c, addresses: hardware.i2cAddresses ?? [0x48, 0x50] }],
    spi: device && [{ name: "spi", device, witness: flashDevice }],
    flash: flashesOf(hardware, flashDevice),
    pins,
    uarts: uart && [{ name: "uart", uart: new Uart(uart, { receiveBuffer: 1024, transmitBuffer: 1024 }) }],
  });
}
