import { composeRequest, equalBytes, packValues, sealRtu, setUint, unpackValues } from "#kernels";
import { isArrayOf, type ModbusValues } from "../../kernels/portable/modbus.js";
import {
  ADDRESSES,
  COIL_ON,
  EXCEPTION_BIT,
  LAST_SERVER,
  MOST_REGISTERS_EXCHANGED,
  MOST_REGISTERS_READ,
  MOST_REGISTERS_WRITTEN,
  READ_COILS,
  READ_DISCRETE_INPUTS,
  READ_HOLDING_REGISTERS,
  READ_INPUT_REGISTERS,
  READ_WRITE_REGISTERS,
  WRITE_COIL,
  WRITE_COILS,
  WRITE_REGISTER,
  WRITE_REGISTERS,
} from "../../kernels/portable/protocol-codes.js";
import type { Clock } from "../hal/clock.js";
import { checkInteger } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";
import { WouldBlock } from "../io/errors/stream-errors.js";
import type { Uart } from "../uart/uart.js";
import { BusOccupied, EXCEPTIONS, NoResponse, OtherException, WrongResponse } from "./errors.js";
import { LateReplies } from "./late-replies.js";
import { checkDuration, type ModbusOptions, Station } from "./station.js";
import type { ModbusRegisters } from "./tables.js";

/** The least that a request waits for a free bus. */
const BUS_WAIT_MS = 1000;

/** The server address that sends a write to all, none of which replies. */
export const BROADCAST = 0;

/** Called once when a request has ended. */
export type ModbusDone = (error: IoError | undefined) => void;

/** How to set up a `ModbusClient`. */
export interface ModbusClientOptions extends ModbusOptions {
  /** How long a server may take, on top of both frames' time on the wire. 1000 by default. */
  readonly timeoutMs?: number;
  /** How often a request is repeated if no good reply comes, up to 100. 2 by default. */
  readonly retries?: number;
  /** How long servers are given to carry out a broadcast. 100 by default. */
  readonly turnaroundMs?: number;
  /** Gets each bad frame, gap and line error, also where a retry mends it, and last `EndOfStream` or the port's failure. */
  readonly onLoss?: (error: IoError) => void;
}

/**
 * Makes one Modbus RTU request at a time. Each method starts one and later calls `onDone`, or else returns `WouldBlock`
 * while another is under way, or why the client has stopped. Addresses count from 0, as on the wire. Values lie in
 * their array from index 0, a bit in a byte, and a read changes them only if it succeeds.
 */
export class ModbusClient extends Station {
  private onDone: ModbusDone | undefined = undefined;
  /** Whether the request has been sent, or else waits for the bus. */
  private isSent: boolean = false;
  private requestLength: number = 0;
  /** Where a read puts its values, and how many. */
  private values: ModbusValues | undefined = undefined;
  private count: number = 0;
  private attempts: number = 0;
  /** The first tick after sending sets it, which spares a request that is answered sooner a look at the clock. */
  private sentAt: number = 0;
  private deadline: number = 0;
  /** Why this attempt will have failed. */
  private cause: IoError = NoResponse;
  /** The code of the latest request's exception, or 0. */
  exceptionCode: number = 0;
  /** How many attempts were repeats. */
  repeats: number = 0;
  /** How many valid frames were no answer to the request under way, such as late ones. */
  strayFrames: number = 0;
  private readonly late: LateReplies;
  private readonly settings: {
    readonly timeoutMs: number;
    readonly retries: number;
    readonly turnaroundMs: number;
  };

  /** Subscribes to `uart`, and starts a timer. */
  constructor(uart: Uart, clock: Clock, options: ModbusClientOptions = {}) {
    super(uart, clock, 0, options);
    const { timeoutMs = 1000, retries = 2, turnaroundMs = 100 } = options;
    checkDuration("timeoutMs", timeoutMs);
    checkDuration("turnaroundMs", turnaroundMs);
    checkInteger("retries", retries, 0, 100);
    this.late = new LateReplies(timeoutMs);
    this.settings = { timeoutMs, retries, turnaroundMs };
    this.listen();
  }

  /** Whether a request is under way. */
  get busy(): boolean {
    return this.pending;
  }

  /** Function 1, for up to 2,000 bits. */
  readCoils(
    server: number,
    address: number,
    count: number,
    values: Uint8Array,
    onDone: ModbusDone,
  ): undefined | IoError {
    return this.start(server, READ_COILS, address, count, values, onDone);
  }

  /** Function 2, for up to 2,000 bits. */
  readDiscreteInputs(
    server: number,
    address: number,
    count: number,
    values: Uint8Array,
    onDone: ModbusDone,
  ): undefined | IoError {
    return this.start(server, READ_DISCRETE_INPUTS, address, count, values, onDone);
  }

  /** Function 3, for up to 125 registers. */
  readHoldingRegisters(
    server: number,
    address: number,
    count: number,
    values: ModbusRegisters,
    onDone: ModbusDone,
  ): undefined | IoError {
    return this.start(server, READ_HOLDING_REGISTERS, address, count, values, onDone);
  }

  /** Function 4, for up to 125 registers. */
  readInputRegisters(
    server: number,
    address: number,
    count: number,
    values: ModbusRegisters,
    onDone: ModbusDone,
  ): undefined | IoError {
    return this.start(server, READ_INPUT_REGISTERS, address, count, values, onDone);
  }

  /** Function 5. */
  writeCoil(server: number, address: number, on: boolean | number, onDone: ModbusDone): undefined | IoError {
    return this.start(server, WRITE_COIL, address, on ? COIL_ON : 0, undefined, onDone);
  }

  /** Function 6. The value is from -32,768 to 65,535. */
  writeRegister(server: number, address: number, value: number, onDone: ModbusDone): undefined | IoError {
    return this.start(server, WRITE_REGISTER, address, value, undefined, onDone);
  }

  /** Function 15, for up to 1,968 bits. They are copied at once. */
  writeCoils(
    server: number,
    address: number,
    count: number,
    values: Uint8Array,
    onDone: ModbusDone,
  ): undefined | IoError {
    return this.start(server, WRITE_COILS, address, count, values, onDone);
  }

  /** Function 16, for up to 123 registers. They are copied at once. */
  writeRegisters(
    server: number,
    address: number,
    count: number,
    values: ModbusRegisters,
    onDone: ModbusDone,
  ): undefined | IoError {
    return this.start(server, WRITE_REGISTERS, address, count, values, onDone);
  }

  /** Function 23. The server writes up to 121 registers, and then reads up to 125. */
  readWriteRegisters(
    server: number,
    readAddress: number,
    readCount: number,
    readValues: ModbusRegisters,
    writeAddress: number,
    writeCount: number,
    writeValues: ModbusRegisters,
    onDone: ModbusDone,
  ): undefined | IoError {
    if (this.pending || this.failure) return this.failure || WouldBlock;
    const request = this.outgoing;
    // It begins as a read does.
    if (!composeRequest(request, server, READ_HOLDING_REGISTERS, readAddress, readCount, readValues))
      refuse(server, READ_HOLDING_REGISTERS, readAddress, readCount, readValues);
    checkValues(writeAddress, writeCount, MOST_REGISTERS_EXCHANGED, writeValues, false);
    request[1] = READ_WRITE_REGISTERS;
    setUint(request, 6, writeAddress, 2);
    setUint(request, 8, writeCount, 2);
    request[10] = packValues(request, 11, writeValues, 0, writeCount, false);
    return this.queue(sealRtu(request, 11 + request[10]), readCount, readValues, onDone);
  }

  /** @internal */
  protected take(length: number): void {
    const frame = this.bus.frame;
    const { outgoing: request, values, count } = this;
    const code = request[1];
    if (!this.isSent || frame[0] !== request[0] || !frame[0]) return this.passOver(frame[0]);
    if (frame[1] === code && !values) {
      if (length === 8 && equalBytes(frame, 2, request, 2, 4)) return this.finish(undefined, 0);
    } else if (frame[1] === code) {
      const isBits = code <= READ_DISCRETE_INPUTS;
      if (frame[2] === length - 5 && frame[2] === (isBits ? (count + 7) >> 3 : 2 * count)) {
        unpackValues(frame, 3, values!, 0, count, isBits);
        return this.finish(undefined, 0);
      }
    } else if (frame[1] === (code | EXCEPTION_BIT) && length === 5)
      return this.finish(EXCEPTIONS[frame[2] - 1] || OtherException, frame[2]);
    this.cause = WrongResponse;
    this.strayFrames++;
  }

  /** @internal */
  protected proceed(onTick: boolean): void {
    if (this.isSent) return onTick ? this.checkDeadline() : undefined;
    const isHeld =
      this.late.owed && !this.attempts && this.late.holdsBack(this.outgoing[0], this.clock.now());
    if (!isHeld && this.maySend() && !this.ring.length) this.send();
    else if (onTick) {
      const now = this.clock.now();
      if (isHeld || !this.deadline) this.deadline = now + Math.max(this.settings.timeoutMs, BUS_WAIT_MS);
      else if (now >= this.deadline) this.finish(BusOccupied, 0);
    }
  }

  /** @internal */
  protected suffer(error: IoError): void {
    this.cause = error;
    if (this.failure && this.onDone) this.finish(error, 0);
  }

  private start(
    server: number,
    code: number,
    address: number,
    word: number,
    values: ModbusValues | undefined,
    onDone: ModbusDone,
  ): undefined | IoError {
    if (this.pending || this.failure) return this.failure || WouldBlock;
    const length = composeRequest(this.outgoing, server, code, address, word, values);
    if (!length) refuse(server, code, address, word, values);
    return this.queue(length, word, code > READ_INPUT_REGISTERS ? undefined : values, onDone);
  }

  private queue(
    length: number,
    count: number,
    values: ModbusValues | undefined,
    onDone: ModbusDone,
  ): undefined {
    if (typeof onDone !== "function") throw new Error("onDone must be a function");
    this.onDone = onDone;
    this.values = values;
    this.count = count;
    this.requestLength = length;
    this.attempts = this.deadline = 0;
    this.pending = true;
    if (!this.reading) this.proceed(false);
    return undefined;
  }

  /** A port's failure is left to the next tick, so that `onDone` is never called from the method that was given it. */
  private send(): void {
    const bus = this.bus;
    if (bus.filled > bus.taken || bus.hunting) {
      // What is left of earlier frames must not be joined to the reply.
      this.conclude();
      if (!this.pending || this.isSent) return;
    }
    this.isSent = true;
    this.cause = NoResponse;
    this.attempts++;
    this.sentAt = -1;
    this.uart.write(this.outgoing, 0, this.requestLength);
  }

  private checkDeadline(): void {
    const server = this.outgoing[0];
    const error = this.uart.flush();
    if (error && error !== WouldBlock) return this.finish(error, 0);
    const now = this.clock.now();
    if (this.sentAt < 0) this.sentAt = now;
    const valueBytes = this.outgoing[1] <= READ_DISCRETE_INPUTS ? this.count / 8 : 2 * this.count;
    const wireMs = (this.requestLength + (server ? 8 : 0) + (this.values ? valueBytes : 0)) * this.byteMs();
    const { attempts, sentAt, settings } = this;
    if (now < sentAt + wireMs + (server ? settings.timeoutMs : settings.turnaroundMs)) return;
    if (!server) return this.finish(error && BusOccupied, 0);
    // That may find the reply, whose handler may send the next request.
    this.conclude();
    if (!this.isSent || this.sentAt !== sentAt) return;
    this.late.noteTimeout(server, attempts, sentAt, now);
    this.isSent = false;
    if (attempts > settings.retries) return this.finish(this.cause, 0);
    this.repeats++;
    this.deadline = 0;
    this.proceed(false);
  }

  private passOver(server: number): void {
    this.strayFrames++;
    this.late.noteStray(server, this.clock.now());
  }

  private finish(error: IoError | undefined, exceptionCode: number): void {
    const onDone = this.onDone!;
    if (this.attempts > 1 && this.isSent) this.late.noteAnswer(this.clock.now());
    this.onDone = undefined;
    this.pending = this.isSent = false;
    this.exceptionCode = exceptionCode;
    onDone(error);
  }
}

function checkValues(
  address: number,
  count: number,
  most: number,
  values: ModbusValues,
  isBits: boolean,
): void {
  if (!isArrayOf(values, isBits))
    throw new Error("values must be a " + (isBits ? "Uint8Array" : "Uint16Array or Int16Array"));
  checkInteger("count", count, 1, values.length < most ? values.length : most);
  checkInteger("address", address, 0, ADDRESSES - count);
}

/** Throws, naming what `composeRequest` has refused. */
function refuse(
  server: number,
  code: number,
  address: number,
  word: number,
  values: ModbusValues | undefined,
): void {
  const isRead = code <= READ_INPUT_REGISTERS;
  const isBits = code <= READ_DISCRETE_INPUTS || code === WRITE_COILS;
  checkInteger("server", server, isRead ? 1 : BROADCAST, LAST_SERVER);
  if (code === WRITE_COIL || code === WRITE_REGISTER) {
    checkInteger("address", address, 0, ADDRESSES - 1);
    checkInteger("value", word, -0x8000, 0xffff);
  }
  checkValues(
    address,
    word,
    (isRead ? MOST_REGISTERS_READ : MOST_REGISTERS_WRITTEN) << (isBits ? 4 : 0),
    values!,
    isBits,
  );
}
