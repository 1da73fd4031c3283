import { findByte } from "#kernels";
import { LF, TAB } from "../../kernels/ascii.js";
import type { Clock, Timer } from "../hal/clock.js";
import { checkInteger } from "../io/check.js";
import { type IoError, isError } from "../io/errors/error.js";
import { writeInteger } from "../io/text/format.js";
import { textLength } from "../io/text/text.js";
import type { Uart } from "../uart/uart.js";
import { CommandTable } from "./command-table.js";
import type { Command } from "./command.js";
import { CTRL_C, CTRL_D } from "./keys.js";
import { LineEditor } from "./line-editor.js";
import { Output } from "./output.js";
import { Words } from "./words.js";

/** How often a command that waits is called again. */
const TICK_MS = 5;
/** One turn ends after this long or this many steps, so that other ports are served. A 128-byte FIFO lasts 11 ms. */
const TURN_MS = 2;
const STEPS_PER_TURN = 64;
/** Room for the fixed words of the console's own messages. */
const MESSAGE_ROOM = 96;

/** How to set up a `Console`. */
export interface ConsoleOptions {
  /** The command table. `help` is added to it. */
  readonly commands: readonly Command[];
  /** `"> "` by default. */
  readonly prompt?: string;
  /** The longest line in bytes, up to 4096. 80 by default. */
  readonly maxLength?: number;
  /** How many lines the up arrow reaches, up to 15. 4 by default. */
  readonly history?: number;
  /** How many bytes a command may write in one step, up to 32768. 256 by default. */
  readonly maxOutput?: number;
  /**
   * Called when the console has closed itself: at the end of input once the port has taken all output, or with the
   * port's failure. With this callback, Ctrl-D on an empty line also ends the input.
   */
  readonly onEnd?: (error?: IoError) => void;
}

/**
 * A command line on a `Uart`. It echoes, prompts and offers history and completion only if the port is a terminal.
 *
 * Input waits in the receive ring while a command runs or output is held up, so size that ring for the longest paste.
 */
export class Console {
  private readonly uart: Uart;
  private readonly clock: Clock;
  private readonly table: CommandTable;
  private readonly output: Output;
  private readonly editor: LineEditor;
  private readonly words: Words;
  private readonly onEnd: ((error?: IoError) => void) | undefined;
  private readonly timer: Timer;
  private running: Command | undefined = undefined;
  private step: number = 0;
  /** Why the last command failed. It is printed after that command's output. */
  private failure: string | undefined = undefined;
  private needsPrompt: boolean = true;
  private inputEnded: boolean = false;
  private working: boolean = false;
  private closed: boolean = false;

  /** Takes over the callbacks of `uart`, and starts a timer. */
  constructor(uart: Uart, clock: Clock, options: ConsoleOptions) {
    const { prompt = "> ", maxLength = 80, history = 4, maxOutput = 256 } = options;
    checkInteger("maxLength", maxLength, 1, 4096);
    checkInteger("history", history, 0, 15);
    checkInteger("maxOutput", maxOutput, 1, 32768);
    this.uart = uart;
    this.clock = clock;
    this.table = new CommandTable(options.commands);
    const ownOutput = MESSAGE_ROOM + textLength(prompt) + maxLength + this.table.messageLength;
    this.output = new Output(uart, Math.max(maxOutput, ownOutput));
    this.editor = new LineEditor(this.output, uart.isTerminal, prompt, maxLength, history);
    this.words = new Words(maxLength, this.table.maxWords);
    this.onEnd = options.onEnd;
    const poll = (): void => this.poll();
    uart.onReadable = uart.onWritable = poll;
    this.timer = clock.every(TICK_MS, poll);
  }

  /**
   * Stops the timer, cancels any running command and lets go of the `Uart`, which stays open. Output that the `Uart`
   * has not yet taken is given up. Safe to call twice.
   */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.timer.close();
    this.uart.onReadable = this.uart.onWritable = undefined;
    this.cancel();
  }

  private poll(): void {
    if (this.working) return;
    this.working = true;
    try {
      this.takeTurn();
    } finally {
      this.working = false;
    }
  }

  /** Each pass starts with the output empty, so whatever it writes has room. */
  private takeTurn(): void {
    const turnEnds = this.clock.now() + TURN_MS;
    for (let steps = 0; !this.closed;) {
      const held = this.output.drain();
      if (held) return held.kind === "WouldBlock" ? undefined : this.end(held);
      if (this.running) {
        if (steps && (steps >= STEPS_PER_TURN || this.clock.now() >= turnEnds)) return;
        steps++;
        this.advance(this.running);
        // It waits for something other than the port.
        if (this.running && !this.output.length) return;
      } else if (this.failure !== undefined || this.output.overflowed) this.reportFailure();
      else if (this.inputEnded) {
        const unsent = this.uart.flush();
        return unsent && unsent.kind === "WouldBlock" ? undefined : this.end(unsent);
      } else if (this.needsPrompt) {
        this.needsPrompt = false;
        if (this.uart.isTerminal) this.editor.draw();
        else this.output.freshLine();
      } else if (!this.readKey()) return;
    }
  }

  /** Returns false if there is nothing more to read now. */
  private readKey(): boolean {
    const uart = this.uart;
    const count = uart.fillBuf();
    if (count === 0) {
      // A last line needs no end.
      if (this.editor.begun) this.handle(this.editor.feed(LF));
      else this.endInput();
    } else if (typeof count === "number") {
      const byte = uart.buffer[uart.start];
      uart.consume(1);
      this.handle(this.editor.feed(byte));
    } else if (count.kind === "Overrun") {
      this.output.error("input was lost: send more slowly, or enlarge the receive buffer\n");
      this.editor.clear();
      this.editor.torn = this.needsPrompt = true;
    } else {
      if (count.kind !== "WouldBlock") this.end(count);
      return false;
    }
    return true;
  }

  private handle(key: number): void {
    const editor = this.editor;
    if (key === LF) {
      this.start(editor.accept() ? this.resolve() : undefined);
      editor.clear();
    } else if (key === CTRL_C) this.interrupt();
    else if (key === CTRL_D && this.onEnd) this.endInput();
    else if (key === TAB && !this.uart.isTerminal) editor.insertSpace();
    else if (key === TAB) {
      const listing = this.table.complete(editor);
      if (listing) this.start(listing);
    }
  }

  private resolve(): Command | undefined {
    if (!this.words.parse(this.editor.line, this.editor.length)) this.output.error("a quote is not closed\n");
    else if (this.words.total) return this.table.resolve(this.words, this.output);
    return undefined;
  }

  private start(command: Command | undefined): void {
    this.running = command;
    this.step = 0;
    this.needsPrompt = true;
  }

  private advance(command: Command): void {
    if (this.step && this.skipToInterrupt()) return this.interrupt();
    this.running = undefined;
    try {
      const result = command.run(this.words, this.output, this.step++);
      if (!isError(result)) return;
      if (result.kind !== "WouldBlock") this.failure = result.message;
      else {
        this.running = command;
        if (this.output.overflowed || this.closed) this.cancel();
      }
    } catch (error) {
      this.noteThrown(error);
    }
  }

  /** A mistake in one command must not cost the console, which may be the only way into the device. */
  private noteThrown(error: unknown): void {
    const message = error && (error as Error).message;
    this.failure = typeof message === "string" ? message : "the command threw";
  }

  /** If Ctrl-C waits in the input, discards it and all before it, as a terminal driver does. */
  private skipToInterrupt(): boolean {
    const ring = this.uart.receiveRing;
    const beforeWrap = Math.min(ring.length, ring.capacity - ring.start);
    let at = findByte(ring.buffer, ring.start, beforeWrap, CTRL_C);
    if (at < 0) at = findByte(ring.buffer, 0, ring.length - beforeWrap, CTRL_C);
    if (at >= 0) ring.consume(((at - ring.start + ring.capacity) % ring.capacity) + 1);
    return at >= 0;
  }

  private interrupt(): void {
    if (this.uart.isTerminal) this.output.text("^C\n");
    else if (this.running) this.output.error("interrupted\n");
    this.editor.clear();
    this.needsPrompt = true;
    this.cancel();
  }

  private cancel(): void {
    const command = this.running;
    this.running = undefined;
    try {
      if (command && command.cancel) command.cancel();
    } catch (error) {
      this.noteThrown(error);
    }
  }

  private reportFailure(): void {
    const output = this.output;
    if (output.overflowed) {
      writeInteger(output.error("output is missing: the command wrote more than "), output.capacity);
      output.text(" bytes in one step");
    } else if (output.error(this.failure as string).overflowed) output.text("(too long to show)");
    output.text("\n");
    output.overflowed = false;
    this.failure = undefined;
  }

  private endInput(): void {
    this.inputEnded = true;
    this.output.freshLine();
  }

  private end(error: IoError | undefined): void {
    this.close();
    if (this.onEnd) this.onEnd(error);
  }
}
