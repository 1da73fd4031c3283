import type { EventEmitter } from "node:events";
import { existsSync } from "node:fs";
import type { Duplex } from "node:stream";
import { isatty } from "node:tty";
import type { BusError } from "../../src/hal/bus-error.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { defineError, isError } from "../../src/io/errors/error.js";
import { closeTimeoutOf, StreamPort, type StreamPortOptions } from "./stream-port.js";
import { type SerialPortInfo, sysfsPorts } from "./sysfs-ports.js";

const NoPackage = defineError(
  "Unsupported",
  "serial ports need the serialport package: npm install serialport",
);
const Unplugged = defineError(
  "NotConnected",
  "the serial port went away: check the cable and the board's power",
);

const HANG_UP_CHECK_MS = 200;
/** A start bit, eight data bits, a parity bit and two stop bits. */
const MAX_BITS_PER_BYTE = 12;
/** What the system may hold ahead of the bytes that it has yet to take. */
const SYSTEM_BUFFER = 4096;
const TERMINALS = "/sys/class/tty";
const POLL_READABLE = 1;
const POLL_WRITABLE = 2;

/** How to open a serial port. */
export interface SerialPortOptions {
  /** 115200 by default. */
  readonly baud?: number;
  /** 8 by default. */
  readonly dataBits?: 5 | 6 | 7 | 8;
  /** "none" by default. */
  readonly parity?: "none" | "even" | "odd";
  /** 1 by default. */
  readonly stopBits?: 1 | 2;
  /** Whether RTS and CTS control the flow. False by default. */
  readonly rtscts?: boolean;
  /** Whether a person types at the other end. False by default. */
  readonly isTerminal?: boolean;
  /** How long `close` lets output go on leaving, on top of its time on the wire. 1000 by default. */
  readonly closeTimeoutMs?: number;
}

/** The part of the package's class that is used, so that our declarations compile without the package. */
interface Device extends Duplex {
  readonly isOpen: boolean;
  readonly baudRate: number;
  /** Only Unix has a poller. */
  readonly port?: { fd: number | null; poller?: EventEmitter & { poll(events?: number): void } };
  close(done: (error: Error | null) => void): void;
  set(signals: { dtr: boolean; rts: boolean }, done: (error: Error | null) => void): void;
}

/** Mends two faults of the package's Unix binding, each of which would hang a program. */
function mendBinding(device: Device): void {
  const { fd, poller } = device.port ?? {};
  if (!poller || typeof fd !== "number") return;
  // A wait to write cancels the wait to read, and the reverse.
  const poll = poller.poll.bind(poller);
  poller.poll = (events = 0) =>
    poll(
      events |
        (poller.listenerCount("readable") ? POLL_READABLE : 0) |
        (poller.listenerCount("writable") ? POLL_WRITABLE : 0),
    );
  // A terminal that hangs up between two reads gives 0 bytes, which the binding retries for ever.
  const watch = setInterval(
    () => device.isOpen && !isatty(fd) && device.close(() => {}),
    HANG_UP_CHECK_MS,
  ).unref();
  device.once("close", () => clearInterval(watch));
}

/** A `Uart`'s port on a serial device. `openSerialPort` makes one. */
export class NodeSerialPort extends StreamPort {
  private readonly device: Device;

  /** @internal */
  constructor(device: Device, options: StreamPortOptions) {
    super(device, undefined, options);
    this.device = device;
    mendBinding(device);
  }

  /** Sets the DTR and RTS lines, which reset many boards. */
  setSignals(signals: { dtr: boolean; rts: boolean }): Promise<undefined | BusError> {
    return new Promise((resolve) =>
      this.device.set(signals, (error) =>
        resolve(error ? defineError("Unsupported", `cannot set DTR and RTS: ${error.message}`) : undefined),
      ),
    );
  }

  /** @internal */
  protected override sendingMs(count: number): number {
    return count && ((count + SYSTEM_BUFFER) * MAX_BITS_PER_BYTE * 1000) / this.device.baudRate;
  }

  /** @internal */
  protected override failureOf(): BusError {
    return Unplugged;
  }

  /** @internal */
  protected override async letGo(): Promise<void> {
    if (this.device.isOpen) await new Promise((resolve) => this.device.close(resolve));
    this.device.destroy();
  }
}

async function loadPackage(): Promise<typeof import("serialport") | BusError> {
  try {
    return await import("serialport");
  } catch (error) {
    if ((error as { code?: string }).code === "ERR_MODULE_NOT_FOUND") return NoPackage;
    return defineError("Unsupported", `the serialport package failed to load: ${(error as Error).message}`);
  }
}

/** The package gives no error code, only the system's text. */
function explain(path: string, { message }: Error): BusError {
  if (/no such (file|device)|not found/i.test(message))
    return defineError("NotFound", `there is no serial port ${path}: check the cable and the name`);
  if (/lock|busy|access denied/i.test(message))
    return defineError("AddrInUse", `${path} is in use: close the program that has it open`);
  if (/permission denied/i.test(message))
    return defineError("PermissionDenied", `no permission to open ${path}: join the group that owns it`);
  if (/inappropriate ioctl|is a directory/i.test(message))
    return defineError("InvalidInput", `${path} is not a serial port`);
  return defineError("Other", `cannot open ${path}: ${message}`);
}

/** Opens a serial device through the serialport package, which is loaded only now. Give the result to a `Uart`. */
export async function openSerialPort(
  path: string,
  options: SerialPortOptions = {},
): Promise<NodeSerialPort | BusError> {
  const {
    baud = 115200,
    dataBits = 8,
    parity = "none",
    stopBits = 1,
    rtscts = false,
    isTerminal = false,
  } = options;
  if (typeof path !== "string" || !path) throw new Error("path must name a serial port");
  checkInteger("baud", baud, 1, MAX_SIZE);
  checkInteger("dataBits", dataBits, 5, 8);
  checkInteger("stopBits", stopBits, 1, 2);
  if (!["none", "even", "odd"].includes(parity)) throw new Error('parity must be "none", "even" or "odd"');
  const closeTimeoutMs = closeTimeoutOf(options);
  const loaded = await loadPackage();
  if (isError(loaded)) return loaded;
  const device = new loaded.SerialPort({
    path,
    baudRate: baud,
    dataBits,
    parity,
    stopBits,
    rtscts,
    autoOpen: false,
  });
  const error = await new Promise<Error | null>((resolve) => device.open(resolve));
  return error ? explain(path, error) : new NodeSerialPort(device, { isTerminal, closeTimeoutMs });
}

/** Lists this computer's serial ports. Pseudo-terminals are not among them. */
export async function listSerialPorts(): Promise<SerialPortInfo[] | BusError> {
  const loaded = await loadPackage();
  if (isError(loaded)) return loaded;
  try {
    return await loaded.SerialPort.list().catch((error: Error) => {
      if (error.message.includes("udevadm") && existsSync(TERMINALS)) return sysfsPorts(TERMINALS);
      throw error;
    });
  } catch (error) {
    return defineError("Other", `cannot list serial ports: ${(error as Error).message}`);
  }
}
