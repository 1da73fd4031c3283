// The C kernels for text, numbers and flat streams, against the portable ones and against arguments that no sane caller passes.
import * as c from "#kernels";
import * as io from "steadyio";
import * as parsers from "../../kernels/native/parse.js";
import * as portableParsers from "../../kernels/portable/parse.js";
import * as portableKernels from "../../kernels/portable/index.js";
import { deepEqual, equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf, randomBytes, seeded } from "../support/bytes.js";
import { argument, collect, readFile } from "./host.js";
import { attempt, pick, shown, someNumber, someText, WRONG } from "./arguments.js";

const native = { ...c, ...parsers };
const portable = { ...portableKernels, ...portableParsers };

const someOrder = (random) => pick(random, ["big", "little", undefined]);
const someWhole = (random) => Math.trunc(someNumber(random) % 2 ** 53) || 0;
const room = (random) => [randomBytes(random, 48).subarray(1), random(4), random(46)];
const holding = (text, random) => [bytesOf(`-1${text}.`), 2, text.length - (random(8) ? 0 : random(2))];
const run = (random, alphabet, most) =>
  Array.from({ length: random(most) }, () => pick(random, alphabet)).join("");

function comparison(random) {
  const buf = new Uint8Array(64);
  const text = someText(random, 6);
  const length = portable.putText(buf, 1, 63, text);
  if (!random(3)) buf[1 + random(length + 1)] ^= 1 << random(8);
  return [buf, 1, length + random(3) - 1, text];
}

/** Arguments for each kernel: most are valid, and some lie just outside. */
const ARGUMENTS = {
  fillBytes: (random) => [...room(random), random(256)],
  getUint: (random) => [
    randomBytes(random, 9).fill(0, 0, random(5)),
    random(3),
    random(10),
    someOrder(random),
  ],
  getInt: (random) => [
    randomBytes(random, 9).fill(255, 0, random(5)),
    random(3),
    random(10),
    someOrder(random),
  ],
  getFloat: (random) => [
    randomBytes(random, 9).fill(pick(random, [0, 0x7f, 0x80, 0xff]), random(9), random(10)),
    random(3),
    pick(random, [4, 4, 8, 8, 2]),
    someOrder(random),
  ],
  setUint: (random) => [new Uint8Array(9), random(3), someNumber(random), random(10), someOrder(random)],
  setInt: (random) => ARGUMENTS.setUint(random),
  setFloat: (random) => [
    new Uint8Array(9),
    random(3),
    someNumber(random),
    pick(random, [4, 8]),
    someOrder(random),
  ],
  parseDecimal: (random) =>
    holding(
      pick(random, ["", "", "-", "+"]) +
        run(random, "0012345678999", 18) +
        pick(random, [".", ".", "", "e", ".."]) +
        run(random, "0001234567899", 14),
      random,
    ),
  parseHex: (random) => holding(run(random, random(4) ? "0019afAF" : "0/:@`gGx", 17), random),
  textLength: (random) => [someText(random, 8)],
  equalsText: comparison,
  startsWithText: comparison,
  putText: (random) => [...room(random), someText(random, 12)],
  putInteger: (random) => [...room(random), someWhole(random), random(24), pick(random, [32, 48])],
  putHex: (random) => [...room(random), Math.abs(someWhole(random)), random(20), !random(2)],
  putHexBytes: (random) => [...room(random), randomBytes(random, 20), random(4), random(20)],
  putFixed: (random) => [...room(random), someNumber(random), random(16), random(6)],
};

describe("the C kernels for text and numbers", () => {
  for (const [name, make] of Object.entries(ARGUMENTS))
    it(`${name} gives the portable result and effect`, () => {
      let refused = 0;
      for (let seed = 0; seed < 400; seed++) {
        const outcomes = [native, portable].map((kernels) => {
          const args = make(seeded(seed));
          return shown([attempt(() => kernels[name](...args)), args]);
        });
        equal(outcomes[0], outcomes[1], `seed ${seed}`);
        if (outcomes[0].startsWith('["threw"')) refused++;
      }
      ok(refused < 360, "some calls are valid");
    });

  it("throw for, or stay within, any wrong type or value in any place", () => {
    const random = seeded(3);
    const all = {
      ...ARGUMENTS,
      putTextPart: () => [new Uint8Array(8), "a€😀\0", 2],
      withBlock: () => [(block) => block.fill(1), 1],
    };
    for (const [name, make] of Object.entries(all))
      make(random).forEach((_, index) => {
        attempt(() => native[name](...make(random).slice(0, index)));
        for (const value of WRONG)
          attempt(() => native[name](...Object.assign(make(random), { [index]: value })));
      });
  });

  it("parse 255 digits, and refuse 256", () => {
    for (const text of ["9".repeat(255), `.${"0".repeat(253)}1`, `-${"0".repeat(250)}.000`])
      equal(native.parseDecimal(bytesOf(text), 0, 255), Number(text) + 0);
    ok(Number.isNaN(native.parseDecimal(bytesOf("1".repeat(256)), 0, 256)));
  });

  it("keep the widest numbers within their buffers", () => {
    const buf = new Uint8Array(255);
    equal(c.putInteger(buf, 0, 255, 1 - 2 ** 53, 255, 48), 255);
    equal(c.putHex(buf, 0, 255, 2 ** 53 - 1, 255, true), 255);
    equal(c.putFixed(buf, 0, 255, -1.5, 15, 200), 217);
    throws(() => c.putInteger(buf, 0, 255, 1, 256, 48));
    throws(() => c.putFixed(buf, 0, 255, 1, 16, 1));
    throws(() => c.putFixed(buf, 0, 255, 1, 1, 201));
  });

  it("read a buffer in ROM, and refuse to write one", () => {
    const rom = readFile(argument(0));
    ok(c.startsWithText(rom, 0, 9, "MIT"));
    equal(c.getUint(rom, 0, 2), 0x4d49);
    throws(() => c.setUint(rom, 0, 1, 1), "read-only");
    throws(() => c.putText(rom, 0, 9, "a"), "read-only");
    throws(() => io.writeInteger(new io.SliceWriter(rom), 1), "read-only");
  });

  it("tryCall passes on the arguments that are given, and turns a throw into the failure", () => {
    const target = { tag: "this" };
    function echo(...args) {
      collect();
      if (args[0] === "throw") throw new Error("from the host");
      return [this.tag, ...args];
    }
    for (const args of [[], [1], [1, undefined], [undefined, 2], [1, 2, 3], ["throw"]])
      deepEqual(
        c.tryCall("failed", target, echo, ...args),
        portable.tryCall("failed", target, echo, ...args),
      );
    for (const method of WRONG) attempt(() => c.tryCall("failed", method, method));
    equal(c.tryCall("failed", target, c.checkRange), "failed");
  });
});

/** Each of our sinks and sources, part-used. Replacing its method makes the C leave it to script. */
const STREAMS = {
  SliceWriter: () => new io.SliceWriter(new Uint8Array(320), 3, 300),
  SliceReader: (random) => new io.SliceReader(randomBytes(random, 60), 3, 50),
  Cursor: () => new io.Cursor(300),
  BufWriter: () => new io.BufWriter(new io.Cursor(600), { buffer: 24 }),
  BufReader: (random) => new io.BufReader(new io.SliceReader(randomBytes(random, 90)), { buffer: 12 }),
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
const filling = (read) => (source, random) => {
  const args = range(random);
  return [read(source, args), args];
};
const READS = {
  read: filling((source, args) => source.read(...args)),
  readExact: filling((source, args) => io.readExact(source, ...args)),
  readUint: (source, random) => new io.BinaryReader(source).readUint(random(10), someOrder(random)),
  readInt: (source, random) => new io.BinaryReader(source, { byteOrder: "little" }).readInt(random(10)),
  readFloat: (source, random) => new io.BinaryReader(source).readFloat(4 + 4 * random(2)),
};

function stepsOf(stream) {
  return [
    ...(stream.write ? Object.values(WRITES) : []),
    ...(stream.read ? Object.values(READS) : []),
    ...(stream.clear ? [(_, random) => random(2) || stream.clear()] : []),
    ...(stream.seek ? [(_, random) => stream.seek(random(40))] : []),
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
          if (!inC) for (const method of ["read", "write"]) stream[method] &&= stream[method].general;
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
