import { isArrayOf, type ModbusValues } from "../../kernels/portable/modbus.js";
import { ADDRESSES, MOST_REGISTERS_WRITTEN } from "../../kernels/portable/protocol-codes.js";
import { checkInteger } from "../io/check.js";
import type { IoError } from "../io/errors/error.js";

/** Registers. Either kind of array holds the same 16 bits. */
export type ModbusRegisters = Uint16Array | Int16Array;

/** A run of a server's addresses. A handler that returns an error has that exception sent. */
export interface ModbusBlock<V> {
  /** The address of the first value, counted from 0 as on the wire. 0 by default. */
  readonly start?: number;
  /** The server reads and writes this array in place. A bit takes a byte. */
  readonly values: V;
  /** Called before values are read, to bring them up to date. */
  readonly beforeRead?: (address: number, count: number) => IoError | undefined | void;
  /** Called before values change, to check the new ones, which lie in `incoming` from index 0. */
  readonly beforeWrite?: (address: number, count: number, incoming: V) => IoError | undefined | void;
  /** Called once they have changed, and before the reply is sent. */
  readonly afterWrite?: (address: number, count: number) => IoError | undefined | void;
}

/** An array that begins at address 0, or one or more blocks. A request must lie within one block. */
export type ModbusTable<V> = V | ModbusBlock<V> | readonly ModbusBlock<V>[];

/** A checked block. */
export interface Block extends ModbusBlock<ModbusValues> {
  readonly start: number;
  readonly end: number;
  /** Storage of the same kind as `values`, if there is a `beforeWrite`. */
  readonly incoming: ModbusValues | undefined;
}

/** Checks the option `name`. @allocates */
export function blocksOf(name: string, table: unknown, isBits: boolean): Block[] {
  const given =
    table === undefined
      ? []
      : isArrayOf(table, isBits)
        ? [{ values: table }]
        : Array.isArray(table)
          ? table
          : [table];
  const blocks: Block[] = [];
  for (let i = 0; i < given.length; i++) {
    if (!given[i] || !isArrayOf(given[i].values, isBits))
      throw new Error(
        name + " must be " + (isBits ? "a Uint8Array" : "a Uint16Array") + ", or blocks with one as values",
      );
    const { start = 0, values, beforeRead, beforeWrite, afterWrite } = given[i] as ModbusBlock<ModbusValues>;
    checkInteger(name + ": start", start, 0, ADDRESSES - values.length);
    const end = start + values.length;
    for (let j = 0; j < i; j++)
      if (start < blocks[j].end && blocks[j].start < end) throw new Error(name + " has blocks that overlap");
    const size = Math.min(values.length, MOST_REGISTERS_WRITTEN << (isBits ? 4 : 0));
    const Kind = isBits ? Uint8Array : values instanceof Int16Array ? Int16Array : Uint16Array;
    blocks.push({
      start,
      end,
      values,
      beforeRead,
      beforeWrite,
      afterWrite,
      incoming: beforeWrite && new Kind(size),
    });
  }
  return blocks;
}

export function findBlock(blocks: readonly Block[], address: number, count: number): Block | undefined {
  for (let i = 0; i < blocks.length; i++) {
    const block = blocks[i];
    if (address >= block.start && address + count <= block.end) return block;
  }
  return undefined;
}
