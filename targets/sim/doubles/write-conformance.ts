/* eslint-disable steadyio/no-allocation -- checks run in tests, and build what they need */
import { copyBytes, equalBytes } from "#kernels";
import { isError } from "../../../src/io/errors/error.js";
import { isTransient } from "../../../src/io/transfer/retry.js";
import type { AtomicWrite, Write, WriteReady } from "../../../src/io/traits/traits.js";
import {
  type ConformanceCheck,
  type ConformanceOptions,
  countOf,
  demand,
  demandRangeChecks,
  drive,
  type Fixture,
  MARGIN,
  type Outcome,
  pattern,
  sizeFor,
  stallOf,
} from "./conformance.js";

/** A sink for one check. */
export interface WriteFixture extends Fixture<Write> {
  /** Returns all that has reached the other end. Leave it out for a sink that keeps nothing. */
  written?(): ArrayLike<number>;
}

type Target = Write & Partial<AtomicWrite & WriteReady>;

/** Writes the content to one sink, and compares what arrives. */
class WriteRun {
  calls: number = 0;
  private readonly fixture: WriteFixture;
  private readonly content: Uint8Array;
  private at: number = 0;
  private flushed: boolean = false;

  constructor(fixture: WriteFixture, content: Uint8Array) {
    this.fixture = fixture;
    this.content = content;
  }

  /** The next call's length: 0 once all is written. */
  get size(): number {
    return Math.min(sizeFor(this.calls), this.content.length - this.at);
  }

  /** Writes `size` bytes, giving `write` the first `argumentCount` of its arguments. */
  write(argumentCount: number = 3, size: number = this.size): Outcome {
    const offset = argumentCount > 1 ? MARGIN : 0;
    const after = argumentCount > 2 ? MARGIN : 0;
    const buf = new Uint8Array(offset + size + after);
    copyBytes(buf, offset, this.content, this.at, size);
    const sink = this.fixture.stream;
    const result = after ? sink.write(buf, offset, size) : offset ? sink.write(buf, offset) : sink.write(buf);
    demand(equalBytes(buf, offset, this.content, this.at, size), "write changed the caller's buffer");
    // The buffer is the caller's again, so a sink that kept it now holds wrong bytes.
    buf.fill(0xa5);
    const count = countOf(result, size);
    if (count < 0) return stallOf(result);
    demand(count, "write gave 0 for " + size + " bytes: a full sink must give an error");
    this.at += count;
    return "moved";
  }

  /** Writes `size` bytes, for all of which the sink has promised room. */
  writePromised(size: number): Outcome {
    for (const end = this.at + size; this.at < end;)
      demand(
        this.write(3, end - this.at) !== "blocked",
        "checkWritable promised room that write did not have",
      );
    return "moved";
  }

  /** Flushes, then waits for the last bytes, which may still be on a wire. */
  finish(): Outcome {
    const result = this.flushed ? undefined : this.fixture.stream.flush();
    if (isTransient(result)) return stallOf(result);
    demand(
      result === undefined,
      "flush must return undefined, not " + (isError(result) ? result.kind : result),
    );
    this.flushed = true;
    if (!this.fixture.written) return "done";
    const written = this.fixture.written();
    demand(written.length <= this.content.length, "more bytes arrived than were written");
    for (let i = 0; i < written.length; i++)
      if (written[i] !== this.content[i]) throw new Error("a wrong byte arrived at position " + i);
    return written.length < this.content.length ? "blocked" : "done";
  }
}

/**
 * Returns the checks of the `Write` contract, and of `WriteReady` and `AtomicWrite` where the stream has them.
 * `open` makes a new sink that can take `length` bytes in all.
 */
export function writeConformance(
  open: (length: number) => WriteFixture,
  options: ConformanceOptions = {},
): ConformanceCheck[] {
  const check = (name: string, step: (run: WriteRun, sink: Target) => Outcome): ConformanceCheck => ({
    name,
    run: () => {
      const content = pattern(options);
      const fixture = open(content.length);
      const run = new WriteRun(fixture, content);
      return drive(fixture, () => {
        const outcome = run.size ? step(run, fixture.stream) : run.finish();
        run.calls++;
        return outcome;
      });
    },
  });
  return [
    check("write and flush deliver every byte once and in order, and keep no hold on the buffer", (run) =>
      run.write(),
    ),
    check("write's range defaults to the rest of the buffer", (run) => run.write(1 + (run.calls % 2))),
    check("a write of length 0 returns 0 and writes nothing", (run, sink) => {
      demand(sink.write(new Uint8Array(2), 1, 0) === 0, "a write of length 0 must return 0");
      return run.write();
    }),
    check("a write of a bad range throws and writes nothing", (run, sink) => {
      if (run.calls < 3) demandRangeChecks((buf, offset, length) => sink.write(buf, offset, length));
      return run.write();
    }),
    check("writeReady, if present, is true only when write does not block", (run, sink) => {
      const ready = sink.writeReady?.() === true;
      const outcome = run.write();
      demand(!ready || outcome !== "blocked", "writeReady was true, but write gave WouldBlock");
      return outcome;
    }),
    check("checkWritable, if present, keeps its promise", (run, sink) => {
      const size = Math.min(run.size, 2);
      return sink.checkWritable && !isError(sink.checkWritable(size)) ? run.writePromised(size) : run.write();
    }),
  ];
}
