// Our streams as Node and WHATWG streams. Each moves bytes only when the other side asks, which is the back-pressure.
import { Readable, Writable } from "node:stream";
import { AsyncReader } from "../../src/async/async-reader.js";
import { AsyncWriter } from "../../src/async/async-writer.js";
import { unwrap } from "../../src/io/errors/error.js";
import type { Read, Write } from "../../src/io/traits/traits.js";
import { NodeClock } from "./clock.js";

const CHUNK_SIZE = 4096;

/** How to set up an adapter to a Node or WHATWG stream. */
export interface AdapterOptions {
  /** How long one read, or the write of one chunk, may wait before the stream fails. No limit by default. */
  readonly timeoutMs?: number;
  /** How often to try a stream that has no `onReadable` or `onWritable`. 5 by default. */
  readonly pollMs?: number;
}

function readerOf(source: Read, { timeoutMs = Infinity, pollMs }: AdapterOptions): AsyncReader {
  return new AsyncReader(source, new NodeClock(), { timeoutMs, pollMs, buffer: CHUNK_SIZE });
}

function writerOf(sink: Write, { timeoutMs = Infinity, pollMs }: AdapterOptions): AsyncWriter {
  return new AsyncWriter(sink, new NodeClock(), { timeoutMs, pollMs });
}

/** A copy of the next bytes, since the consumer keeps it, or null at the end. */
async function nextChunk(reader: AsyncReader): Promise<Uint8Array | null> {
  const bytes = unwrap(await reader.readAny());
  return bytes.filled ? new Uint8Array(bytes.buffer.subarray(0, bytes.filled)) : null;
}

/** Flushes after each chunk, because the producer has no way to ask for that. */
async function send(writer: AsyncWriter, chunk: Uint8Array, signal?: AbortSignal): Promise<void> {
  unwrap(await writer.writeAll(chunk, undefined, undefined, { signal }));
  unwrap(await writer.flush({ signal }));
}

/** A Node stream of the source's bytes. Any error, `Overrun` too, fails it with an `Error` that has the `kind`. */
export function toNodeReadable(source: Read, options: AdapterOptions = {}): Readable {
  const reader = readerOf(source, options);
  return new Readable({
    // Reading ahead would take bytes that a later error, or `destroy`, then throws away.
    highWaterMark: 0,
    read() {
      nextChunk(reader).then(
        (chunk) => this.push(chunk),
        (error: Error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      reader.cancel();
      done(error);
    },
  });
}

/** A Node stream into the sink. An error fails it with an `Error` that has the `kind`. Its end leaves the sink open. */
export function toNodeWritable(sink: Write, options: AdapterOptions = {}): Writable {
  const writer = writerOf(sink, options);
  const destroyed = new AbortController();
  return new Writable({
    write(chunk: Uint8Array, _encoding, done) {
      send(writer, chunk, destroyed.signal).then(() => done(), done);
    },
    destroy(error, done) {
      destroyed.abort();
      done(error);
    },
  });
}

/** The same as `toNodeReadable`, as a WHATWG stream. */
export function toWebReadable(source: Read, options: AdapterOptions = {}): ReadableStream<Uint8Array> {
  const reader = readerOf(source, options);
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const chunk = await nextChunk(reader);
        if (chunk) controller.enqueue(chunk);
        else controller.close();
      },
      cancel: () => reader.cancel(),
    },
    { highWaterMark: 0 },
  );
}

/** The same as `toNodeWritable`, as a WHATWG stream. */
export function toWebWritable(sink: Write, options: AdapterOptions = {}): WritableStream<Uint8Array> {
  const writer = writerOf(sink, options);
  return new WritableStream<Uint8Array>({
    // The `abort` hook would wait for the write that it is meant to end.
    write: (chunk, controller) => send(writer, chunk, (controller as { signal?: AbortSignal }).signal),
  });
}
