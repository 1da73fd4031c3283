// Buffers and adapters, against arrays, views and the small classes that a program would have in their place.
import {
  BinaryReader,
  BinaryWriter,
  Blocking,
  BufferPool,
  BufReader,
  BufWriter,
  Chain,
  Cursor,
  Empty,
  LITTLE_ENDIAN,
  Repeat,
  RingBuffer,
  SEEK_CURRENT,
  Sink,
  SliceReader,
  SliceWriter,
  Take,
} from "steadyio";
import type { Case } from "../../case.js";
import { defineCases } from "../define.js";
import { Device, loopedSyncStream, STILL_CLOCK } from "../ends.js";
import { job, pattern, ROUNDS } from "../jobs.js";
import { PlainBuffer, PlainPool, PlainRing } from "../peers/streams.js";

/** One message stays behind, so that the others go round the ring. */
function throughRing(ring: {
  write(buf: Uint8Array): unknown;
  read(buf: Uint8Array): unknown;
}): () => Uint8Array {
  const [message, copy] = [pattern(16), new Uint8Array(16)];
  ring.write(message);
  return () => {
    for (let i = 0; i < ROUNDS; i++) {
      ring.write(message);
      ring.read(copy);
    }
    return copy;
  };
}

const ringMessages = (): Case =>
  job(
    "ring",
    16,
    () => throughRing(new RingBuffer(100)),
    () => throughRing(new PlainRing(100)),
  );

const ringBytes = (): Case =>
  job(
    "ring-bytes",
    1,
    () => {
      const [ring, byte] = [new RingBuffer(100), new Uint8Array(1)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          byte[0] = i;
          ring.write(byte);
          if (ring.read(byte) === 1) sum += byte[0];
        }
        return sum;
      };
    },
    () => {
      const ring = new PlainRing(100);
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          ring.push(i);
          const byte = ring.shift();
          if (byte >= 0) sum += byte;
        }
        return sum;
      };
    },
  );

/** Looks at a message's header, and then at its first byte in place, and drops it. */
const ringLookAhead = (): Case =>
  job(
    "ring-look-ahead",
    16,
    () => {
      const [ring, message, header] = [new RingBuffer(100), pattern(16), new Uint8Array(4)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          if (!ring.checkWritable(16)) ring.write(message);
          if (ring.checkReadable(4)) continue;
          sum += ring.peek(header) + header[3];
          if (ring.fillBuf()) sum += ring.buffer[ring.start];
          ring.consume(16);
        }
        return sum;
      };
    },
    () => {
      const [ring, message, header] = [new PlainRing(100), pattern(16), new Uint8Array(4)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          ring.write(message);
          if (ring.length < 4) continue;
          sum += ring.peek(header) + header[3];
          sum += ring.bytes[ring.head];
          ring.skip(16);
        }
        return sum;
      };
    },
  );

/** Takes a 64-byte message apart in pieces of 16 with `source`, which `rewind` prepares. */
function inPieces(source: { read(buf: Uint8Array): unknown }, rewind: () => void): () => Uint8Array {
  const piece = new Uint8Array(16);
  return () => {
    for (let i = 0; i < ROUNDS; i++) {
      rewind();
      for (let count = 0; count < 4; count++) source.read(piece);
    }
    return piece;
  };
}

function plainPieces(): () => Uint8Array {
  const [message, piece] = [pattern(64), new Uint8Array(16)];
  return () => {
    for (let i = 0; i < ROUNDS; i++)
      for (let at = 0; at < 64; at += 16) piece.set(message.subarray(at, at + 16));
    return piece;
  };
}

const sliceReader = (): Case =>
  job(
    "slice-reader",
    64,
    () => {
      const message = pattern(64);
      const reader = new SliceReader(message);
      return inPieces(reader, () => reader.reset(message));
    },
    plainPieces,
  );

const take = (): Case =>
  job(
    "take",
    64,
    () => {
      const reader = new SliceReader(pattern(80));
      const limited = new Take(reader, 0);
      return inPieces(limited, () => {
        reader.seek(0);
        limited.setLimit(64);
      });
    },
    () => {
      const [message, piece] = [pattern(80), new Uint8Array(16)];
      return () => {
        for (let i = 0; i < ROUNDS; i++)
          for (let at = 0, left = 64; left;) {
            const count = Math.min(piece.length, left, message.length - at);
            piece.set(message.subarray(at, (at += count)));
            left -= count;
          }
        return piece;
      };
    },
  );

const chain = (): Case =>
  job(
    "chain",
    64,
    () => {
      const [head, body] = [pattern(16), pattern(48)];
      const [first, second] = [new SliceReader(head), new SliceReader(body)];
      const both = new Chain(first, second);
      return inPieces(both, () => {
        first.reset(head);
        second.reset(body);
        both.reset();
      });
    },
    () => {
      const [parts, piece] = [[pattern(16), pattern(48)], new Uint8Array(16)];
      return () => {
        for (let i = 0; i < ROUNDS; i++)
          for (let index = 0; index < parts.length; index++)
            for (let part = parts[index], at = 0; at < part.length; at += 16)
              piece.set(part.subarray(at, at + 16));
        return piece;
      };
    },
  );

const blocking = (): Case =>
  job(
    "blocking",
    16,
    () => throughRing(new Blocking(new RingBuffer(100), STILL_CLOCK, { timeoutMs: 10 })),
    () => throughRing(new PlainRing(100)),
  );

const syncStream = (): Case =>
  job(
    "sync-stream",
    16,
    () => {
      return throughRing(loopedSyncStream());
    },
    () => throughRing(new PlainRing(100)),
  );

const sliceWriter = (): Case =>
  job(
    "slice-writer",
    48,
    () => {
      const [out, header, payload] = [new SliceWriter(new Uint8Array(48)), pattern(8), pattern(64)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          out.clear();
          out.write(header);
          out.write(payload, i & 7, 40);
        }
        return out.buffer;
      };
    },
    () => {
      const [out, header, payload] = [new Uint8Array(48), pattern(8), pattern(64)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          out.set(header);
          out.set(payload.subarray(i & 7, 40 + (i & 7)), header.length);
        }
        return out;
      };
    },
  );

/** Copies one record of a file in memory over the one after the next. */
const cursor = (): Case =>
  job(
    "cursor",
    32,
    () => {
      const [file, record] = [new Cursor(pattern(256)), new Uint8Array(16)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          file.seek(16 * (i & 7));
          file.read(record);
          file.seek(16, SEEK_CURRENT);
          file.write(record);
        }
        return file.buffer;
      };
    },
    () => {
      const [file, record] = [pattern(256), new Uint8Array(16)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          const at = 16 * (i & 7);
          record.set(file.subarray(at, at + 16));
          file.set(record, at + 32);
        }
        return file;
      };
    },
  );

function smallReads(source: { read(buf: Uint8Array): unknown }): () => number {
  const piece = new Uint8Array(8);
  return () => {
    let sum = 0;
    for (let i = 0; i < ROUNDS; i++) {
      source.read(piece);
      sum += piece[0];
    }
    return sum;
  };
}

const bufReader = (): Case =>
  job(
    "buf-reader",
    8,
    () => smallReads(new BufReader(new Device())),
    () => smallReads(new PlainBuffer(new Device())),
  );

function smallWrites(
  wrap: (device: Device) => { write(buf: Uint8Array): unknown; flush(): unknown },
): () => number {
  const [device, piece] = [new Device(), pattern(8)];
  const sink = wrap(device);
  return () => {
    for (let i = 0; i < ROUNDS; i++) sink.write(piece);
    sink.flush();
    return device.sum;
  };
}

const bufWriter = (): Case =>
  job(
    "buf-writer",
    8,
    () => smallWrites((device) => new BufWriter(device)),
    () => smallWrites((device) => new PlainBuffer(device)),
  );

/** Pads a record that has no content, and throws it away. */
const trivial = (): Case =>
  job(
    "empty-repeat-sink",
    32,
    () => {
      const [empty, padding, sink, record] = [new Empty(), new Repeat(0xff), new Sink(), new Uint8Array(32)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) sum += padding.read(record, empty.read(record)) + sink.write(record);
        return sum;
      };
    },
    () => {
      const [empty, sink] = [{ read: (_: Uint8Array) => 0 }, { write: (buf: Uint8Array) => buf.length }];
      const record = new Uint8Array(32);
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++)
          sum += record.fill(0xff, empty.read(record)).length + sink.write(record);
        return sum;
      };
    },
  );

function borrowing(pool: { acquire(): unknown; release(buf: Uint8Array): void }): () => number {
  return () => {
    let sum = 0;
    for (let i = 0; i < ROUNDS; i++) {
      const buf = pool.acquire() as Uint8Array;
      sum += ++buf[63];
      pool.release(buf);
    }
    return sum;
  };
}

const pool = (): Case =>
  job(
    "buffer-pool",
    64,
    () => borrowing(new BufferPool({ count: 4, size: 64 })),
    () => borrowing(new PlainPool(4, 64)),
  );

const RECORDS = 8;
const RECORD = 11;

const binaryReader = (): Case =>
  job(
    "binary-reader",
    RECORD,
    () => {
      const message = pattern(RECORDS * RECORD).map((byte) => byte & 0xbf);
      const source = new SliceReader(message);
      const reader = new BinaryReader(source);
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          if (i % RECORDS === 0) source.reset(message);
          sum += reader.readUint(1) as number;
          sum += reader.readInt(2) as number;
          sum += reader.readUint(4, LITTLE_ENDIAN) as number;
          sum += reader.readFloat(4) as number;
        }
        return sum;
      };
    },
    () => {
      const view = new DataView(pattern(RECORDS * RECORD).map((byte) => byte & 0xbf).buffer);
      return () => {
        let sum = 0;
        for (let i = 0, at = 0; i < ROUNDS; i++, at += RECORD) {
          if (i % RECORDS === 0) at = 0;
          sum += view.getUint8(at);
          sum += view.getInt16(at + 1);
          sum += view.getUint32(at + 3, true);
          sum += view.getFloat32(at + 7);
        }
        return sum;
      };
    },
  );

const binaryWriter = (): Case =>
  job(
    "binary-writer",
    RECORD,
    () => {
      const sink = new SliceWriter(new Uint8Array(RECORDS * RECORD));
      const writer = new BinaryWriter(sink);
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          if (i % RECORDS === 0) sink.clear();
          writer.writeUint(i & 0xff, 1);
          writer.writeInt(-i, 2);
          writer.writeUint(i, 4, LITTLE_ENDIAN);
          writer.writeFloat(i / 3, 4);
        }
        return sink.buffer;
      };
    },
    () => {
      const message = new Uint8Array(RECORDS * RECORD);
      const view = new DataView(message.buffer);
      return () => {
        for (let i = 0, at = 0; i < ROUNDS; i++, at += RECORD) {
          if (i % RECORDS === 0) at = 0;
          view.setUint8(at, i & 0xff);
          view.setInt16(at + 1, -i);
          view.setUint32(at + 3, i, true);
          view.setFloat32(at + 7, i / 3);
        }
        return message;
      };
    },
  );

defineCases(() =>
  [
    ...[
      ringMessages,
      ringBytes,
      ringLookAhead,
      sliceReader,
      sliceWriter,
      take,
      chain,
      blocking,
      syncStream,
      cursor,
    ],
    ...[bufReader, bufWriter, trivial, pool, binaryReader, binaryWriter],
  ].map((make) => make()),
);
