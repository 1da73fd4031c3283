// The stream helpers, against the same moves between arrays.
import {
  copy,
  hasDataLeft,
  IoSlices,
  ReadBuf,
  readBuf,
  readBufExact,
  readExact,
  readLine,
  readToEnd,
  readUntil,
  readVectored,
  RingBuffer,
  skipUntil,
  SliceReader,
  SliceWriter,
  writeAll,
  writeAllVectored,
  writeVectored,
} from "steadyio";
import { COMMA, LF } from "../../../kernels/ascii.js";
import type { Case } from "../../case.js";
import { defineCases } from "../define.js";
import { bytesOf, job, type Loop, pattern, ROUNDS } from "../jobs.js";
import { PlainRing } from "../peers/streams.js";

const exact = (): Case =>
  job(
    "read-exact-write-all",
    16,
    () => {
      const [ring, message, found] = [new RingBuffer(100), pattern(16), new Uint8Array(16)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) if (writeAll(ring, message) === 16) readExact(ring, found);
        return found;
      };
    },
    () => {
      const [ring, message, found] = [new PlainRing(100), pattern(16), new Uint8Array(16)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) if (ring.write(message) && ring.length >= 16) ring.read(found);
        return found;
      };
    },
  );

/** Forwards whatever has come into one ring to another, whose reader keeps up. */
const forward = (): Case =>
  job(
    "copy",
    24,
    () => {
      const [from, to, message, found] = [
        new RingBuffer(100),
        new RingBuffer(100),
        pattern(24),
        new Uint8Array(24),
      ];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          from.write(message);
          copy(from, to);
          to.consume(i < ROUNDS - 1 ? 24 : 0);
        }
        to.read(found);
        return found;
      };
    },
    () => {
      const [from, to, message, found] = [
        new PlainRing(100),
        new PlainRing(100),
        pattern(24),
        new Uint8Array(24),
      ];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          from.write(message);
          while (from.length) {
            const part = from.bytes.subarray(from.head, from.head + from.length);
            if (to.write(part)) from.skip(part.length);
          }
          to.skip(i < ROUNDS - 1 ? 24 : 0);
        }
        to.read(found);
        return found;
      };
    },
  );

const TABLE = "7,north,21.5\n8,south-east,19.25\n9,w,3\n10,north-north-west,-4.125\n";

/** For each row: passes over its number, and reads its name and then its value. */
const rows = (): Case =>
  job(
    "read-until",
    TABLE.length,
    () => {
      const table = bytesOf(TABLE);
      const [source, field] = [new SliceReader(table), new ReadBuf(32)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++)
          for (source.reset(table); hasDataLeft(source);) {
            skipUntil(source, COMMA);
            field.clear();
            sum += (readUntil(source, COMMA, field) as number) + field.buffer[0];
            field.clear();
            sum += (readLine(source, field) as number) + field.buffer[0];
          }
        return sum;
      };
    },
    () => {
      const table = bytesOf(TABLE);
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++)
          for (let at = 0; at < table.length;) {
            at = table.indexOf(COMMA, at) + 1;
            const name = table.subarray(at, (at = table.indexOf(COMMA, at) + 1));
            const value = table.subarray(at, (at = table.indexOf(LF, at) + 1));
            sum += name.length + name[0] + value.length + value[0];
          }
        return sum;
      };
    },
  );

/** Collects a message in three steps: a header, as much as may come next, and the rest. */
const collect = (): Case =>
  job(
    "read-buf",
    48,
    () => {
      const message = pattern(48);
      const [source, into] = [new SliceReader(message), new ReadBuf(64)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          source.reset(message);
          into.clear();
          readBufExact(source, into, 4);
          readBuf(source, into, 16);
          readToEnd(source, into);
        }
        return into.buffer;
      };
    },
    () => {
      const [message, into] = [pattern(48), new Uint8Array(64)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          into.set(message.subarray(0, 4));
          into.set(message.subarray(4, 20), 4);
          into.set(message.subarray(20), 20);
        }
        return into;
      };
    },
  );

/** A source's side of `readBuf`: it adds a type byte and two ranges. */
const appending = (): Case =>
  job(
    "read-buf-cursor",
    25,
    () => {
      const [into, payload] = [new ReadBuf(32), pattern(48)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          into.clear();
          const cursor = into.cursor();
          cursor.setByte(0, i & 0xff);
          cursor.advance(1);
          cursor.append(payload, 4, 16);
          cursor.write(payload, 32, 8);
        }
        return into.buffer;
      };
    },
    () => {
      const [into, payload] = [new Uint8Array(32), pattern(48)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          into[0] = i;
          into.set(payload.subarray(4, 20), 1);
          into.set(payload.subarray(32, 40), 17);
        }
        return into;
      };
    },
  );

const partsOf = (): Uint8Array[] => [pattern(4), pattern(24), pattern(2)];

const gather =
  (write: typeof writeVectored | typeof writeAllVectored): Loop =>
  () => {
    const [out, slices] = [new SliceWriter(new Uint8Array(30)), new IoSlices(partsOf())];
    return () => {
      for (let i = 0; i < ROUNDS; i++) {
        out.clear();
        slices.rewind();
        write(out, slices);
      }
      return out.buffer;
    };
  };

const plainGather: Loop = () => {
  const [out, parts] = [new Uint8Array(30), partsOf()];
  return () => {
    for (let i = 0; i < ROUNDS; i++)
      for (let index = 0, at = 0; index < parts.length; at += parts[index++].length)
        out.set(parts[index], at);
    return out;
  };
};

/** Fills the three parts of each message. */
const scatter = (): Case =>
  job(
    "read-vectored",
    30,
    () => {
      const [message, [header, payload, trailer]] = [pattern(30), partsOf()];
      const [source, slices] = [new SliceReader(message), new IoSlices([header, payload, trailer])];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          source.reset(message);
          slices.rewind();
          readVectored(source, slices);
        }
        return payload;
      };
    },
    () => {
      const [message, parts] = [pattern(30), partsOf()];
      return () => {
        for (let i = 0; i < ROUNDS; i++)
          for (let index = 0, at = 0; index < parts.length; index++)
            parts[index].set(message.subarray(at, (at += parts[index].length)));
        return parts[1];
      };
    },
  );

defineCases(() => [
  ...[exact, forward, rows, collect, appending, scatter].map((make) => make()),
  job("write-vectored", 30, gather(writeVectored), plainGather),
  job("write-all-vectored", 30, gather(writeAllVectored), plainGather),
]);
