// The fronts of the streams and their helpers, against their script and against objects that are damaged.
import * as c from "#kernels";
import * as io from "steadyio";
import { equal, equalBytes, throws } from "../support/assert.js";
import { bytesOf, randomBytes, seeded } from "../support/bytes.js";
import { attempt, pick, shown, someNumber, someText, WRONG } from "./arguments.js";

const someOrder = (random) => pick(random, ["big", "little", undefined]);

/** Each of our sinks and sources, part-used. Replacing its method makes the C leave it to script. */
const STREAMS = {
  SliceWriter: () => new io.SliceWriter(new Uint8Array(320), 3, 300),
  SliceReader: (random) => new io.SliceReader(randomBytes(random, 60), 3, 50),
  Cursor: () => new io.Cursor(300),
  BufWriter: () => new io.BufWriter(new io.Cursor(600), { buffer: 24 }),
  BufReader: (random) => new io.BufReader(new io.SliceReader(randomBytes(random, 90)), { buffer: 21 }),
  RingBuffer: () => new io.RingBuffer(41),
};

const range = (random) => [randomBytes(random, 20), random(4), random(18)];
const WRITES = {
  write: (sink, random) => sink.write(...range(random)),
  writeAll: (sink, random) => io.writeAll(sink, ...range(random)),
  writeText: (sink, random) => io.writeText(sink, someText(random, random(8) ? 8 : 200)),
  writeInteger: (sink, random) =>
    io.writeInteger(sink, someNumber(random), random(9), pick(random, ["0", " ", undefined, "x"])),
  writeHex: (sink, random) =>
    io.writeHex(sink, someNumber(random), random(9), pick(random, [true, undefined, 1])),
  writeHexBytes: (sink, random) =>
    io.writeHexBytes(sink, ...(random(8) ? range(random) : [randomBytes(random, 140)])),
  writeFixed: (sink, random) => io.writeFixed(sink, someNumber(random), random(17)),
  writeUint: (sink, random) =>
    new io.BinaryWriter(sink).writeUint(someNumber(random), random(10), someOrder(random)),
  writeInt: (sink, random) =>
    new io.BinaryWriter(sink, { byteOrder: "little" }).writeInt(someNumber(random), random(10)),
  writeFloat: (sink, random) => new io.BinaryWriter(sink).writeFloat(someNumber(random), 4 + 4 * random(2)),
};
/** Three ranges, of which some may be empty, and a position within them. */
function someSlices(random) {
  const slices = new io.IoSlices(3);
  const buffers = [0, 1, 2].map(() => randomBytes(random, 12));
  for (const buf of buffers) slices.add(buf, random(3), random(2) * random(9));
  slices.rewind(random(slices.total + 1));
  return [slices, buffers];
}
const vectored = (move) => (stream, random) => {
  const [slices, buffers] = someSlices(random);
  return [move(stream, slices), slices.position, slices.start, slices.contiguous, buffers];
};
Object.assign(WRITES, {
  writeVectored: vectored(io.writeVectored),
  writeAllVectored: vectored(io.writeAllVectored),
  copy: (sink, random) => {
    const source = pick(random, [STREAMS.SliceReader, STREAMS.BufReader])(random);
    return [io.copy(source, sink), source.start];
  },
});

function someReadBuf(random) {
  const into = new io.ReadBuf(random(2) ? 20 : randomBytes(random, 20));
  into.cursor().append(randomBytes(random, random(8)));
  return into;
}
const appending = (read) => (source, random) => {
  const into = someReadBuf(random);
  return [read(source, into, random), into.filled, into.initialized, into.stagedEnd, into.buffer];
};
const someDelimiter = (source, random) => (random(4) ? source.buffer[source.start + random(6)] : random(300));
const filling = (read) => (source, random) => {
  const args = range(random);
  return [read(source, args), args];
};
const READS = {
  readVectored: vectored(io.readVectored),
  readBuf: appending((source, into, random) => io.readBuf(source, into, random(3) ? random(22) : undefined)),
  readBufExact: appending((source, into, random) =>
    io.readBufExact(source, into, random(3) ? random(22) : undefined),
  ),
  readToEnd: appending(io.readToEnd),
  readLine: appending(io.readLine),
  readUntil: appending((source, into, random) => io.readUntil(source, someDelimiter(source, random), into)),
  skipUntil: (source, random) => io.skipUntil(source, someDelimiter(source, random)),
  copy: (source, random) => {
    const sink = new io.RingBuffer(1 + random(30));
    return [io.copy(source, sink), sink.length, sink.buffer];
  },
  consume: (source, random) => source.consume(random(6)),
  peek: filling((source, args) => source.peek?.(...args)),
  read: filling((source, args) => source.read(...args)),
  readExact: filling((source, args) => io.readExact(source, ...args)),
  readUint: (source, random) => new io.BinaryReader(source).readUint(random(10), someOrder(random)),
  readInt: (source, random) => new io.BinaryReader(source, { byteOrder: "little" }).readInt(random(10)),
  readFloat: (source, random) => new io.BinaryReader(source).readFloat(4 + 4 * random(2)),
};

function removeFronts(object) {
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(object)))
    if (object[name]?.general) object[name] = object[name].general;
  return object;
}

/** Script may loop for ever on an object that is damaged, so this takes it away from behind `front`. */
function onlyInC(front, action) {
  const { general } = front;
  front.general = () => io.InvalidInput;
  action();
  front.general = general;
}

/** The other classes that have fronts: how to make one, and a random step with what it shows. */
const OTHERS = {
  ReadBufCursor: [
    (random) => someReadBuf(random).cursor(random(13)),
    (cursor, random) => [
      pick(random, [
        () => cursor.append(randomBytes(random, 6), random(2), random(6)),
        () => cursor.write(randomBytes(random, random(4))),
        () => cursor.setByte(random(6), random(280)),
        () => cursor.advance(random(4)),
      ])(),
      shown({ ...cursor.owner, writer: cursor.written }),
    ],
  ],
  BufferPool: [
    () => Object.assign(new io.BufferPool({ count: 3, size: 4 }), { other: new Uint8Array(4) }),
    (pool, random) => {
      if (random(2)) return [pool.release(pick(random, [...pool.buffers, pool.other])), pool.available];
      const buf = pool.acquire();
      return [pool.buffers.indexOf(buf), shown(buf), buf.fill?.(7), pool.available];
    },
  ],
  Repeat: [() => new io.Repeat(7), (source, random) => READS.read(source, random)],
  Empty: [() => new io.Empty(), (source, random) => READS.read(source, random)],
  Sink: [() => new io.Sink(), (sink, random) => WRITES.write(sink, random)],
};

function stepsOf(stream) {
  return [
    ...(stream.write ? Object.values(WRITES) : []),
    ...(stream.read ? Object.values(READS) : []),
    ...(stream.clear ? [(_, random) => random(2) || stream.clear()] : []),
    ...(stream.seek
      ? [(_, random) => stream.seek(random(50) - 10, pick(random, ["start", "current", "end", undefined]))]
      : []),
    ...(stream.reset && stream.read
      ? [(_, random) => stream.reset(randomBytes(random, 60), random(9), random(60))]
      : []),
    ...(stream.close ? [(_, random) => random(9) || stream.close()] : []),
  ];
}

describe("the fronts of streams", () => {
  for (const [name, make] of Object.entries(STREAMS)) {
    it(`do to a ${name} what script does`, () => {
      for (let seed = 0; seed < 12; seed++) {
        const histories = [true, false].map((inC) => {
          const random = seeded(seed);
          const stream = make(random);
          if (!inC) removeFronts(stream);
          const steps = stepsOf(stream);
          const results = Array.from({ length: 40 }, () =>
            attempt(() => pick(random, steps)(stream, random)),
          );
          return shown([results, stream.start, stream.length, stream.buffer, stream.inner?.buffer]);
        });
        equal(histories[0], histories[1], `seed ${seed}`);
      }
    });

    it(`survive a ${name} that is damaged`, () => {
      const random = seeded(4);
      for (const key of [
        "start",
        "end",
        "limit",
        "length",
        "buffer",
        "whenEmpty",
        "waiting",
        "dropsLineFeed",
      ])
        for (const value of key in make(random) ? WRONG : []) {
          const stream = make(random);
          Object.defineProperty(stream, key, { value, writable: true });
          // Script may loop on such a stream, so only the C is asked.
          stream.checkWritable = stream.checkReadable = () => io.InvalidInput;
          stream.writeRest = stream.readEmpty = () => io.InvalidInput;
          if (stream.write) attempt(() => io.writeText(stream, "some text"));
          if (stream.read) attempt(() => io.readExact(stream, new Uint8Array(9)));
        }
    });
  }

  for (const [name, [make, step]] of Object.entries(OTHERS))
    it(`do to a ${name} what script does, and survive damage to it`, () => {
      for (let seed = 0; seed < 20; seed++) {
        const histories = [make, (random) => removeFronts(make(random))].map((made) => {
          const random = seeded(seed);
          const subject = made(random);
          return shown(Array.from({ length: 12 }, () => attempt(() => step(subject, random))));
        });
        equal(histories[0], histories[1], `seed ${seed}`);
      }
      const random = seeded(6);
      for (const method of Object.getOwnPropertyNames(Object.getPrototypeOf(make(random))))
        if (make(random)[method]?.general)
          onlyInC(make(random)[method], () => {
            for (const key of Object.keys(make(random)))
              for (const value of WRONG) {
                const subject = Object.assign(make(random), { [key]: value });
                attempt(() =>
                  subject[method](pick(random, [1, subject.buffers?.[0] ?? new Uint8Array(2)]), 1),
                );
              }
          });
    });

  it("survive a ReadBuf or IoSlices that is damaged", () => {
    const random = seeded(8);
    const damage = (make, helpers) => {
      for (const helper of helpers)
        onlyInC(helper, () => {
          for (const key of Object.keys(make(random)))
            for (const value of WRONG)
              attempt(() =>
                helper(
                  new io.Cursor(bytesOf("ab\ncdefghijklmnopqrstuvwxyz")),
                  Object.assign(make(random), { [key]: value }),
                ),
              );
        });
    };
    damage(someReadBuf, [io.readBuf, io.readBufExact, io.readToEnd, io.readLine]);
    damage(() => someSlices(random)[0], [io.readVectored, io.writeVectored, io.writeAllVectored]);
  });

  it("leave a stream with a replaced method to that method", () => {
    const seen = [];
    class Spy extends io.SliceWriter {
      write(buf, offset, length) {
        seen.push(...buf.subarray(offset, offset + length));
        return super.write(buf, offset, length);
      }
    }
    equal(io.writeInteger(new Spy(new Uint8Array(4)), 12), 2);
    equal(io.writeText(new Proxy(new Spy(new Uint8Array(4)), {}), "3"), 1);
    equalBytes(seen, bytesOf("123"));
  });

  it("throw for what is no stream", () => {
    for (const value of WRONG) {
      for (const step of [...Object.values(WRITES), ...Object.values(READS)])
        attempt(() => step(value, seeded(1)));
      for (const method of [
        c.readWindow,
        c.writeWindow,
        io.RingBuffer.prototype.read,
        io.BinaryReader.prototype.readInt,
      ])
        throws(() => method.call(value, new Uint8Array(2)));
    }
  });
});
