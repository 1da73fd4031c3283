import { checkRange } from "#kernels";
import { checkInteger, MAX_SIZE } from "../../../src/io/check.js";
import { type IoError, isError } from "../../../src/io/errors/error.js";
import { SliceReader } from "../../../src/io/adapters/slice-reader.js";
import { SliceWriter } from "../../../src/io/adapters/slice-writer.js";
import { textLength, writeText } from "../../../src/io/text/text.js";
import type { BufRead, Read, Write } from "../../../src/io/traits/traits.js";

/** What a `ScriptedStream` does, call by call. */
export interface StreamScript {
  /**
   * Chunks (bytes, or text as UTF-8) and errors. No read joins two chunks, an error is given once, and an empty
   * chunk gives 0 once. After the last, the stream has ended.
   */
  readonly reads?: readonly (Uint8Array | string | IoError)[];
  /** For each write in turn, the most bytes to take, or an error. After the last, writes take everything. */
  readonly writes?: readonly (number | IoError)[];
  /** The result of each flush in turn. After the last, flushes succeed. */
  readonly flushes?: readonly (undefined | IoError)[];
  /** How many written bytes it can record before it gives `WriteZero`. 1024 by default. */
  readonly capacity?: number;
}

/** @allocates */
function stepOf(step: Uint8Array | string | IoError): Uint8Array | IoError {
  if (step instanceof Uint8Array || isError(step)) return step;
  const bytes = new Uint8Array(textLength(step));
  writeText(new SliceWriter(bytes), step);
  return bytes;
}

/** A stream that follows a script, and records what is written to it. */
export class ScriptedStream implements Read, BufRead, Write {
  /** How often `flush` has been called. */
  flushCount: number = 0;
  private readonly reads: (Uint8Array | IoError)[];
  private readonly writes: readonly (number | IoError)[];
  private readonly flushes: readonly (undefined | IoError)[];
  private readonly chunk: SliceReader = new SliceReader(new Uint8Array(0));
  private readonly record: SliceWriter;
  private nextRead: number = 0;
  private nextWrite: number = 0;

  constructor(script: StreamScript = {}) {
    const capacity = script.capacity ?? 1024;
    checkInteger("capacity", capacity, 0, MAX_SIZE);
    this.reads = (script.reads ?? []).map(stepOf);
    this.writes = script.writes ?? [];
    this.flushes = script.flushes ?? [];
    for (let i = 0; i < this.writes.length; i++)
      if (!isError(this.writes[i])) checkInteger("a write's count", this.writes[i] as number, 0, MAX_SIZE);
    this.record = new SliceWriter(new Uint8Array(capacity));
  }

  get buffer(): Uint8Array {
    return this.chunk.buffer;
  }

  get start(): number {
    return this.chunk.start;
  }

  /** Whether every step of the script has been used. */
  get finished(): boolean {
    return (
      !this.chunk.remaining &&
      this.nextRead === this.reads.length &&
      this.nextWrite === this.writes.length &&
      this.flushCount >= this.flushes.length
    );
  }

  /** Returns a copy of all that it has taken. @allocates */
  written(): Uint8Array {
    const bytes = new Uint8Array(this.record.length);
    new SliceReader(this.record.buffer).read(bytes);
    return bytes;
  }

  /** Starts the script again, and forgets what was written. */
  rewind(): void {
    this.chunk.seek(0, "end");
    this.record.clear();
    this.nextRead = this.nextWrite = this.flushCount = 0;
  }

  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | IoError {
    checkRange(buf, offset, length);
    const available = length && this.fillBuf();
    return typeof available === "number" ? this.chunk.read(buf, offset, length) : available;
  }

  fillBuf(): number | IoError {
    if (!this.chunk.remaining && this.nextRead < this.reads.length) {
      const step = this.reads[this.nextRead++];
      if (isError(step)) return step;
      this.chunk.reset(step);
    }
    return this.chunk.remaining;
  }

  consume(count: number): void {
    this.chunk.consume(count);
  }

  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number | IoError {
    checkRange(buf, offset, length);
    const step = length && this.nextWrite < this.writes.length ? this.writes[this.nextWrite++] : length;
    return typeof step === "number" ? this.record.write(buf, offset, Math.min(step, length)) : step;
  }

  flush(): undefined | IoError {
    return this.flushes[this.flushCount++];
  }
}
