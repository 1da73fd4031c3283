import { catchThrown, findByte, echoTyping, matchCommand, queueOutput } from "#kernels";
import { LF, TAB } from "../../kernels/ascii.js";
import { MORE } from "../../kernels/contract.js";
import { NO_KEY } from "../../kernels/portable/protocol-codes.js";
import type { RingBuffer } from "../buffer/ring-buffer.js";
import type { Clock, Timer } from "../hal/clock.js";
import { checkInteger } from "../io/check.js";
import { type IoError, isError } from "../io/errors/error.js";
import { Overrun, WouldBlock } from "../io/errors/stream-errors.js";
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
/** An ESC that nothing follows for this many ticks is the Escape key. */
const ESCAPE_TICKS = 100;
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
  /** Whether it waits for nothing but characters, so that they need no whole turn. */
  private typing: boolean = false;
  private readonly input: RingBuffer;
  private readonly uart: Uart;
  private readonly clock: Clock;
  private readonly table: CommandTable;
  private readonly output: Output;
  private readonly editor: LineEditor;
  private readonly words: Words;
  private readonly onEnd: ((error?: IoError) => void) | undefined;
  private readonly timer: Timer;
  private running: Command | undefined = undefined;
  /** A key that has been read, and waits for the echo before it to go. */
  private key: number = MORE;
  /** Whether an exception would be a command's. */
  private inCommand: boolean = false;
  private step: number = 0;
  /** False after a command that had one step. */
  private expectsSteps: boolean = true;
  /** Why the last command failed. It is printed after that command's output. */
  private failure: string | undefined = undefined;
  private needsPrompt: boolean = true;
  private inputEnded: boolean = false;
  private working: boolean = false;
  private escapeTicks: number = 0;
  private closed: boolean = false;

  /** Takes over the callbacks of `uart`, and starts a timer. */
  constructor(uart: Uart, clock: Clock, options: ConsoleOptions) {
    const { prompt = "> ", maxLength = 80, history = 4, maxOutput = 256 } = options;
    checkInteger("maxLength", maxLength, 1, 4096);
    checkInteger("history", history, 0, 15);
    checkInteger("maxOutput", maxOutput, 1, 32768);
    this.input = uart.receiveRing;
    this.uart = uart;
    this.clock = clock;
    this.table = new CommandTable(options.commands);
    const ownOutput = MESSAGE_ROOM + textLength(prompt) + maxLength + this.table.messageLength;
    this.output = new Output(Math.max(maxOutput, ownOutput), uart.isTerminal);
    this.editor = new LineEditor(this.output, prompt, maxLength, history);
    this.words = new Words(maxLength, this.table.maxWords);
    this.onEnd = options.onEnd;
    const editor = this.editor;
    uart.onReadable = (): void => {
      if (!this.typing || (this.key = echoTyping(editor, uart)) !== MORE) this.poll();
    };
    uart.onWritable = (): void => {
      if (!this.typing) this.poll();
    };
    this.timer = clock.every(TICK_MS, () => this.tick());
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

  private tick(): void {
    const escapes = this.editor.escapes;
    if (escapes.state && !this.input.length && ++this.escapeTicks >= ESCAPE_TICKS) escapes.endLoneEscape();
    if (!this.typing || this.input.readReady()) this.poll();
  }

  private poll(): void {
    if (this.working) return;
    this.working = true;
    this.typing = false;
    let thrown = catchThrown(this, this.takeTurn);
    while (this.inCommand) {
      this.inCommand = false;
      this.noteThrown(thrown);
      thrown = catchThrown(this, this.takeTurn);
    }
    this.working = false;
    if (thrown !== undefined) throw thrown;
    const uart = this.uart;
    const error = uart.transmitRing.length && uart.flush();
    if (error && error !== WouldBlock && !this.closed) this.end(error);
  }

  /** For output that a full ring has refused: has the port make room. Returns whether the ring has taken it all now. */
  private sendRest(): boolean {
    const ring = this.uart.transmitRing;
    do {
      const error = this.uart.flush();
      if (error && error !== WouldBlock) this.end(error);
      if (this.closed || !ring.free) return false;
    } while (!queueOutput(this.output, ring));
    return true;
  }

  /** Each stage begins with the output empty, so whatever it writes has room. The port gets it when the turn ends. */
  private takeTurn(): void {
    const { input, output, uart } = this;
    for (let steps = 0, turnEnds = 0; !this.closed;) {
      if (output.start && !queueOutput(output, uart.transmitRing) && !this.sendRest()) return;
      if (this.key !== MORE) {
        this.press(this.key);
        if (output.start) continue;
      }
      const running = this.running;
      if (running) {
        // The clock is dear, and most turns have one step. One that has more unexpectedly ends after the first.
        if (!steps) turnEnds = this.expectsSteps || input.length ? this.clock.now() + TURN_MS : 0;
        else if (steps >= STEPS_PER_TURN || this.clock.now() >= turnEnds) return;
        steps++;
        if (this.step && !this.mayContinue()) continue;
        this.running = undefined;
        this.inCommand = true;
        const result = running.run(this.words, output, this.step++);
        this.inCommand = false;
        this.expectsSteps = result !== undefined || this.step > 1;
        if (result && this.mustWait(running, result)) return;
      } else if (this.failure !== undefined || output.overflowed) this.reportFailure();
      else if (this.inputEnded) {
        const unsent = uart.flush();
        return unsent === WouldBlock ? undefined : this.end(unsent);
      } else {
        if (this.needsPrompt) {
          this.needsPrompt = false;
          if (output.isTerminal) this.editor.draw();
          else if (output.lastSent !== LF) output.freshLine();
          if (output.start && !queueOutput(output, uart.transmitRing)) continue;
        }
        if (input.length) this.key = this.editor.read(input);
        else if (input.whenEmpty !== WouldBlock) this.passMark();
        else {
          this.typing = !this.editor.escapes.state;
          return;
        }
      }
    }
  }

  /** Deals with what the input has in place of bytes. */
  private passMark(): void {
    const mark = this.uart.fillBuf();
    if (typeof mark === "number") {
      // A last line needs no end.
      if (this.editor.begun) this.press(LF);
      else this.endInput();
    } else if (mark.kind === "Overrun") {
      this.output.error("input was lost: ");
      this.output.text(mark === Overrun ? "send more slowly, or enlarge the receive buffer" : mark.message);
      this.output.text("\n");
      this.editor.clear();
      this.editor.torn = this.needsPrompt = true;
    } else if (mark.kind !== "Interrupted") this.end(mark);
  }

  private press(key: number): void {
    const editor = this.editor;
    this.key = MORE;
    if (key === LF) {
      const table = this.table;
      // Off a terminal, a line with no fault needs no ending.
      const isPlain =
        !editor.history && editor.badByte < 0 && !editor.torn && !editor.tooLong && !editor.missing;
      if (isPlain || editor.accept()) {
        const index = matchCommand(this.words, table, editor.line, editor.length);
        this.running = (index >= 0 && table.commands[index]) || table.resolve(index, this.words, this.output);
      }
      this.step = editor.length = editor.cursor = 0;
      this.needsPrompt = true;
      return isPlain ? undefined : editor.clear();
    }
    if (key === NO_KEY) return;
    this.escapeTicks = 0;
    key = editor.press(key);
    if (key === CTRL_C) this.interrupt();
    else if (key === CTRL_D && this.onEnd) this.endInput();
    else if (key === TAB && !this.uart.isTerminal) editor.insertSpace();
    else if (key === TAB) {
      this.running = this.table.complete(editor);
      this.step = 0;
      this.needsPrompt = !!this.running;
    }
  }

  /** Prepares for a later step of the command, unless Ctrl-C has come. */
  private mayContinue(): boolean {
    // What a command says first must not wait behind a slow second step.
    if (this.step === 1) this.uart.flush();
    if (!this.input.length || !this.skipToInterrupt()) return true;
    this.interrupt();
    return false;
  }

  /** Acts on what a step has returned, and tells whether the command waits for something other than the port. */
  private mustWait(command: Command, result: unknown): boolean {
    if (result !== WouldBlock && !isError(result)) return false;
    if ((result as IoError).kind !== "WouldBlock") {
      this.failure = (result as IoError).message;
      return false;
    }
    this.running = command;
    if (!this.output.overflowed && !this.closed) return !this.output.start;
    this.cancel();
    return false;
  }

  /** A mistake in one command must not cost the console, which may be the only way into the device. */
  private noteThrown(error: unknown): void {
    const message = error && (error as Error).message;
    this.failure = typeof message === "string" ? message : "the command threw";
  }

  /** If Ctrl-C waits in the input, discards it and all before it, as a terminal driver does. */
  private skipToInterrupt(): boolean {
    const ring = this.input;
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
    const thrown = command && command.cancel && catchThrown(command, command.cancel);
    if (thrown !== undefined) this.noteThrown(thrown);
  }

  private reportFailure(): void {
    const output = this.output;
    if (output.overflowed) {
      writeInteger(output.error("output is missing: the command wrote more than "), output.limit);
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
