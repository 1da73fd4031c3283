// Modbus RTU as it is usually written on Moddable: a CRC table, and frames found by their expected length.
import Timer from "timer";
import type { Conversation } from "../conversation.js";
import type { Serial } from "../host.js";

type Open = Parameters<Conversation["peer"]>[0];

class Link {
  readonly input = new Uint8Array(256);
  readonly output = new Uint8Array(256);
  private readonly table = new Uint16Array(256).map((_, entry) => {
    for (let bit = 0; bit < 8; bit++) entry = (entry >> 1) ^ (entry & 1 ? 0xa001 : 0);
    return entry;
  });
  private readonly serial: Serial;
  private filled = 0;

  /** `lengthOf` tells a frame's length from its first five bytes or more. */
  constructor(open: Open, lengthOf: (input: Uint8Array, filled: number) => number, onFrame: () => void) {
    const onReadable = (): void => {
      const input = this.input;
      const filled = (this.filled += this.serial.read(this.filled ? input.subarray(this.filled) : input));
      if (filled < 5 || filled < lengthOf(input, filled)) return;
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

export function serve(open: Open, id: number, registers: Uint16Array, coils: Uint8Array): void {
  const lengthOf = (input: Uint8Array, filled: number): number =>
    input[1] < 15 ? 8 : filled < 7 ? 9 : 9 + input[6];
  const link = new Link(open, lengthOf, () => {
    const { input, output } = link;
    if (input[0] !== id) return;
    const code = input[1];
    const address = (input[2] << 8) | input[3];
    const count = (input[4] << 8) | input[5];
    output[0] = id;
    output[1] = code;
    if (address + (code === 6 ? 1 : count) > (code === 1 ? coils : registers).length) {
      output[1] |= 0x80;
      output[2] = 2;
      return link.send(3);
    }
    if (code === 3) {
      for (let i = 0, at = 3; i < count; i++) {
        const value = registers[address + i];
        output[at++] = value >> 8;
        output[at++] = value;
      }
      return link.send(3 + (output[2] = 2 * count));
    }
    if (code === 1) {
      output.fill(0, 3, 3 + (output[2] = (count + 7) >> 3));
      for (let i = 0; i < count; i++) if (coils[address + i]) output[3 + (i >> 3)] |= 1 << (i & 7);
      return link.send(3 + output[2]);
    }
    if (code === 6) registers[address] = count;
    else for (let i = 0; i < count; i++) registers[address + i] = (input[7 + 2 * i] << 8) | input[8 + 2 * i];
    for (let i = 2; i < 6; i++) output[i] = input[i];
    link.send(6);
  });
}

export class Client {
  private readonly link: Link;
  private readonly timer: Timer;
  private values: Uint16Array | Uint8Array | undefined;
  private count = 0;
  private onDone: ((error?: string) => void) | undefined;

  constructor(open: Open) {
    const lengthOf = (input: Uint8Array): number => (input[1] & 0x80 ? 5 : input[1] < 5 ? 5 + input[2] : 8);
    this.link = new Link(open, lengthOf, () => this.take());
    this.timer = Timer.repeat(() => this.finish("timeout"), 1000);
  }

  /** `word` is the count, or the value for function 6. */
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
    if (code === 16) {
      output[length++] = 2 * word;
      for (let i = 0; i < word; i++) {
        output[length++] = values![i] >> 8;
        output[length++] = values![i];
      }
    }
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
    if (input[1] === 3)
      for (let i = 0; i < count; i++) values![i] = (input[3 + 2 * i] << 8) | input[4 + 2 * i];
    else if (input[1] === 1)
      for (let i = 0; i < count; i++) values![i] = (input[3 + (i >> 3)] >> (i & 7)) & 1;
    this.finish();
  }

  private finish(error?: string): void {
    const onDone = this.onDone;
    this.onDone = undefined;
    Timer.schedule(this.timer);
    onDone?.(error);
  }
}
