import { setTimeout as sleep } from "node:timers/promises";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { Line } from "../../src/hal/line-settings.js";
import type { LineControl, UartListener } from "../../src/hal/uart-port.js";
import { defineError } from "../../src/io/errors/error.js";
import { WouldBlock } from "../../src/io/errors/stream-errors.js";
import { type Device, outcomeOf } from "./serial-device.js";

/** How far a driver may round a baud rate. */
const TOLERANCE = 0.03;
const NOTHING = new Uint8Array(0);

function cannot(what: string, why: string): BusError {
  return defineError("Unsupported", `this port cannot ${what}: ${why}`);
}

/** A driver takes a rate that it lacks without a word, and runs at another. Not every system can tell which. */
export async function checkBaud(device: Device, baud: number): Promise<undefined | BusError> {
  const actual = (await device.port?.getBaudRate().catch(() => undefined))?.baudRate || baud;
  return Math.abs(actual / baud - 1) > TOLERANCE
    ? cannot("honour baud", `${baud} became ${actual}`)
    : undefined;
}

/** Offers a serial device's asynchronous operations as calls that never wait. */
export class SerialLine implements LineControl {
  msPerByte: number;
  /** Absent on a device that has no control lines. */
  readonly sendBreak: LineControl["sendBreak"];
  listener: UartListener | undefined;
  /** Whether a break or a change of speed is under way, which bytes must not overtake. */
  changing: boolean = false;
  failure: BusError | undefined;
  private readonly device: Device;
  private readonly bitsPerByte: number;
  /** The package sets all three at once. */
  private readonly signals = { dtr: true, rts: true, brk: false };
  private writes: number = 0;
  private drainedWrites: number = 0;
  private draining: boolean = false;

  constructor(device: Device, line: Line, hasSignals: boolean) {
    this.device = device;
    this.bitsPerByte = line.bitsPerByte;
    this.msPerByte = (1000 * line.bitsPerByte) / line.baud;
    this.sendBreak = hasSignals ? (ms) => this.change(() => this.holdLow(ms)) : undefined;
  }

  noteWrite(): void {
    this.writes++;
  }

  drain(): undefined | WouldBlock | BusError {
    if (this.failure) return this.failure;
    if (this.changing) return WouldBlock;
    if (this.drainedWrites === this.writes) return undefined;
    if (!this.draining) void this.awaitDrain();
    return WouldBlock;
  }

  setBaud(baud: number): undefined | BusError {
    this.msPerByte = (1000 * this.bitsPerByte) / baud;
    return this.change(async () => {
      const error = await outcomeOf((done) => this.device.update({ baudRate: baud }, done));
      return error ? cannot("honour baud", error.message) : checkBaud(this.device, baud);
    });
  }

  setSignals(signals: Partial<SerialLine["signals"]>): Promise<Error | null> {
    return outcomeOf((done) => this.device.set({ ...Object.assign(this.signals, signals) }, done));
  }

  close(): void {
    this.failure ??= BusClosed;
    this.listener = undefined;
  }

  private async awaitDrain(): Promise<void> {
    const writes = this.writes;
    this.draining = true;
    // The stream may hold bytes that the system has yet to see.
    const error =
      (await outcomeOf((done) => this.device.write(NOTHING, (failure) => done(failure ?? null)))) ??
      (this.device.isOpen ? await outcomeOf((done) => this.device.drain(done)) : new Error("it is closed"));
    this.draining = false;
    this.drainedWrites = writes;
    this.report(error ? defineError("NotConnected", `cannot drain the port: ${error.message}`) : undefined);
  }

  private async holdLow(ms: number): Promise<undefined | BusError> {
    // A timer can fire up to a millisecond early.
    const error = (await this.setSignals({ brk: true })) ?? (await sleep(ms + 1, null));
    const failure = (await this.setSignals({ brk: false })) ?? error;
    return failure ? cannot("sendBreak", failure.message) : undefined;
  }

  private change(operation: () => Promise<undefined | BusError>): undefined | BusError {
    if (this.failure) return this.failure;
    this.changing = true;
    void operation().then((failure) => {
      this.changing = false;
      this.report(failure);
    });
    return undefined;
  }

  /** The call that asked has long returned, so a failure can only end the port. */
  private report(failure: BusError | undefined): void {
    this.failure ??= failure;
    if (failure) this.listener?.ended(failure);
    else this.listener?.writable();
  }
}
