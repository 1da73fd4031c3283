// Modbus RTU's frames, and the values in them.
import { copyBytes } from "#bytes";
import { MALFORMED, MORE, type Ring } from "../contract.js";
import { checkRange } from "./bytes.js";
import {
  ADDRESSES,
  EXCEPTION_BIT,
  LAST_SERVER,
  MAX_RTU_FRAME,
  MOST_REGISTERS_READ,
  MOST_REGISTERS_WRITTEN,
  READ_HOLDING_REGISTERS,
  READ_INPUT_REGISTERS,
  READ_WRITE_REGISTERS,
  WRITE_COILS,
  WRITE_REGISTER,
  WRITE_REGISTERS,
} from "./protocol-codes.js";
import { ringRead } from "./ring.js";

/** The bytes on a bus that have yet to be made into frames. */
export interface RtuState {
  filled: number;
  /** The length of the frame that was returned last, which the next call drops. */
  taken: number;
  /** How many bytes must be there before it is worth looking again. */
  needed: number;
  /** Set by the kernel when bytes arrive, and by its caller when no more will join those that are there. */
  heard: boolean;
  silent: boolean;
  /** Whether it has lost track of where frames begin. */
  hunting: boolean;
  /** It holds two of the longest frames. */
  readonly frame: Uint8Array;
  /** A server's own address, or 0 in a client. */
  readonly address: number;
  /** The address and function of another server's request that has had no answer yet, or 0. */
  asked: number;
  /** How many frames of other servers have been passed over. */
  others: number;
}

const SHORTEST = 4;
const NO_FRAME = -1;

/** CRC-16/MODBUS. A byte's remainder is two shifted copies of it, and a constant if its parity is odd. */
function addToCrc(crc: number, byte: number): number {
  const low = (crc ^ byte) & 0xff;
  const odd = (0x6996 >> ((low ^ (low >> 4)) & 15)) & 1;
  return (crc >> 8) ^ (low << 6) ^ (low << 7) ^ (odd ? 0xc001 : 0);
}

function crcOf(buf: Uint8Array, at: number, length: number): number {
  let crc = 0xffff;
  for (const end = at + length; at < end; at++) crc = addToCrc(crc, buf[at]);
  return crc;
}

/** The length that a request or reply claims, or enough to read that claim. 0 for a function that is not known. */
function claimedLength(buf: Uint8Array, at: number, held: number, isReply: boolean): number {
  const code = buf[at + 1];
  const writesMany = code === WRITE_COILS || code === WRITE_REGISTERS;
  if (code & EXCEPTION_BIT) return isReply ? 5 : 0;
  if (!code || (code > WRITE_REGISTER && !writesMany && code !== READ_WRITE_REGISTERS)) return 0;
  if (isReply) return code <= READ_INPUT_REGISTERS || code === READ_WRITE_REGISTERS ? 5 + buf[at + 2] : 8;
  if (code <= WRITE_REGISTER) return 8;
  const countAt = writesMany ? 6 : 10;
  return countAt + 3 + (held > countAt ? buf[at + countAt] : 0);
}

/** These three return the length of the frame at `at`, or `NO_FRAME`, or 0 having set `needed`. */
function measureAs(state: RtuState, at: number, ended: boolean, isReply: boolean): number {
  const held = state.filled - at;
  const length = claimedLength(state.frame, at, held, isReply);
  if (!length || length > MAX_RTU_FRAME || (ended && length > held)) return NO_FRAME;
  if (length <= held) return crcOf(state.frame, at, length) ? NO_FRAME : length;
  state.needed = at + length;
  return 0;
}

/** For a frame of any other length: it ends where its CRC first holds. */
function measureByCrc(state: RtuState, ended: boolean): number {
  const held = Math.min(state.filled, MAX_RTU_FRAME);
  for (let length = 1, crc = 0xffff; length <= held; length++)
    if (!(crc = addToCrc(crc, state.frame[length - 1])) && length >= SHORTEST) return length;
  return ended || held === MAX_RTU_FRAME ? NO_FRAME : 0;
}

function measure(state: RtuState, at: number, ended: boolean): number {
  const { frame, address } = state;
  if (state.filled - at < SHORTEST) return ended ? NO_FRAME : 0;
  const isOther = address > 0 && frame[at] > 0 && frame[at] !== address;
  // A frame whose last byte is 0 is also valid without it, so the likelier kind is tried first.
  const isReply = !address || (isOther && state.asked === ((frame[at] << 8) | frame[at + 1]));
  let length = measureAs(state, at, ended, isReply);
  if (length === NO_FRAME && isOther) length = measureAs(state, at, ended, !isReply);
  return length === NO_FRAME && !state.hunting ? measureByCrc(state, ended) : length;
}

/**
 * A frame that is found by hunting may be the data of a damaged one. It counts only if another follows it, or silence
 * after at most one byte of noise.
 */
function confirm(state: RtuState, length: number, ended: boolean): number {
  const next = measure(state, length, ended);
  return next > 0 || (ended && state.filled - length < 2) ? length : next;
}

function drop(state: RtuState, count: number): void {
  state.filled -= count;
  state.needed = 0;
  copyBytes(state.frame, 0, state.frame, count, state.filled);
}

/**
 * Finds frames by their length and CRC. Returns the length of the next one, which lies at the start of `frame`; a server
 * gets only its own and broadcasts. Otherwise it returns `MALFORMED` where bytes that are no frame begin, or `MORE`.
 */
export function scanRtu(state: RtuState, ring: Ring): number {
  const frame = state.frame;
  if (state.taken) drop(state, state.taken);
  state.taken = 0;
  for (;;) {
    if (ring.length) {
      state.filled += ringRead(ring, frame, state.filled, frame.length - state.filled);
      state.heard = true;
    }
    const ended = state.silent && !ring.length;
    if (!state.filled || (state.filled < state.needed && !ended)) return MORE;
    let length = measure(state, 0, ended);
    if (length > 0 && state.hunting) length = confirm(state, length, ended);
    if (!length) return MORE;
    if (length === NO_FRAME) {
      drop(state, 1);
      if (state.hunting) continue;
      state.hunting = true;
      return MALFORMED;
    }
    state.hunting = false;
    if (!state.address || !frame[0] || frame[0] === state.address) {
      state.asked = 0;
      return (state.taken = length);
    }
    const key = (frame[0] << 8) | frame[1];
    state.asked = state.asked === key ? 0 : key;
    state.others = (state.others + 1) & 0x3fffffff;
    drop(state, length);
  }
}

/** Appends the CRC to the first `length` bytes, and returns the frame's length. */
export function sealRtu(buf: Uint8Array, length: number): number {
  checkRange(buf, length, 2);
  const crc = crcOf(buf, 0, length);
  buf[length] = crc & 0xff;
  buf[length + 1] = crc >> 8;
  return length + 2;
}

/** 16-bit registers, or bits with a byte each. */
export type ModbusValues = Uint16Array | Int16Array | Uint8Array;

/** Whether `values` is an array of bits, or else of registers. */
export function isArrayOf(values: unknown, isBits: boolean): boolean {
  return isBits
    ? values instanceof Uint8Array
    : values instanceof Uint16Array || values instanceof Int16Array;
}

function packedSize(values: ModbusValues, index: number, count: number, isBits: boolean): number {
  if (!isArrayOf(values, isBits))
    throw new Error("not a typed array of " + (isBits ? 1 : 2) + "-byte elements");
  if ((index | 0) !== index || (count | 0) !== count || (index | count) < 0 || index + count > values.length)
    throw new Error("not a range within the values");
  return isBits ? (count + 7) >> 3 : 2 * count;
}

/** Stores `count` values from `index` on at `offset`, as a frame has them. Returns how many bytes that is. */
export function packValues(
  buf: Uint8Array,
  offset: number,
  values: ModbusValues,
  index: number,
  count: number,
  isBits: boolean,
): number {
  const size = packedSize(values, index, count, isBits);
  checkRange(buf, offset, size);
  for (let i = 0; i < count; i++) {
    const value = values[index + i];
    if (isBits) buf[offset + (i >> 3)] = (i & 7 ? buf[offset + (i >> 3)] : 0) | (value ? 1 << (i & 7) : 0);
    else {
      buf[offset + 2 * i] = (value >> 8) & 0xff;
      buf[offset + 2 * i + 1] = value & 0xff;
    }
  }
  return size;
}

/** The reverse of `packValues`. */
export function unpackValues(
  buf: Uint8Array,
  offset: number,
  values: ModbusValues,
  index: number,
  count: number,
  isBits: boolean,
): void {
  checkRange(buf, offset, packedSize(values, index, count, isBits));
  for (let i = 0; i < count; i++)
    values[index + i] = isBits
      ? (buf[offset + (i >> 3)] >> (i & 7)) & 1
      : (buf[offset + 2 * i] << 8) | buf[offset + 2 * i + 1];
}

function isWithin(value: number, min: number, max: number): boolean {
  return typeof value === "number" && value === (value | 0) && value >= min && value <= max;
}

/**
 * Writes a request for one of the functions 1 to 6, 15 and 16, whose `word` is a count or the one value, and returns its
 * length. It returns 0 instead unless a client may ask that, with these `values`.
 */
export function composeRequest(
  buf: Uint8Array,
  server: number,
  code: number,
  address: number,
  word: number,
  values: ModbusValues | undefined,
): number {
  const isRead = code <= READ_INPUT_REGISTERS;
  const isSingle = !isRead && code <= WRITE_REGISTER;
  const isBits = code < READ_HOLDING_REGISTERS || code === WRITE_COILS;
  const most = isSingle
    ? 0xffff
    : Math.min(
        (isRead ? MOST_REGISTERS_READ : MOST_REGISTERS_WRITTEN) << (isBits ? 4 : 0),
        isArrayOf(values, isBits) ? values!.length : 0,
      );
  if (!isWithin(server, isRead ? 1 : 0, LAST_SERVER) || !isWithin(word, isSingle ? -0x8000 : 1, most))
    return 0;
  if (!isWithin(address, 0, ADDRESSES - (isSingle ? 1 : word))) return 0;
  checkRange(buf, 0, MAX_RTU_FRAME);
  buf[0] = server;
  buf[1] = code;
  buf[2] = address >> 8;
  buf[3] = address & 0xff;
  buf[4] = (word >> 8) & 0xff;
  buf[5] = word & 0xff;
  return sealRtu(buf, isRead || isSingle ? 6 : 7 + (buf[6] = packValues(buf, 7, values!, 0, word, isBits)));
}
