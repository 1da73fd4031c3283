import { equalBytes, packValues, sealRtu, setUint, unpackValues } from "#kernels";
import type { ModbusValues } from "../../kernels/portable/modbus.js";
import {
  EXCEPTION_BIT,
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
import {
  ADDRESSES,
  COIL_ON,
  LAST_SERVER,
  MOST_BITS_READ,
  MOST_BITS_WRITTEN,
  MOST_REGISTERS_EXCHANGED,
  MOST_REGISTERS_READ,
  MOST_REGISTERS_WRITTEN,
} from "./limits.js";
import { checkDuration, type ModbusOptions, Station } from "./station.js";
import { isArrayOf, type ModbusRegisters } from "./tables.js";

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
  private replyLength: number = 0;
  /** Where a read puts its values, and how many. */
  private values: ModbusValues | undefined = undefined;
  private count: number = 0;
  private attempts: number = 0;
  private sentAt: number = 0;
  private deadline: number = 0;
  /** Why this attempt will have failed. */
  private cause: IoError = NoResponse;
  /** A server that owes replies to attempts that timed out. It gets no new request until they come, or until a time. */
  private lateServer: number = 0;
  private owed: number = 0;
  private lateMs: number = 0;
  private lateUntil: number = 0;
  private firstSentAt: number = 0;
  /** The code of the latest request's exception, or 0. */
  exceptionCode: number = 0;
  /** How many attempts were repeats. */
  repeats: number = 0;
  /** How many valid frames were no answer to the request under way, such as late ones. */
  strayFrames: number = 0;
  private readonly timeoutMs: number;
  private readonly retries: number;
  private readonly turnaroundMs: number;

  /** Subscribes to `uart`, and starts a timer. */
  constructor(uart: Uart, clock: Clock, options: ModbusClientOptions = {}) {
    super(uart, clock, 0, options);
    const { timeoutMs = 1000, retries = 2, turnaroundMs = 100 } = options;
    checkDuration("timeoutMs", timeoutMs);
    checkDuration("turnaroundMs", turnaroundMs);
    checkInteger("retries", retries, 0, 100);
    this.timeoutMs = timeoutMs;
    this.retries = retries;
    this.turnaroundMs = turnaroundMs;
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
    return this.startRead(server, READ_COILS, address, count, values, onDone);
  }

  /** Function 2, for up to 2,000 bits. */
  readDiscreteInputs(
    server: number,
    address: number,
    count: number,
    values: Uint8Array,
    onDone: ModbusDone,
  ): undefined | IoError {
    return this.startRead(server, READ_DISCRETE_INPUTS, address, count, values, onDone);
  }

  /** Function 3, for up to 125 registers. */
  readHoldingRegisters(
    server: number,
    address: number,
    count: number,
    values: ModbusRegisters,
    onDone: ModbusDone,
  ): undefined | IoError {
    return this.startRead(server, READ_HOLDING_REGISTERS, address, count, values, onDone);
  }

  /** Function 4, for up to 125 registers. */
  readInputRegisters(
    server: number,
    address: number,
    count: number,
    values: ModbusRegisters,
    onDone: ModbusDone,
  ): undefined | IoError {
    return this.startRead(server, READ_INPUT_REGISTERS, address, count, values, onDone);
  }

  /** Function 5. */
  writeCoil(server: number, address: number, on: boolean | number, onDone: ModbusDone): undefined | IoError {
    checkInteger("address", address, 0, ADDRESSES - 1);
    return this.begin(server, WRITE_COIL, address, on ? COIL_ON : 0, onDone) || this.queue(6, 8);
  }

  /** Function 6. The value is from -32,768 to 65,535. */
  writeRegister(server: number, address: number, value: number, onDone: ModbusDone): undefined | IoError {
    checkInteger("address", address, 0, ADDRESSES - 1);
    checkInteger("value", value, -0x8000, 0xffff);
    return this.begin(server, WRITE_REGISTER, address, value, onDone) || this.queue(6, 8);
  }

  /** Function 15, for up to 1,968 bits. They are copied at once. */
  writeCoils(
    server: number,
    address: number,
    count: number,
    values: Uint8Array,
    onDone: ModbusDone,
  ): undefined | IoError {
    checkValues(address, count, MOST_BITS_WRITTEN, values, true);
    return (
      this.begin(server, WRITE_COILS, address, count, onDone) ||
      this.queue(this.pack(6, values, count, true), 8)
    );
  }

  /** Function 16, for up to 123 registers. They are copied at once. */
  writeRegisters(
    server: number,
    address: number,
    count: number,
    values: ModbusRegisters,
    onDone: ModbusDone,
  ): undefined | IoError {
    checkValues(address, count, MOST_REGISTERS_WRITTEN, values, false);
    return (
      this.begin(server, WRITE_REGISTERS, address, count, onDone) ||
      this.queue(this.pack(6, values, count, false), 8)
    );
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
    checkValues(readAddress, readCount, MOST_REGISTERS_READ, readValues, false);
    checkValues(writeAddress, writeCount, MOST_REGISTERS_EXCHANGED, writeValues, false);
    const refusal = this.begin(server, READ_WRITE_REGISTERS, readAddress, readCount, onDone, readValues);
    if (refusal) return refusal;
    setUint(this.outgoing, 6, writeAddress, 2);
    setUint(this.outgoing, 8, writeCount, 2);
    return this.queue(this.pack(10, writeValues, writeCount, false), 5 + 2 * readCount);
  }

  /** @internal */
  protected take(length: number): void {
    const { frame } = this.bus;
    const request = this.outgoing;
    const code = request[1];
    const values = this.values;
    if (!this.isSent || frame[0] !== request[0] || !frame[0]) return this.passOver(frame[0]);
    if (frame[1] === (code | EXCEPTION_BIT) && length === 5)
      return this.finish(EXCEPTIONS[frame[2] - 1] || OtherException, frame[2]);
    const isOfKind = frame[1] === code && length === this.replyLength;
    if (isOfKind && (values ? frame[2] === length - 5 : equalBytes(frame, 2, request, 2, 4))) {
      if (values) unpackValues(frame, 3, values, 0, this.count, code <= READ_DISCRETE_INPUTS);
      return this.finish(undefined, 0);
    }
    this.cause = WrongResponse;
    this.strayFrames++;
  }

  /** @internal */
  protected proceed(onTick: boolean): void {
    if (this.isSent) {
      if (onTick) this.checkDeadline();
    } else if (!(this.owed && this.awaitsLateReply()) && this.maySend() && !this.ring.length) this.send();
    else if (onTick) {
      const now = this.clock.now();
      if (!this.deadline || (this.owed && this.awaitsLateReply()))
        this.deadline = now + Math.max(this.timeoutMs, BUS_WAIT_MS);
      else if (now >= this.deadline) this.finish(BusOccupied, 0);
    }
  }

  /** @internal */
  protected suffer(error: IoError): void {
    this.cause = error;
    if (this.failure && this.onDone) this.finish(error, 0);
  }

  private startRead(
    server: number,
    code: number,
    address: number,
    count: number,
    values: ModbusValues,
    onDone: ModbusDone,
  ): undefined | IoError {
    const isBits = code <= READ_DISCRETE_INPUTS;
    checkValues(address, count, isBits ? MOST_BITS_READ : MOST_REGISTERS_READ, values, isBits);
    return (
      this.begin(server, code, address, count, onDone, values) ||
      this.queue(6, 5 + (isBits ? (count + 7) >> 3 : 2 * count))
    );
  }

  /** Writes the six bytes that every request begins with. `values` is where a read puts its results. */
  private begin(
    server: number,
    code: number,
    address: number,
    word: number,
    onDone: ModbusDone,
    values?: ModbusValues,
  ): undefined | IoError {
    checkInteger("server", server, values ? 1 : BROADCAST, LAST_SERVER);
    if (typeof onDone !== "function") throw new Error("onDone must be a function");
    if (this.pending || this.failure) return this.failure || WouldBlock;
    const request = this.outgoing;
    request[0] = server;
    request[1] = code;
    request[2] = address >> 8;
    request[3] = address & 0xff;
    request[4] = (word >> 8) & 0xff;
    request[5] = word & 0xff;
    this.onDone = onDone;
    this.values = values;
    this.count = word;
    return undefined;
  }

  /** Appends the values behind their size, and returns the request's length. */
  private pack(at: number, values: ModbusValues, count: number, isBits: boolean): number {
    return at + 1 + (this.outgoing[at] = packValues(this.outgoing, at + 1, values, 0, count, isBits));
  }

  private queue(length: number, replyLength: number): undefined {
    this.requestLength = sealRtu(this.outgoing, length);
    this.replyLength = replyLength;
    this.attempts = this.deadline = 0;
    this.pending = true;
    if (!this.reading) this.proceed(false);
    return undefined;
  }

  /** A port's failure is left to the next tick, so that `onDone` is never called from the method that was given it. */
  private send(): void {
    const bus = this.bus;
    // What is left of earlier frames must not be joined to the reply.
    if (bus.filled > bus.taken || bus.hunting) this.conclude();
    if (!this.pending || this.isSent) return;
    this.isSent = true;
    this.cause = NoResponse;
    this.attempts++;
    this.sentAt = this.clock.now();
    this.uart.write(this.outgoing, 0, this.requestLength);
  }

  private checkDeadline(): void {
    const server = this.outgoing[0];
    const error = this.uart.flush();
    if (error && error !== WouldBlock) return this.finish(error, 0);
    const now = this.clock.now();
    const wireMs = (this.requestLength + (server ? this.replyLength : 0)) * this.byteMs();
    if (now < this.sentAt + wireMs + (server ? this.timeoutMs : this.turnaroundMs)) return;
    if (!server) return this.finish(error && BusOccupied, 0);
    const attempts = this.attempts;
    const sentAt = this.sentAt;
    this.conclude();
    if (!this.isSent || this.sentAt !== sentAt) return;
    if (attempts === 1) this.firstSentAt = sentAt;
    // Even after noise the reply itself may be yet to come.
    this.owed = this.lateServer === server && attempts > 1 ? this.owed + 1 : 1;
    this.lateServer = server;
    this.lateMs = this.timeoutMs;
    this.lateUntil = now + this.lateMs;
    this.isSent = false;
    if (attempts > this.retries) return this.finish(this.cause, 0);
    this.repeats++;
    this.deadline = 0;
    this.proceed(false);
  }

  /** A reply does not say which request it answers, so a late one must not meet a new request. */
  private awaitsLateReply(): boolean {
    if (this.attempts || this.outgoing[0] !== this.lateServer) return false;
    if (this.clock.now() >= this.lateUntil) this.owed = 0;
    return this.owed > 0;
  }

  private passOver(server: number): void {
    this.strayFrames++;
    if (!this.owed || server !== this.lateServer) return;
    this.owed--;
    this.lateUntil = this.clock.now() + this.lateMs;
  }

  private finish(error: IoError | undefined, exceptionCode: number): void {
    const onDone = this.onDone!;
    if (this.attempts > 1 && this.isSent) {
      // If this answered the first attempt, the others may take as long.
      const now = this.clock.now();
      this.lateMs = now - this.firstSentAt + this.timeoutMs / 2;
      this.lateUntil = now + this.lateMs;
    }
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
