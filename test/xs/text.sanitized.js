// The C kernels for text and numbers, against the portable ones and against arguments that no sane caller passes.
import * as c from "#kernels";
import * as io from "steadyio";
import * as portable from "../../kernels/portable/index.js";
import { deepEqual, equal, ok, throws } from "../support/assert.js";
import { bytesOf, randomBytes, seeded } from "../support/bytes.js";
import { argument, collect, readFile } from "./host.js";
import { attempt, pick, shown, someNumber, someText, WRONG } from "./arguments.js";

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
        const outcomes = [c, portable].map((kernels) => {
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
        attempt(() => c[name](...make(random).slice(0, index)));
        for (const value of WRONG) attempt(() => c[name](...Object.assign(make(random), { [index]: value })));
      });
  });

  it("parse 255 digits, and refuse 256", () => {
    for (const text of ["9".repeat(255), `.${"0".repeat(253)}1`, `-${"0".repeat(250)}.000`])
      equal(c.parseDecimal(bytesOf(text), 0, 255), Number(text) + 0);
    ok(Number.isNaN(c.parseDecimal(bytesOf("1".repeat(256)), 0, 256)));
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
