import { copyBytes, takeTyping } from "#kernels";
import { BACKSPACE, DEL, ESCAPE, LF, SPACE, TAB } from "../../kernels/ascii.js";
import { MORE, type Ring } from "../../kernels/contract.js";
import type { TypedLine } from "../../kernels/portable/console.js";
import { INSERTED, NO_KEY } from "../../kernels/portable/protocol-codes.js";
import { consumeTo } from "../../kernels/portable/scan.js";
import { writeHex, writeInteger } from "../io/text/format.js";
import { writeText } from "../io/text/text.js";
import { EscapeDecoder, OUTSIDE } from "./escape-decoder.js";
import { History } from "./history.js";
import { CTRL_A, CTRL_C, CTRL_D, CTRL_E, CTRL_U, DELETE_RIGHT, DOWN, LEFT, RIGHT, UP } from "./keys.js";
import type { Output } from "./output.js";

/** Collects one line of printable UTF-8, and shows it if the port is a terminal. */
export class LineEditor implements TypedLine {
  length: number = 0;
  cursor: number = 0;
  partial: number = 0;
  missing: number = 0;
  afterReturn: boolean = false;
  tooLong: boolean = false;
  badByte: number = -1;
  /** Whether the line follows a gap in the input, and so may lack its start. */
  torn: boolean = false;
  readonly escapes: EscapeDecoder = new EscapeDecoder();
  readonly line: Uint8Array;
  readonly output: Output;
  private readonly prompt: string;
  /** Only a terminal has one. */
  readonly history: History | undefined;
  private readonly space: Uint8Array;

  constructor(output: Output, prompt: string, maxLength: number, historyLines: number) {
    this.line = new Uint8Array(maxLength);
    this.output = output;
    this.prompt = prompt;
    this.history = output.isTerminal ? new History(historyLines, maxLength) : undefined;
    this.space = new Uint8Array([SPACE]);
  }

  /** Whether any of a line has arrived, even if none of it could be kept. */
  get begun(): boolean {
    return this.length > 0 || this.tooLong || this.badByte >= 0 || this.missing > 0;
  }

  /** Takes text from the ring up to the next key that is no character. Returns that key, or `MORE`. */
  read(ring: Ring): number {
    const escapes = this.escapes;
    while (escapes.state) {
      if (!ring.length) return MORE;
      const key = escapes.decode(ring.buffer[ring.start]);
      if (key === OUTSIDE) break;
      consumeTo(ring, ring.start + 1);
      if (key !== NO_KEY) return key;
    }
    return takeTyping(this, ring);
  }

  /** Edits the line. Returns the keys that are the console's to handle (TAB, CTRL_C, CTRL_D), else `NO_KEY`. */
  press(key: number): number {
    if (key === TAB || key === CTRL_C) return key;
    if (key === BACKSPACE || key === DEL) this.remove(this.neighbour(-1), this.cursor);
    else if (key === INSERTED) this.redraw();
    else if (key === CTRL_U) {
      this.clear();
      this.redraw();
    } else if (key === CTRL_D && !this.length) return key;
    // With no echo, the sender would never learn that a byte had been passed over.
    else if (!this.history) this.badByte = key;
    else if (key === ESCAPE) this.escapes.decode(key);
    else this.navigate(key, this.history);
    return NO_KEY;
  }

  /** Inserts the range at the cursor, or marks the line as too long. */
  insert(buf: Uint8Array, offset: number, count: number): void {
    const cursor = this.cursor;
    if (this.length + count > this.line.length) {
      this.tooLong = true;
      return;
    }
    if (cursor < this.length) copyBytes(this.line, cursor + count, this.line, cursor, this.length - cursor);
    copyBytes(this.line, cursor, buf, offset, count);
    this.length += count;
    this.cursor += count;
    if (this.cursor < this.length) this.redraw();
    else if (this.history) this.output.write(buf, offset, count);
  }

  insertSpace(): void {
    this.insert(this.space, 0, 1);
  }

  /** Ends the line. Returns whether it is whole; if not, it says why. */
  accept(): boolean {
    const output = this.output;
    const badByte = this.missing ? this.partial & 0xff : this.badByte;
    if (this.history) writeText(output, "\n");
    if (this.torn) output.error("line skipped: its start may have been lost\n");
    else if (badByte >= 0) {
      writeHex(output.error("line skipped: byte 0x"), badByte, 2);
      output.text(" is not printable UTF-8\n");
    } else if (this.tooLong) {
      writeInteger(output.error("line skipped: longer than "), this.line.length);
      output.text(" bytes\n");
    } else {
      if (this.history) this.history.add(this.line, this.length);
      return true;
    }
    return false;
  }

  clear(): void {
    this.length = this.cursor = 0;
    if (this.torn || this.tooLong || this.badByte >= 0 || this.missing) this.forgetFaults();
    if (this.history) this.history.age = 0;
  }

  /** Shows the prompt and the line, at the start of a fresh line. The output must be empty. */
  draw(): void {
    const output = this.output;
    if (output.lastSent !== LF) output.freshLine();
    writeText(output, this.prompt);
    if (this.length) this.drawLine();
  }

  private forgetFaults(): void {
    this.torn = this.tooLong = false;
    this.badByte = -1;
    this.partial = this.missing = 0;
  }

  private redraw(): void {
    if (!this.history) return;
    writeText(this.output, "\r\x1b[K");
    writeText(this.output, this.prompt);
    this.drawLine();
  }

  private drawLine(): void {
    this.output.write(this.line, 0, this.length);
    let columns = 0;
    for (let at = this.cursor; at < this.length; at++) if (!this.isContinuation(at)) columns++;
    if (!columns) return;
    writeInteger(this.output.text("\x1b["), columns);
    this.output.text("D");
  }

  private navigate(key: number, history: History): void {
    if (key === DELETE_RIGHT || key === CTRL_D) return this.remove(this.cursor, this.neighbour(1));
    if (key === UP || key === DOWN) {
      // A line that has lost bytes must not come back as a whole one.
      const whole = !this.torn && !this.tooLong && this.badByte < 0;
      const length = whole ? history.recall(key === UP ? 1 : -1, this.line, this.length) : -1;
      if (length < 0) return;
      this.length = this.cursor = length;
    } else if (key === LEFT || key === RIGHT) this.cursor = this.neighbour(key === LEFT ? -1 : 1);
    else if (key === CTRL_A || key === CTRL_E) this.cursor = key === CTRL_A ? 0 : this.length;
    else return;
    this.redraw();
  }

  private remove(from: number, to: number): void {
    if (from === to) return;
    const lastColumn = to === this.length && to === this.cursor && to - from === 1;
    copyBytes(this.line, from, this.line, to, this.length - to);
    this.length -= to - from;
    this.cursor = from;
    // A person who has rubbed out all that was shown starts afresh. A script cannot see what was left out.
    if (!this.length && this.history) this.forgetFaults();
    if (!lastColumn) this.redraw();
    else if (this.history) this.output.text("\b \b");
  }

  /** Where the cursor would be one character to the left (-1) or right (1). */
  private neighbour(direction: number): number {
    let at = this.cursor + direction;
    while (at > 0 && at < this.length && this.isContinuation(at)) at += direction;
    return at < 0 ? 0 : at > this.length ? this.length : at;
  }

  private isContinuation(at: number): boolean {
    return (this.line[at] & 0xc0) === 0x80;
  }
}
