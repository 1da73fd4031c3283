// Modbus RTU as it is usually written on Moddable: a CRC table, and frames found by their expected length.
import Timer from "timer";
import type { Conversation } from "../conversation.js";
import type { Serial } from "../host.js";

type Open = Parameters<Conversation["peer"]>[0];
type Values = Uint16Array | Uint8Array;

class Link {
  readonly input = new Uint8Array(256);
  readonly output = new Uint8Array(256);
  private readonly table = new Uint16Array(256).map((_, entry) => {
    for (let bit = 0; bit < 8; bit++) entry = (entry >> 1) ^ (entry & 1 ? 0xa001 : 0);
    return entry;
  });
  private readonly serial: Serial;
  private filled = 0;

  /** `lengthOf` tells a frame's length from its first five bytes or more, and never too small a one. */
  constructor(open: Open, lengthOf: (input: Uint8Array) => number, onFrame: () => void) {
    const onReadable = (): void => {
      const input = this.input;
      const filled = (this.filled += this.serial.read(this.filled ? input.subarray(this.filled) : input));
      if (filled < 5 || filled < lengthOf(input)) return;
      this.filled = 0;
      if (!this.crc(input, filled)) onFrame();
    };
    this.serial = open({ onReadable });
  }

  send(length: number): void {
    const output = this.output;
    const crc = this.crc(output, length);
    output[length] = crc;
    output[length + 1] = crc >> 8;
    this.serial.write(output.subarray(0, length + 2));
  }

  private crc(buf: Uint8Array, length: number): number {
    const table = this.table;
    let crc = 0xffff;
    for (let i = 0; i < length; i++) crc = (crc >> 8) ^ table[(crc ^ buf[i]) & 0xff];
    return crc;
  }
}

// These two return the index behind the values.
function putRegisters(buf: Uint8Array, at: number, values: Values, from: number, count: number): number {
  buf[at++] = 2 * count;
  for (let i = 0; i < count; i++) {
    const value = values[from + i];
    buf[at++] = value >> 8;
    buf[at++] = value;
  }
  return at;
}

function putBits(buf: Uint8Array, at: number, values: Values, from: number, count: number): number {
  const size = (buf[at++] = (count + 7) >> 3);
  buf.fill(0, at, at + size);
  for (let i = 0; i < count; i++) if (values[from + i]) buf[at + (i >> 3)] |= 1 << (i & 7);
  return at + size;
}

function getRegisters(buf: Uint8Array, at: number, values: Values, to: number, count: number): void {
  for (let i = 0; i < count; i++) values[to + i] = (buf[at++] << 8) | buf[at++];
}

function getBits(buf: Uint8Array, at: number, values: Values, to: number, count: number): void {
  for (let i = 0; i < count; i++) values[to + i] = (buf[at + (i >> 3)] >> (i & 7)) & 1;
}

export function serve(open: Open, id: number, registers: Uint16Array, coils: Uint8Array): void {
  const lengthOf = (input: Uint8Array): number =>
    input[1] < 15 ? 8 : input[1] === 23 ? 13 + input[10] : 9 + input[6];
  const link = new Link(open, lengthOf, () => {
    const { input, output } = link;
    if (input[0] !== id) return;
    const code = input[1];
    const address = (input[2] << 8) | input[3];
    const count = (input[4] << 8) | input[5];
    output[0] = id;
    output[1] = code;
    if (address + (code === 5 || code === 6 ? 1 : count) > (code < 3 ? coils : registers).length) {
      output[1] |= 0x80;
      output[2] = 2;
      return link.send(3);
    }
    if (code < 3) return link.send(putBits(output, 2, coils, address, count));
    if (code === 23)
      getRegisters(input, 11, registers, (input[6] << 8) | input[7], (input[8] << 8) | input[9]);
    if (code < 5 || code === 23) return link.send(putRegisters(output, 2, registers, address, count));
    if (code === 6) registers[address] = count;
    else if (code === 5) coils[address] = count ? 1 : 0;
    else if (code === 15) getBits(input, 7, coils, address, count);
    else getRegisters(input, 7, registers, address, count);
    for (let i = 2; i < 6; i++) output[i] = input[i];
    link.send(6);
  });
}

export class Client {
  private readonly link: Link;
  private readonly timer: Timer;
  private values: Values | undefined;
  private count = 0;
  private onDone: ((error?: string) => void) | undefined;

  constructor(open: Open) {
    const lengthOf = (input: Uint8Array): number =>
      input[1] & 0x80 ? 5 : input[1] < 5 || input[1] === 23 ? 5 + input[2] : 8;
    this.link = new Link(open, lengthOf, () => this.take());
    this.timer = Timer.repeat(() => this.finish("timeout"), 1000);
  }

  /** `word` is the count, or the one value. Function 23 writes where it reads. */
  request(
    id: number,
    code: number,
    address: number,
    word: number,
    values: Client["values"],
    onDone: Client["onDone"],
  ): void {
    if (this.onDone) throw new Error("busy");
    const output = this.link.output;
    let length = 6;
    output[0] = id;
    output[1] = code;
    output[2] = address >> 8;
    output[3] = address;
    output[4] = word >> 8;
    output[5] = word;
    if (code === 23) while (length < 10) output[length] = output[length++ - 4];
    if (code >= 15) length = (code === 15 ? putBits : putRegisters)(output, length, values!, 0, word);
    this.values = values;
    this.count = word;
    this.onDone = onDone;
    Timer.schedule(this.timer, 1000, 1000);
    this.link.send(length);
  }

  private take(): void {
    const { input, output } = this.link;
    const { values, count } = this;
    if (input[0] !== output[0]) return;
    if (input[1] !== output[1]) return this.finish("exception");
    if (input[1] < 3) getBits(input, 3, values!, 0, count);
    else if (input[1] < 5 || input[1] === 23) getRegisters(input, 3, values!, 0, count);
    this.finish();
  }

  private finish(error?: string): void {
    const onDone = this.onDone;
    this.onDone = undefined;
    Timer.schedule(this.timer);
    onDone?.(error);
  }
}
