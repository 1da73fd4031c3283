import assert from "node:assert/strict";
import fc from "fast-check";
import { BufReader, EndOfStream, RingBuffer, Take, WouldBlock } from "steadyio";
import * as codec from "steadyio/codec";
import { Uart } from "steadyio/uart";
import { bytesOf, textOf } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";
import { drain, encoded, framesOf, GAP, lending } from "./frames.js";
import { READERS, SAMPLES } from "./readers.js";

const check = (...args) => fc.assert(fc.property(...args), { seed: 419, numRuns: 400 });
const textFrom = (alphabet, options) =>
  fc.string({ unit: fc.constantFrom(...alphabet), size: "max", ...options });
const MAX_LENGTH = 12;

// `noise` is rich in each format's own marks. `boundary` brings a reader in any state to the start of a frame.
const FORMATS = {
  Line: { payload: "ab\x00", noise: "ab\r\n\xef\xbb\xbf", boundary: "x\n" },
  Delimited: { options: { delimiter: Buffer.from("aab") }, payload: "ax", noise: "abx", boundary: "xaab" },
  Slip: { payload: "a\xc0\xdb\xdc\xdd", noise: "a\xc0\xdb\xdc\xdd", boundary: "" },
  Cobs: { options: { leadingZero: true }, payload: "\x00\x01a", noise: "\x00\x01\x02\x05\xff", boundary: "" },
  Nmea: { payload: "AB, 0", noise: ["$", "!", "*", "A", "41", "00", ",", "\r\n", "\xff"], boundary: "" },
  Packet: {
    options: { format: codec.UBX },
    payload: "a\xb5b\x00",
    noise: ["\xb5b", "\xb5", "\x00\x00", "\x00", "\x04", "\x0c"],
    boundary: "",
  },
};

function cut(text, sizes) {
  const pieces = [];
  for (let at = 0; at < text.length; at += pieces.at(-1).length)
    pieces.push(text.substr(at, sizes[pieces.length % sizes.length]));
  return pieces;
}

for (const [name, format] of Object.entries(FORMATS))
  describe(`${name}Reader, for any input,`, () => {
    const options = { maxLength: MAX_LENGTH, ...format.options };
    const makeReader = (source) => new codec[`${name}Reader`](source, options);
    const frame = (payload) => encoded((sink) => new codec[`${name}Writer`](sink, options), payload);
    const payload = textFrom(format.payload, { minLength: 1, maxLength: MAX_LENGTH });
    const payloads = fc.array(payload, { minLength: 1, maxLength: 4 });
    const noise = textFrom(format.noise, { maxLength: 30 });
    const sizes = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 });
    const source = fc.record({ capacity: fc.integer({ min: 1, max: 40 }), lend: fc.boolean() });

    it("reads what its writer wrote", () =>
      check(payloads, sizes, source, (sent, split, how) => {
        assert.deepEqual(framesOf(makeReader, cut(sent.map(frame).join(""), split), how), sent);
      }));

    it("gives the same frames and errors under any split", () =>
      check(fc.array(fc.oneof(noise, payload.map(frame))), sizes, source, (parts, split, how) => {
        const input = parts.join("");
        assert.deepEqual(
          framesOf(makeReader, cut(input, split), how),
          framesOf(makeReader, [input], { capacity: 1000 }),
        );
      }));

    it("recovers at the next frame after garbage", () =>
      check(noise, payloads, sizes, (garbage, sent, split) => {
        const seen = framesOf(makeReader, cut(garbage + format.boundary + sent.map(frame).join(""), split));
        assert.deepEqual(seen.slice(-sent.length), sent);
      }));

    it("loses only the torn frame to an overrun", () =>
      check(payloads, payload, fc.nat(), payloads, source, (before, torn, where, after, how) => {
        const wire = frame(torn);
        const at = where % wire.length;
        const pieces = [
          before.map(frame).join("") + wire.slice(0, at),
          GAP,
          "x" + format.boundary + after.map(frame).join(""),
        ];
        // A frame can be whole before the last byte that its writer adds.
        const wholeAt = wire.length - ({ Line: 1, Nmea: 2 }[name] ?? 0);
        assert.deepEqual(framesOf(makeReader, pieces, how), [
          ...before,
          ...(at >= wholeAt ? [torn] : []),
          "<gap>",
          ...after,
        ]);
      }));
  });

describe("what a source gives after a frame does not depend on the split,", () => {
  const WRAPPERS = [
    (uart) => uart,
    (uart) => new BufReader(uart, { buffer: 5 }),
    (uart) => new Take(uart, 1e6),
    lending,
  ];

  /** The first `count` frames, and then every byte that the source has left. */
  function framesThenBytes(makeReader, count, pieces, wrap, capacity) {
    const port = new ManualPort();
    const uart = new Uart(port, { receiveBuffer: capacity });
    const source = wrap(uart);
    const reader = makeReader(source, MAX_LENGTH);
    const frames = [];
    let rest = "";
    uart.onReadable = () => {
      while (frames.length < count) {
        const result = reader.next();
        if (result === WouldBlock || result === EndOfStream) return;
        if (typeof result === "number") frames.push(textOf(reader.frame, result));
      }
      for (let size; (size = source.fillBuf()) > 0; source.consume(size))
        rest += textOf(source.buffer.subarray(source.start), size);
    };
    for (const piece of pieces) port.deliver(bytesOf(piece));
    port.listener.ended();
    return { frames, rest };
  }

  const part = fc.constantFrom(...SAMPLES, "\r", "\n", "\r\n", "\xb5b\x00\x00\x0b\x00", "$", "\xd3");
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  for (const [name, makeReader] of Object.entries(READERS).filter(([kind]) => kind !== "silence"))
    it(`for the ${name} reader`, () => {
      let withRest = 0;
      const property = (parts, count, split, wrap, capacity) => {
        const input = parts.join("");
        const whole = framesThenBytes(makeReader, count, [input], WRAPPERS[0], 1000);
        assert.deepEqual(framesThenBytes(makeReader, count, cut(input, split), wrap, capacity), whole);
        if (whole.rest) withRest++;
      };
      const some = (max) => fc.integer({ min: 1, max });
      check(
        fc.array(part, { minLength: 6 }),
        some(2),
        sizes,
        fc.constantFrom(...WRAPPERS),
        some(20),
        property,
      );
      assert.ok(withRest > 40);
    });

  it("for a SilenceReader whose port times the pauses", () =>
    check(sizes, (split) => {
      const port = Object.assign(new ManualPort(), { lineControl: { markPauses: () => true } });
      const uart = new Uart(port);
      const reader = new codec.SilenceReader(uart, { now: () => 0 }, { silenceMs: 1, maxLength: 20 });
      reader.subscribe(() => reader.unsubscribe(), assert.fail);
      for (const text of ["the first frame", "what follows"]) {
        for (const piece of cut(text, split)) port.deliver(bytesOf(piece));
        port.listener.paused();
      }
      const rest = new Uint8Array(40);
      assert.equal(textOf(rest, uart.read(rest)), "what follows");
    }));
});

describe("FrameSplitter, for any mix of protocols,", () => {
  const WRITERS = [
    (sink) => new codec.NmeaWriter(sink),
    (sink) => new codec.PacketWriter(sink, { format: codec.UBX, maxLength: 99 }),
    (sink) => new codec.PacketWriter(sink, { format: codec.RTCM3, maxLength: 99 }),
  ];
  const binary = textFrom([...SAMPLES, "$", "!", "\xd3", "\xb5b"], { maxLength: 2 });
  const message = fc.oneof(
    fc.tuple(fc.constant(0), textFrom("AB, 0", { minLength: 1, maxLength: 20 })),
    fc.tuple(fc.constantFrom(1, 2), binary),
  );
  const makeSplitter = (source) =>
    new codec.FrameSplitter(["nmea", "packets", "rtcm"].map((name) => READERS[name](source, 99)));

  it("gives every frame and no error, whatever the frames hold", () =>
    check(fc.array(message), fc.integer({ min: 1, max: 40 }), (sent, capacity) => {
      const wire = sent.map(([kind, payload]) => encoded(WRITERS[kind], payload)).join("");
      assert.deepEqual(
        framesOf(makeSplitter, [wire], { capacity }),
        sent.map(([, payload]) => payload),
      );
    }));

  it("loses no frame after one that is cut short", () =>
    check(message, fc.nat(), fc.array(message, { minLength: 1 }), ([kind, payload], where, sent) => {
      const torn = encoded(WRITERS[kind], payload);
      const wire = sent.map((each) => encoded(WRITERS[each[0]], each[1])).join("");
      // With only its last byte missing, the next frame's first one completes it once in 256 times.
      const seen = framesOf(makeSplitter, [torn.slice(0, where % (torn.length - 1)) + wire]);
      assert.deepEqual(
        seen.slice(-sent.length),
        sent.map((each) => each[1]),
      );
    }));
});

describe("against a plain model,", () => {
  const asFrames = (parts) =>
    (parts.at(-1) === "" ? parts.slice(0, -1) : parts).map((part) => (part.length > 4 ? "<long>" : part));

  it("LineReader splits as a regular expression does", () =>
    check(textFrom(["a", "\r", "\n", "\xef\xbb\xbf", "\xef"], { maxLength: 30 }), (input) => {
      const seen = framesOf((source) => new codec.LineReader(source, { maxLength: 4 }), [input], {
        capacity: 3,
      });
      assert.deepEqual(seen, asFrames(input.replace(/^\xef\xbb\xbf/, "").split(/\r\n|\r|\n/)));
    }));

  it("DelimitedReader splits as String.split does, for any delimiter", () =>
    check(
      textFrom("ab", { minLength: 1, maxLength: 5 }),
      textFrom("ab", { maxLength: 60 }),
      (delimiter, input) => {
        const makeReader = (source) =>
          new codec.DelimitedReader(source, { delimiter: Buffer.from(delimiter), maxLength: 4 });
        assert.deepEqual(framesOf(makeReader, [input]), asFrames(input.split(delimiter)));
      },
    ));

  it("SilenceReader joins pieces however a frame is split, and recovers after an overlong one", () =>
    check(
      fc.array(fc.array(textFrom("ab", { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 })),
      (frames) => {
        let time = 0;
        const ring = new RingBuffer(5);
        const reader = new codec.SilenceReader(
          ring,
          { now: () => time },
          {
            silenceMs: 4,
            maxLength: 4,
          },
        );
        const seen = [];
        for (const pieces of frames) {
          for (const piece of pieces) {
            ring.write(Buffer.from(piece));
            assert.equal(drain(reader, seen), WouldBlock);
            time += 3;
          }
          time += 1;
        }
        drain(reader, seen);
        assert.deepEqual(seen, asFrames(frames.map((pieces) => textOf(Buffer.from(pieces.join(""))))));
      },
    ));
});
