import { checkLine, type LineSettings } from "../../src/hal/line-settings.js";
import { checkInteger } from "../../src/io/check.js";
import { board } from "./board.js";
import { releasePins } from "./pins.js";

/**
 * How to set up an `EspruinoUartPort`. It honours `baud`, 7 or 8 `dataBits`, `parity` and `stopBits`. Give a device
 * that has no setup, such as `USB`, `Bluetooth` or a loopback, no option but `isTerminal`.
 */
export interface EspruinoUartPortOptions extends LineSettings<Pin> {
  readonly tx?: Pin;
  readonly rx?: Pin;
  /** Espruino's name for `dataBits`. */
  readonly bytesize?: 7 | 8;
  /** Espruino's name for `stopBits`. */
  readonly stopbits?: 1 | 2;
  /** Whether framing and parity errors are reported. An ESP32 cannot. */
  readonly errors?: boolean;
  /** The device file, on the Linux build. */
  readonly path?: string;
  /** Whether a person types at the other end. */
  readonly isTerminal?: boolean;
}

/** Sets `serial` up, and returns how many bytes the wire carries in a second. Throws, leaving no pin taken, if it cannot. */
export function setUpSerial(serial: Serial, options: EspruinoUartPortOptions): number {
  const settings = Object.assign({ dataBits: options.bytesize, stopBits: options.stopbits }, options);
  const line = checkLine(settings, ["dataBits", "parity", "stopBits"]);
  checkInteger("baud", line.baud, 101, 10000000);
  checkInteger("dataBits", line.dataBits, 7, 8);
  // An ESP32 takes a pin of its own for each that is left out. An nRF52 with none prints an error, and stays deaf.
  const missing = +(options.rx === undefined) + +(options.tx === undefined);
  if (board.ESP32 ? missing && serial !== Serial1 : board.NRF && missing > 1)
    throw new Error("name the rx and tx pins");
  const renamed: Record<string, string> = { dataBits: "bytesize", stopBits: "stopbits", parity: "parity" };
  const setup: Record<string, unknown> = {};
  // Options that are no line settings go as they are, and `setup` refuses any that it does not know.
  for (const name in options) {
    const value = options[name as keyof typeof options];
    if (value !== undefined && name !== "isTerminal" && (renamed[name] || !(name in line)))
      setup[renamed[name] || name] = value;
  }
  try {
    serial.setup(line.baud, setup);
  } catch (error) {
    tearDownSerial(serial);
    // The boards' messages do not name the setting as we do.
    // eslint-disable-next-line preserve-caught-error -- Espruino's errors have no cause
    throw new Error("this port cannot honour " + JSON.stringify(options) + ": " + (error as Error).message);
  }
  return line.baud / line.bitsPerByte;
}

/** Undoes `setUpSerial`. */
export function tearDownSerial(serial: Serial): void {
  const setup = serial._options;
  serial.unsetup();
  // There `unsetup` leaves the pins with the UART.
  if (board.ESP32 && setup) releasePins([setup.rx, setup.tx]);
}
