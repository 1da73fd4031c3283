// The C kernels for ranges and rings against the portable ones, and against arguments that no sane caller passes.
import * as c from "#kernels";
import * as portable from "../../kernels/portable/index.js";
import { deepEqual, equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf, randomBytes, seeded } from "../support/bytes.js";
import { WRONG } from "./arguments.js";
import { argument, readFile } from "./host.js";

/** Valid arguments for each kernel, on arrays from `make`. */
function argumentsOf(random, make) {
  const range = () => [make(), random(4), random(5)];
  const ring = () => ({ start: random(8), length: random(9), buffer: make() });
  return {
    checkRange: range,
    xorBytes: range,
    findByte: () => [...range(), random(4)],
    findOtherByte: () => [...range(), random(4)],
    copyBytes: () => [make(), random(4), ...range()],
    equalBytes: () => [make(), random(4), ...range()],
    ringWrite: () => [ring(), ...range()],
    readReceived: () => [
      Object.assign(Object.create({ fillBuf: () => "empty" }), { receiveRing: ring() }),
      ...range(),
    ],
    ringRead: () => [ring(), ...range()],
  };
}

/** These take their first argument as `this`, and need no more than a buffer after it. */
const METHODS = ["readReceived"];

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
  for (const name of NAMES)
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
          const keys = Object.keys(args[at]);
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

  it("read a buffer in ROM, and refuse to write one", () => {
    const rom = readFile(argument(0));
    const copy = new Uint8Array(3);
    c.copyBytes(copy, 0, rom, 0, 3);
    equalBytes(copy, bytesOf("MIT"));
    throws(() => c.copyBytes(rom, 0, copy, 0, 1), "read-only");
    throws(() => c.ringWrite({ start: 0, length: 0, buffer: rom }, copy, 0, 1), "read-only");
    throws(() => c.ringRead({ start: 0, length: 1, buffer: copy }, rom, 0, 1), "read-only");
  });
});
