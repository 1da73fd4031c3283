import { copyBytes, packValues, sealRtu, unpackValues } from "#kernels";
import {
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
import { type IoError, isError } from "../io/errors/error.js";
import { WouldBlock } from "../io/errors/stream-errors.js";
import type { Uart } from "../uart/uart.js";
import {
  BusOccupied,
  EXCEPTIONS,
  IllegalAddress,
  IllegalFunction,
  IllegalValue,
  ServerFailure,
} from "./errors.js";
import { type ModbusOptions, Station } from "./station.js";
import { type Block, blocksOf, findBlock, type ModbusRegisters, type ModbusTable } from "./tables.js";

/** How long a reply waits for a port that does not take the one before it. */
const GIVE_UP_MS = 1000;

/** How to set up a `ModbusServer`. The functions of a table that is left out give exception 1. */
export interface ModbusServerOptions extends ModbusOptions {
  /** From 1 to 247. */
  readonly address: number;
  /** Gets each bad frame, gap, line error and unsent reply, and last `EndOfStream` or the port's failure. */
  readonly onLoss: (error: IoError) => void;
  readonly coils?: ModbusTable<Uint8Array>;
  readonly discreteInputs?: ModbusTable<Uint8Array>;
  readonly holdingRegisters?: ModbusTable<Uint16Array> | ModbusTable<Int16Array>;
  readonly inputRegisters?: ModbusTable<ModbusRegisters>;
}

/** Answers Modbus RTU requests from arrays of your own. */
export class ModbusServer extends Station {
  /** How many requests it has had, broadcasts among them, and how many of them it refused. */
  requests: number = 0;
  exceptions: number = 0;
  /** The length of the reply that waits for the bus, and since when it has. */
  private replyLength: number = 0;
  private heldSince: number = 0;
  /** The blocks of each function's table, at its code. */
  private readonly tables: (Block[] | undefined)[] = [];

  /** Subscribes to `uart`, and starts a timer. */
  constructor(uart: Uart, clock: Clock, options: ModbusServerOptions) {
    super(uart, clock, options.address, options);
    checkInteger("address", options.address, 1, LAST_SERVER);
    if (typeof options.onLoss !== "function") throw new Error("onLoss must be a function");
    this.serve(options, "holdingRegisters", false, [
      READ_WRITE_REGISTERS,
      READ_HOLDING_REGISTERS,
      WRITE_REGISTER,
      WRITE_REGISTERS,
    ]);
    this.serve(options, "inputRegisters", false, [READ_INPUT_REGISTERS]);
    this.serve(options, "coils", true, [READ_COILS, WRITE_COIL, WRITE_COILS]);
    this.serve(options, "discreteInputs", true, [READ_DISCRETE_INPUTS]);
    this.listen();
  }

  /** How many frames to and from other servers it has passed over. */
  get otherFrames(): number {
    return this.bus.others;
  }

  /** @internal */
  protected take(length: number): void {
    const { frame } = this.bus;
    const code = frame[1];
    // A broadcast can only write, and an exception is some server's reply.
    if (frame[0] ? code & EXCEPTION_BIT : code <= READ_INPUT_REGISTERS || code === READ_WRITE_REGISTERS)
      return;
    const blocks = this.tables[code];
    const reply = this.outgoing;
    let result = !blocks
      ? IllegalFunction
      : code > READ_INPUT_REGISTERS
        ? this.writeValues(blocks, code, length)
        : length === 8
          ? this.readValues(blocks, code)
          : IllegalValue;
    this.requests++;
    reply[0] = frame[0];
    reply[1] = code;
    if (typeof result !== "number") {
      this.exceptions++;
      reply[1] |= EXCEPTION_BIT;
      reply[2] = EXCEPTIONS.indexOf(EXCEPTIONS.indexOf(result) < 0 ? ServerFailure : result) + 1;
      result = 3;
    }
    if (!frame[0] || this.failure) return;
    this.replyLength = sealRtu(reply, result);
    this.heldSince = 0;
    if (this.maySend()) this.send();
    else this.pending = this.deaf = true;
  }

  /** @internal */
  protected proceed(onTick: boolean): void {
    if (!onTick) return;
    const now = this.clock.now();
    this.heldSince ||= now;
    const maySend = this.maySend();
    if (!maySend && now - this.heldSince < GIVE_UP_MS) return;
    this.pending = this.deaf = false;
    if (maySend) this.send();
    else this.lose(BusOccupied);
    this.deliver();
  }

  /** @internal */
  protected suffer(): void {}

  /** Gives the functions with these codes the table of that name. @allocates */
  private serve(
    options: ModbusServerOptions,
    name: keyof ModbusServerOptions,
    isBits: boolean,
    codes: number[],
  ): void {
    const blocks = blocksOf(name, options[name], isBits);
    for (let i = 0; blocks.length && i < codes.length; i++) this.tables[codes[i]] = blocks;
  }

  private send(): void {
    const result = this.uart.write(this.outgoing, 0, this.replyLength);
    if (typeof result !== "number" && result !== WouldBlock) this.lose(result);
  }

  /** These return the length of the reply, or the exception. */
  private readValues(blocks: Block[], code: number): number | IoError {
    const { frame } = this.bus;
    const isBits = code <= READ_DISCRETE_INPUTS;
    const address = (frame[2] << 8) | frame[3];
    const count = (frame[4] << 8) | frame[5];
    if (!count || count > MOST_REGISTERS_READ << (isBits ? 4 : 0)) return IllegalValue;
    const block = findBlock(blocks, address, count);
    if (!block) return IllegalAddress;
    const refusal = block.beforeRead && block.beforeRead(address, count);
    if (refusal && isError(refusal)) return refusal;
    return (
      3 +
      (this.outgoing[2] = packValues(this.outgoing, 3, block.values, address - block.start, count, isBits))
    );
  }

  private writeValues(blocks: Block[], code: number, length: number): number | IoError {
    const { frame } = this.bus;
    const isBits = code === WRITE_COIL || code === WRITE_COILS;
    const alsoReads = code === READ_WRITE_REGISTERS;
    let at = alsoReads ? 6 : 2;
    const address = (frame[at] << 8) | frame[at + 1];
    let count = (frame[at + 2] << 8) | frame[at + 3];
    if (code <= WRITE_REGISTER) {
      // That was the value. As a first byte, 0xff and 0 are a bit that is on and one that is off.
      if (length !== 8 || (isBits && count && count !== COIL_ON)) return IllegalValue;
      count = 1;
      at = 4;
    } else {
      const size = isBits ? (count + 7) >> 3 : 2 * count;
      const most = alsoReads ? MOST_REGISTERS_EXCHANGED : MOST_REGISTERS_WRITTEN << (isBits ? 4 : 0);
      at += 5;
      if (!count || count > most || frame[at - 1] !== size || length !== at + size + 2) return IllegalValue;
    }
    if (alsoReads) {
      // Nothing is written unless the read can follow.
      const readCount = (frame[4] << 8) | frame[5];
      if (!readCount || readCount > MOST_REGISTERS_READ) return IllegalValue;
      if (!findBlock(blocks, (frame[2] << 8) | frame[3], readCount)) return IllegalAddress;
    }
    const block = findBlock(blocks, address, count);
    if (!block) return IllegalAddress;
    if (block.incoming) {
      unpackValues(frame, at, block.incoming, 0, count, isBits);
      const refusal = block.beforeWrite!(address, count, block.incoming);
      if (isError(refusal)) return refusal;
    }
    unpackValues(frame, at, block.values, address - block.start, count, isBits);
    const failure = block.afterWrite && block.afterWrite(address, count);
    if (failure && isError(failure)) return failure;
    if (alsoReads) return this.readValues(blocks, code);
    copyBytes(this.outgoing, 2, frame, 2, 4);
    return 6;
  }
}
