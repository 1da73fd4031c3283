import { existsSync } from "node:fs";
import type { BusError } from "../../src/hal/bus-error.js";
import { checkLine, type Line, type LineSettings } from "../../src/hal/line-settings.js";
import type { LineControl, UartListener } from "../../src/hal/uart-port.js";
import { defineError, isError } from "../../src/io/errors/error.js";
import { type Device, mendBinding, outcomeOf } from "./serial-device.js";
import { checkBaud, SerialLine } from "./serial-line.js";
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

/** What the system may hold ahead of the bytes that it has yet to take. */
const SYSTEM_BUFFER = 4096;
const TERMINALS = "/sys/class/tty";

/** How to open a serial port. A PC has no pins to name, so `rts`, `cts` and `driverEnable` are refused. */
export interface SerialPortOptions extends LineSettings<never> {
  /** The same as `flowControl: "hardware"`. */
  readonly rtscts?: boolean;
  /** Whether a person types at the other end. False by default. */
  readonly isTerminal?: boolean;
  /** How long `close` lets output go on leaving, on top of its time on the wire. 1000 by default. */
  readonly closeTimeoutMs?: number;
}

/** A `Uart`'s port on a serial device. `openSerialPort` makes one. */
export class NodeSerialPort extends StreamPort {
  readonly lineControl: LineControl;
  private readonly device: Device;
  private readonly line: SerialLine;

  /** @internal */
  constructor(device: Device, line: Line, hasSignals: boolean, options: StreamPortOptions) {
    super(device, undefined, options);
    this.device = device;
    this.lineControl = this.line = new SerialLine(device, line, hasSignals);
    mendBinding(device);
  }

  override listen(listener: UartListener): void {
    this.line.listener = listener;
    super.listen(listener);
  }

  override write(buf: Uint8Array, offset: number, length: number): number | BusError {
    const count = this.line.failure ?? (this.line.changing ? 0 : super.write(buf, offset, length));
    if (typeof count === "number" && count) this.line.noteWrite();
    return count;
  }

  override close(): void {
    this.line.close();
    super.close();
  }

  /** Sets the DTR and RTS lines, which reset many boards. */
  async setSignals(signals: { dtr: boolean; rts: boolean }): Promise<undefined | BusError> {
    const error = await this.line.setSignals(signals);
    return error ? defineError("Unsupported", `cannot set DTR and RTS: ${error.message}`) : undefined;
  }

  /** @internal */
  protected override sendingMs(count: number): number {
    return count && (count + SYSTEM_BUFFER) * this.line.msPerByte;
  }

  /** @internal */
  protected override failureOf(): BusError {
    return Unplugged;
  }

  /** @internal */
  protected override async letGo(): Promise<void> {
    if (this.device.isOpen) await outcomeOf((done) => this.device.close(done));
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
  if (typeof path !== "string" || !path) throw new Error("path must name a serial port");
  if (options.rtscts && options.flowControl === "none")
    throw new Error("rtscts contradicts flowControl: none");
  const line = checkLine(options, ["dataBits", "parity", "stopBits", "flowControl", "dropEcho"]);
  const { baud, dataBits, parity, stopBits, dropEcho } = line;
  const { isTerminal = false } = options;
  const rtscts = !!options.rtscts || line.flowControl === "hardware";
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
  const error = await outcomeOf((done) => device.open(done));
  if (error) return explain(path, error);
  const refusal = await checkBaud(device, baud);
  if (refusal) {
    await outcomeOf((done) => device.close(done));
    return refusal;
  }
  const hasSignals = !(await outcomeOf((done) => device.get(done)));
  return new NodeSerialPort(device, line, hasSignals, { isTerminal, closeTimeoutMs, dropEcho });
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
