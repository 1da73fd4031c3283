/* eslint-disable steadyio/no-allocation -- checks run in tests, and build what they need */
import { equalBytes, findOtherByte } from "#kernels";
import { MAX_SIZE } from "../../../src/io/check.js";
import { isError } from "../../../src/io/errors/error.js";
import type { AtomicRead, BufRead, Read, ReadReady } from "../../../src/io/traits/traits.js";
import {
  type ConformanceCheck,
  type ConformanceOptions,
  countOf,
  demand,
  demandRangeChecks,
  demandThrow,
  drive,
  type Fixture,
  MARGIN,
  type Outcome,
  pattern,
  sizeFor,
  stallOf,
} from "./conformance.js";

/** A source for one check. */
export interface ReadFixture extends Fixture<Read> {
  /** What it will give, if that is not the content that was asked for. */
  readonly content?: Uint8Array;
  /** True if it does not end after the content, as a serial port does not. */
  readonly endless?: boolean;
}

type Source = Read & Partial<AtomicRead & BufRead & ReadReady>;

const UNTOUCHED = 0xa5;

/** Reads one source to its end, and compares as it goes. */
class ReadRun {
  readonly source: Source;
  calls: number = 0;
  private readonly content: Uint8Array;
  private readonly endless: boolean;
  private at: number = 0;

  constructor(fixture: ReadFixture, content: Uint8Array) {
    this.source = fixture.stream;
    this.content = fixture.content ?? content;
    this.endless = !!fixture.endless;
  }

  get finished(): boolean {
    return this.endless && this.at === this.content.length;
  }

  /** The next call's length. */
  get size(): number {
    const size = sizeFor(this.calls);
    return this.endless ? Math.min(size, this.content.length - this.at) : size;
  }

  /** Reads `size` bytes, giving `read` the first `argumentCount` of its arguments. */
  read(argumentCount: number = 3, size: number = this.size): Outcome {
    const offset = argumentCount > 1 ? MARGIN : 0;
    const after = argumentCount > 2 ? MARGIN : 0;
    const buf = new Uint8Array(offset + size + after);
    buf.fill(UNTOUCHED);
    const source = this.source;
    const result = after
      ? source.read(buf, offset, size)
      : offset
        ? source.read(buf, offset)
        : source.read(buf);
    demand(
      findOtherByte(buf, 0, offset, UNTOUCHED) < 0 && findOtherByte(buf, offset + size, after, UNTOUCHED) < 0,
      "read changed a byte outside its range",
    );
    return this.accept(buf, offset, countOf(result, size), result);
  }

  borrow(source: BufRead): Outcome {
    const result = source.fillBuf();
    const count = Math.min(countOf(result, MAX_SIZE), this.size);
    const outcome = this.accept(source.buffer, source.start, count, result);
    if (count > 0) {
      demandThrow(() => source.consume(MAX_SIZE), "consuming more than is buffered");
      source.consume(count);
    }
    return outcome;
  }

  /** Reads `size` bytes, all of which the source has promised. */
  readPromised(size: number): Outcome {
    for (const end = this.at + size; this.at < end;) {
      const outcome = this.read(3, end - this.at);
      demand(
        outcome === "moved" || outcome === "interrupted",
        "checkReadable promised bytes that read did not give",
      );
    }
    return "moved";
  }

  private accept(buf: Uint8Array, offset: number, count: number, result: unknown): Outcome {
    if (count < 0) return stallOf(result);
    const left = this.content.length - this.at;
    demand(count <= left, "it gave more bytes than the content has");
    demand(count || !left, "it gave 0, which means the end, with " + left + " bytes to go");
    demand(
      !count || equalBytes(buf, offset, this.content, this.at, count),
      "wrong bytes in the " + count + " from position " + this.at,
    );
    this.at += count;
    return count ? "moved" : "done";
  }
}

/**
 * Returns the checks of the `Read` contract, and of `BufRead`, `ReadReady` and `AtomicRead` where the stream has
 * them. `open` makes a new source that gives `content`.
 */
export function readConformance(
  open: (content: Uint8Array) => ReadFixture,
  options: ConformanceOptions = {},
): ConformanceCheck[] {
  const check = (name: string, step: (run: ReadRun, source: Source) => Outcome): ConformanceCheck => ({
    name,
    run: () => {
      const fixture = open(pattern(options));
      const run = new ReadRun(fixture, pattern(options));
      return drive(fixture, () => {
        const outcome = run.finished ? "done" : step(run, run.source);
        run.calls++;
        return outcome;
      });
    },
  });
  return [
    check("read gives every byte once and in order, within its range, and 0 only at the end", (run) =>
      run.read(),
    ),
    check("read's range defaults to the rest of the buffer", (run) => run.read(1 + (run.calls % 2))),
    check("a read of length 0 returns 0 and consumes nothing", (run, source) => {
      demand(source.read(new Uint8Array(2), 1, 0) === 0, "a read of length 0 must return 0");
      return run.read();
    }),
    check("a read of a bad range throws and consumes nothing", (run, source) => {
      if (run.calls < 3) demandRangeChecks((buf, offset, length) => source.read(buf, offset, length));
      return run.read();
    }),
    check("fillBuf and consume, if present, share one position with read", (run, source) =>
      source.fillBuf && source.buffer && run.calls % 3 < 2 ? run.borrow(source as BufRead) : run.read(),
    ),
    check("readReady, if present, is true only when read does not block", (run, source) => {
      const ready = source.readReady?.() === true;
      const outcome = run.read();
      demand(!ready || outcome !== "blocked", "readReady was true, but read gave WouldBlock");
      return outcome;
    }),
    check("checkReadable, if present, consumes nothing and keeps its promise", (run, source) => {
      const size = Math.min(run.size, 2);
      return source.checkReadable && !isError(source.checkReadable(size))
        ? run.readPromised(size)
        : run.read();
    }),
  ];
}
