// The C kernels against the portable ones, and against arguments that no sane caller passes.
import * as c from "#kernels";
import * as portable from "../../kernels/portable/index.js";
import { deepEqual, equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf, randomBytes, seeded } from "../support/bytes.js";
import { WRONG } from "./arguments.js";
import { argument, collect, readFile } from "./host.js";

const SCANNERS = {
  scanLine: ["a", "\r", "\n"],
  scanSlip: ["a", "\xc0", "\xdb", "\xdc", "\xdd"],
  scanCobs: ["\x00", "\x01", "\x02", "\x03", "\xff"],
  scanNmea: ["$", "!", "*", "A", "41", "00", ",", "$GPGGA", "$A*41", "6d", "\n", "\x7f", "\xff", "+~+~"],
};

function polynomial(random) {
  const table = new Int32Array(randomBytes(random, 128).buffer);
  return { reflected: random(2) === 1, table, remainders: table.buffer };
}

/** Valid arguments for each kernel, on arrays from `make`. */
function argumentsOf(random, make) {
  const range = () => [make(), random(4), random(5)];
  const ring = () => ({ start: random(8), length: random(9), buffer: make() });
  const scan = () => [{ filled: random(4), phase: 0, frame: make(), types: make() }, ring()];
  return {
    checkRange: range,
    xorBytes: range,
    findByte: () => [...range(), random(4)],
    findOtherByte: () => [...range(), random(4)],
    copyBytes: () => [make(), random(4), ...range()],
    equalBytes: () => [make(), random(4), ...range()],
    updateCrc: () => [
      { register: (random(0x7fffffff) - 0x40000000) | 0, polynomial: polynomial(random) },
      ...range(),
    ],
    ringWrite: () => [ring(), ...range()],
    readReceived: () => [
      Object.assign(Object.create({ fillBuf: () => "empty" }), { receiveRing: ring() }),
      ...range(),
    ],
    ringRead: () => [ring(), ...range()],
    ...Object.fromEntries(Object.keys(SCANNERS).map((name) => [name, scan])),
  };
}

/** These take their first argument as `this`, and need no more than a buffer after it. */
const METHODS = ["updateCrc", "readReceived"];

function attempt(kernel, args) {
  try {
    return METHODS.some((name) => kernel === c[name] || kernel === portable[name])
      ? kernel.call(...args)
      : kernel(...args);
  } catch (error) {
    ok(error instanceof Error);
    return "threw";
  }
}

const NAMES = Object.keys(argumentsOf());

describe("the C kernels", () => {
  for (const name of NAMES.filter((kernel) => !SCANNERS[kernel]))
    it(`${name} gives the portable result and effect, also for bad ranges`, () => {
      for (let seed = 0; seed < 600; seed++) {
        const outcomes = [c, portable].map((kernels) => {
          const random = seeded(seed);
          const view = () =>
            randomBytes(random, 11)
              .map((byte) => byte & 3)
              .subarray(3);
          const args = argumentsOf(random, view)[name]();
          const lengthAt = args.length - (name.startsWith("find") ? 2 : 1);
          if (seed % 3 === 0)
            args[lengthAt - random(2)] = [-1, 8, 9, 0.5, NaN, "1", null, 2 ** 31, 2 ** 32][random(9)];
          return [attempt(kernels[name], args), args];
        });
        deepEqual(outcomes[0], outcomes[1], `seed ${seed}`);
      }
    });

  for (const [name, pieces] of Object.entries(SCANNERS))
    it(`${name} takes the same steps as the portable one`, () => {
      const random = seeded(5);
      let frames = 0;
      for (let round = 0; round < 200; round++) {
        const buffer = bytesOf(Array.from({ length: 40 }, () => pieces[random(pieces.length)]).join(""));
        const limit = 1 + random(8);
        const start = random(buffer.length);
        const [a, b] = [c, portable].map(() => ({
          state: {
            filled: 0,
            phase: 0,
            frame: new Uint8Array(limit),
            types: bytesOf(round % 2 ? "GGA,A," : ""),
          },
          ring: { start, length: 0, buffer },
        }));
        // Half of the rounds take the portable NMEA scanner's path for words.
        if (round % 4 > 1) {
          const prepared = { frame: b.state.frame, ring: b.ring };
          portable.prepareNmea(prepared, "");
          Object.defineProperty(b.state, "words", { value: prepared.words });
        }
        for (let step = 0; step < 30; step++) {
          a.ring.length = b.ring.length = random(12);
          const result = c[name](a.state, a.ring);
          equal(result, portable[name](b.state, b.ring));
          deepEqual([a.state, a.ring.start, a.ring.length], [b.state, b.ring.start, b.ring.length]);
          if (result >= 0) frames++;
        }
      }
      ok(frames > 20);
    });

  const resizable = () => new ArrayBuffer(8, { maxByteLength: 8 });
  const SPOILERS = {
    detached: (bytes) => bytes.buffer.transfer(),
    shrunken: (bytes) => bytes.buffer.resize(1),
    emptied: (bytes) => bytes.buffer.resize(0),
  };
  const VIEWS = [
    () => new Uint8Array(resizable()),
    () => new Uint8Array(resizable(), 2),
    () => new Uint8Array(resizable(), 0, 8),
  ];

  for (const [how, spoil] of Object.entries(SPOILERS)) {
    it(`throw for a ${how} buffer`, () => {
      for (const view of VIEWS) {
        const bytes = view();
        spoil(bytes);
        throws(() => c.xorBytes(bytes, 0, 4));
        throws(() => c.copyBytes(bytes, 0, new Uint8Array(4), 0, 4));
        throws(() => c.ringRead({ start: 0, length: 4, buffer: bytes }, new Uint8Array(4), 0, 4));
        throws(() =>
          c.scanLine(
            { filled: 4, phase: 0, frame: bytes },
            { start: 0, length: 1, buffer: new Uint8Array(1) },
          ),
        );
      }
    });

    it(`let no getter, setter or conversion have a buffer ${how} in mid-call`, () => {
      const random = seeded(7);
      for (const name of NAMES)
        for (let round = 0; round < 12; round++) {
          const made = [];
          const args = argumentsOf(random, () => made[made.push(VIEWS[random(3)]()) - 1])[name]();
          const trap = (value) => {
            made.forEach(spoil);
            throw `${name} ran script for ${value}`;
          };
          const at = round % args.length;
          if (ArrayBuffer.isView(args[at])) continue;
          const keys = Object.keys(args[at]).filter(
            (key) => key !== "table" && (key !== "types" || name === "scanNmea"),
          );
          if (!keys.length) args[at] = { valueOf: trap };
          else if (random(2)) args[at] = new Proxy(args[at], { get: trap, set: trap });
          else Object.defineProperty(args[at], keys[random(keys.length)], { get: trap, set: trap });
          equal(attempt(c[name], args), "threw", name);
        }
    });
  }

  it("throw for, or stay within, any wrong type or value in any place", () => {
    const random = seeded(9);
    for (const name of NAMES) {
      const valid = argumentsOf(random, () => randomBytes(random, 8))[name];
      const sample = valid();
      for (let count = 0; count < (METHODS.includes(name) ? 2 : sample.length); count++)
        equal(attempt(c[name], sample.slice(0, count)), "threw");
      for (const value of WRONG)
        sample.forEach((arg, index) => {
          attempt(c[name], Object.assign(valid(), { [index]: value }));
          for (const key of arg.constructor === Object ? Object.keys(arg) : []) {
            const args = valid();
            args[index][key] = value;
            attempt(c[name], args);
          }
        });
    }
  });

  const stepper = (kernels, changes) => ({
    filled: 0,
    phase: 0,
    frame: new Uint8Array(2),
    ring: { start: 0, length: 8, buffer: bytesOf("a\nbcd\ne\n"), whenEmpty: Math },
    scanner: kernels.scanLine,
    waiting: Math,
    resume: (code) => `resumed ${code}`,
    next: kernels.nextFrame,
    ...changes,
  });

  it("step through frames as the portable one does, with a scanner in C or in script", () => {
    for (const reader of [stepper(portable), stepper(c), stepper(c, { scanner: portable.scanLine })]) {
      deepEqual(
        [reader.next(), reader.next(), reader.next(), reader.next() === Math],
        [1, "resumed -2", 1, true],
      );
      reader.ring.whenEmpty = 0;
      equal(reader.next(), "resumed -1");
    }
  });

  it("survive a reader that is damaged, before or during a step", () => {
    for (const key of Object.keys(stepper(c)))
      for (const value of [undefined, null, -1, 1e9, "text", {}, () => ({}), c.checkRange]) {
        attempt(() => stepper(c, { [key]: value }).next(), []);
        const scanner = (state) => (delete state[key], (state[key] = value), collect(), -1);
        attempt(() => stepper(c, { scanner }).next(), []);
      }
    for (const self of [undefined, 1, {}, Object.freeze(stepper(c))]) throws(() => c.nextFrame.call(self));
  });

  it("read a buffer in ROM, and refuse to write one", () => {
    const rom = readFile(argument(0));
    const copy = new Uint8Array(3);
    c.copyBytes(copy, 0, rom, 0, 3);
    equalBytes(copy, bytesOf("MIT"));
    equal(
      c.scanLine({ filled: 0, phase: 0, frame: new Uint8Array(40) }, { start: 0, length: 40, buffer: rom }),
      11,
    );
    throws(() => c.copyBytes(rom, 0, copy, 0, 1), "read-only");
    throws(() => c.ringWrite({ start: 0, length: 0, buffer: rom }, copy, 0, 1), "read-only");
    throws(() => c.ringRead({ start: 0, length: 1, buffer: copy }, rom, 0, 1), "read-only");
    throws(
      () => c.scanSlip({ filled: 0, phase: 0, frame: rom }, { start: 0, length: 1, buffer: copy }),
      "read-only",
    );
  });
});
