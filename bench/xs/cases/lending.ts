// Sources that lend their bytes, under helpers and parsers that look ahead, against the same search in an array.
import {
  Blocking,
  type BufRead,
  BufReader,
  Chain,
  copy,
  Cursor,
  ReadBuf,
  readLine,
  Repeat,
  SliceReader,
  Take,
} from "steadyio";
import { LF } from "../../../kernels/ascii.js";
import type { Case } from "../../case.js";
import { defineCases } from "../define.js";
import { Device, loopedSyncStream, STILL_CLOCK } from "../ends.js";
import { bytesOf, job, type Loop, pattern, ROUNDS } from "../jobs.js";
import { PlainRing } from "../peers/streams.js";

const LINES = "date,time,celsius,humidity\n2026-03-01,12:00:00,21.56,40\n";

/** Reads two lines through the source that `wrap` makes, after the rewinding that it returns with it. */
function linesThrough(name: string, wrap: (text: Uint8Array) => [BufRead, () => unknown]): Case {
  const ours: Loop = () => {
    const [[source, rewind], line] = [wrap(bytesOf(LINES)), new ReadBuf(32)];
    return () => {
      let sum = 0;
      for (let i = 0; i < 2 * ROUNDS; i++) {
        if (i % 2 === 0) rewind();
        line.clear();
        sum += (readLine(source, line) as number) + line.buffer[0];
      }
      return sum;
    };
  };
  const peer: Loop = () => {
    const text = bytesOf(LINES);
    return () => {
      let sum = 0;
      for (let i = 0, at = 0; i < 2 * ROUNDS; i++) {
        if (i % 2 === 0) at = 0;
        const line = text.subarray(at, (at = text.indexOf(LF, at) + 1));
        sum += line.length + line[0];
      }
      return sum;
    };
  };
  return job(`lines-through-${name}`, LINES.length, ours, peer);
}

const lines = (): Case[] => [
  linesThrough("cursor", (text) => {
    const cursor = new Cursor(text);
    return [cursor, () => cursor.seek(0)];
  }),
  linesThrough("buf-reader", (text) => {
    const inner = new SliceReader(text);
    return [new BufReader(inner), () => inner.seek(0)];
  }),
  linesThrough("take", (text) => {
    const take = new Take(new SliceReader(text), 0);
    return [take, () => (take.inner.seek(0), take.setLimit(text.length))];
  }),
  linesThrough("chain", (text) => {
    const chain = new Chain(new SliceReader(text, 0, 27), new SliceReader(text, 27));
    return [chain, () => (chain.first.seek(0), chain.second.seek(0), chain.reset())];
  }),
  linesThrough("blocking", (text) => {
    const blocking = new Blocking(new SliceReader(text), STILL_CLOCK, { timeoutMs: 10 });
    return [blocking, () => blocking.inner.seek(0)];
  }),
  linesThrough("sync-stream", (text) => {
    const stream = loopedSyncStream();
    return [stream, () => stream.write(text)];
  }),
];

/** Copies the header of each 16-byte record, and passes over the record. */
const headers = (): Case =>
  job(
    "peek-headers",
    32,
    () => {
      const [records, header] = [pattern(128), new Uint8Array(4)];
      const [reader, cursor] = [new SliceReader(records), new Cursor(records)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          if (i % 8 === 0) sum += (reader.seek(0) as number) + (cursor.seek(0) as number);
          sum += reader.peek(header) + header[3];
          reader.consume(16);
          if (cursor.fillBuf() >= 16) sum += cursor.buffer[cursor.start];
          cursor.consume(16);
        }
        return sum;
      };
    },
    () => {
      const [records, header] = [pattern(128), new Uint8Array(4)];
      return () => {
        let sum = 0;
        for (let i = 0, at = 0; i < ROUNDS; i++, at += 16) {
          if (i % 8 === 0) at = 0;
          header.set(records.subarray(at, at + 4));
          sum += 4 + header[3];
          if (records.length - at >= 16) sum += records[at];
        }
        return sum;
      };
    },
  );

/** The same with 24-byte records from a device, which do not divide the buffer. */
const lookAhead = (): Case =>
  job(
    "buf-reader-look-ahead",
    24,
    () => {
      const [reader, header] = [new BufReader(new Device()), new Uint8Array(4)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          if ((reader.fillBuf() as number) < 24) reader.readIntoBuf();
          sum += reader.peek(header) + header[0];
          reader.consume(24);
        }
        return sum;
      };
    },
    () => {
      const [device, buffer, header] = [new Device(), new Uint8Array(256), new Uint8Array(4)];
      let [at, end] = [0, 0];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++, at += 24) {
          if (end - at < 24) {
            buffer.copyWithin(0, at, end);
            end -= at;
            end += device.read(buffer, end, 256 - end);
            at = 0;
          }
          header.set(buffer.subarray(at, at + 4));
          sum += 4 + header[0];
        }
        return sum;
      };
    },
  );

const syncHeaders = (): Case =>
  job(
    "sync-stream-peek",
    16,
    () => {
      const [stream, record, header] = [loopedSyncStream(), pattern(16), new Uint8Array(4)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          stream.write(record);
          stream.peek(header);
          stream.consume(16);
        }
        return header;
      };
    },
    () => {
      const [ring, record, header] = [new PlainRing(100), pattern(16), new Uint8Array(4)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          ring.write(record);
          ring.peek(header);
          ring.skip(16);
        }
        return header;
      };
    },
  );

/** Sends up to 32 bytes of padding to a device. */
const padding = (): Case =>
  job(
    "copy-padding",
    24,
    () => {
      const [device, filler] = [new Device(), new Take(new Repeat(0xff), 0)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          filler.setLimit(17 + (i & 15));
          copy(filler, device);
        }
        return device.sum;
      };
    },
    () => {
      const device = new Device();
      return () => {
        for (let i = 0; i < ROUNDS; i++) device.write(new Uint8Array(17 + (i & 15)).fill(0xff));
        return device.sum;
      };
    },
  );

defineCases(() => [...lines(), headers(), lookAhead(), syncHeaders(), padding()]);
