// The C kernels of frames and checksums against the portable ones, on mutated input and in damaged objects.
import * as c from "#kernels";
import { RingBuffer, WouldBlock } from "steadyio";
import * as codec from "steadyio/codec";
import { Uart } from "steadyio/uart";
import * as ownCrc from "../../kernels/native/crc.js";
import * as own from "../../kernels/native/frames.js";
import * as portable from "../../kernels/portable/index.js";
import { drain } from "../codec/frames.js";
import { FORMATS, READERS, SAMPLES } from "../codec/readers.js";
import { deepEqual, equal, ok, throws } from "../support/assert.js";
import { bytesOf, randomBytes, seeded, textOf } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";
import { attempt, pick, shown, someNumber, someText, WRONG } from "./arguments.js";
import { argument, collect, readFile } from "./host.js";

const NAMES = [...Object.keys(own), ...Object.keys(ownCrc)].filter(
  (name) => c[name] !== portable[name] && name !== "prepareNmea",
);
const nameOf = new Map(NAMES.map((name) => [c[name], name]));
const compared = new Set();
// All rounds share it, so none may change it.
Object.freeze(FORMATS.fixed.checksum);

/** Gives an object, and those within it, the portable kernels in place of C. */
function makePortable(object, visited = new Set()) {
  if (typeof object !== "object" || !object || ArrayBuffer.isView(object) || Object.isFrozen(object))
    return object;
  if (visited.has(object)) return object;
  visited.add(object);
  for (const key in object) {
    const name = nameOf.get(object[key]);
    if (name) compared.add(name);
    if (name) object[key] = portable[name];
    else makePortable(object[key], visited);
  }
  return object;
}

/** Runs `job` with each set of kernels and the same random numbers, and returns what both gave. */
function agree(seed, job) {
  const outcomes = [(object) => object, makePortable].map((adapt) => job(seeded(seed), adapt));
  equal(shown(outcomes[0]), shown(outcomes[1]), `seed ${seed}`);
  return outcomes[0];
}

function mutated(random, samples, count) {
  const bytes = bytesOf(
    Array.from({ length: count }, () => pick(random, samples).slice(random(4) ? 0 : random(9))).join(""),
  );
  for (let changes = random(4); changes > 0; changes--) bytes[random(bytes.length + 1)] ^= 1 << random(8);
  return bytes;
}

function filledRing(text) {
  const ring = Object.assign(new RingBuffer(255), { onReadable: undefined, markPauses: () => true });
  ring.write(bytesOf(text));
  return ring;
}

const FIELDS =
  "GPGGA PXGGA 0 -0 +7 12.50 .5 1e3 4807.038 9000.0 18000.01 4860 N S E W aF09 235960.1234 093015 290224 290223 4 07 2102 1234567890123456"
    .split(" ")
    .concat("", "");
const ACCESSORS = "fieldOffset fieldLength character decimal integer hex coordinate time date".split(" ");
const WRITERS = [
  (sink, maxLength) => new codec.LineWriter(sink, { maxLength }),
  (sink, maxLength) => new codec.DelimitedWriter(sink, { maxLength, delimiter: bytesOf("aab") }),
  (sink, maxLength) => new codec.SlipWriter(sink, { maxLength }),
  (sink, maxLength) => new codec.CobsWriter(sink, { maxLength, leadingZero: maxLength % 2 === 1 }),
  (sink, maxLength) => new codec.NmeaWriter(sink, { maxLength }),
  ...[codec.UBX, codec.RTCM3, ...Object.values(FORMATS)].map(
    (format) => (sink, maxLength) => new codec.PacketWriter(sink, { format, maxLength: maxLength + 2 }),
  ),
];

describe("the C kernels of frames", () => {
  for (const [name, makeReader] of Object.entries(READERS))
    it(`read as the portable ones do, for the ${name} reader`, () => {
      let frames = 0;
      for (let seed = 0; seed < 40; seed++)
        frames += agree(seed, (random, adapt) => {
          const input = mutated(random, SAMPLES, 10);
          const ring = Object.assign(new RingBuffer(1 + random(30)), {
            onReadable: undefined,
            markPauses: () => true,
          });
          const reader = adapt(makeReader(ring, 1 + random(16)));
          const seen = [];
          const onFrame = (frame, length) => {
            seen.push([textOf(frame, length), ring.length, ring.dropsLineFeed, reader.header]);
            // Bytes that stay make the ring wrap.
            if (!random(3)) reader.unsubscribe();
          };
          const onLoss = (error) => seen.push(error.message);
          for (let at = 0; at < input.length; reader.subscribe(onFrame, onLoss))
            at += Math.max(0, ring.write(input, at, Math.min(1 + random(20), input.length - at)) | 0);
          ring.close();
          codec.forEachFrame(reader, onFrame, onLoss);
          return seen;
        }).length;
      ok(frames > 20);
    });

  it("end the same frames at a port's pauses", () => {
    for (let seed = 0; seed < 60; seed++)
      agree(seed, (random, adapt) => {
        const port = Object.assign(new ManualPort(), { lineControl: { markPauses: () => true } });
        const uart = new Uart(port, { receiveBuffer: 9 });
        const reader = adapt(new codec.SilenceReader(uart, {}, { silenceMs: 1, maxLength: 6 }));
        const seen = [];
        for (let step = 0; step < 40; step++)
          pick(random, [
            () => port.deliver(randomBytes(random, random(5))),
            () => (random(6) ? uart.paused() : uart.lost(1)),
            () => drain(reader, seen),
          ])();
        return seen;
      });
  });

  it("read the same fields", () => {
    for (let seed = 0; seed < 150; seed++)
      agree(seed, (random, adapt) => {
        const text = Array.from({ length: 12 }, () => pick(random, FIELDS)).join();
        const reader = adapt(new codec.NmeaReader(filledRing(`$${text}\r`), { checksum: "optional" }));
        if (seed) equal(reader.next(), text.length);
        return Array.from({ length: 40 }, () => [
          attempt(() =>
            reader[pick(random, ACCESSORS)](random(9) ? random(14) : pick(random, [-1, 0.5, "1", 2 ** 31])),
          ),
          reader.isType(pick(random, ["GGA", "GPGGA", "", "0", "G\0A"])),
        ]);
      });
  });

  it("write the same frames", () => {
    for (let seed = 0; seed < 600; seed++)
      agree(seed, (random, adapt) => {
        const ring = new RingBuffer(1200);
        const length = random(5) ? random(8) : pick(random, [253, 254, 255, 508, 509]);
        const alphabet = bytesOf(
          length > 8 ? pick(random, ["a", "\xc0", "a".repeat(200) + "\0"]) : "aaab\0\r\xc0\xdb*",
        );
        const payload = new Uint8Array(length + 1).map(() => pick(random, alphabet));
        const writer = adapt(WRITERS[seed % WRITERS.length](ring, Math.max(1, length - !random(9))));
        writer.header?.fill(random(2));
        return [
          attempt(() => writer.writeFrame(payload, random(9) ? 1 : 1e3)),
          textOf(ring.buffer, ring.length),
        ];
      });
  });

  it("compose the same sentences", () => {
    let written = 0;
    for (let seed = 0; seed < 600; seed++)
      written += !!agree(seed, (random, adapt) => {
        const ring = new RingBuffer(99);
        const writer = adapt(new codec.NmeaWriter(ring, { maxLength: 1 + random(90) })).begin("A");
        const count = () => (random(12) ? random(10) : pick(random, [undefined, -1, 10, 256, 0.5]));
        const angle = () => (random(2) ? someNumber(random) : random(360) - 180 - 1 / 10 ** random(14));
        const add = () =>
          pick(random, [
            () => writer.empty(),
            () => writer.text(random(4) ? "M" : someText(random, 3) + pick(random, ["", ","])),
            () => writer.decimal(someNumber(random), count(), count()),
            () => writer.integer(someNumber(random), count()),
            () => writer.latitude(angle(), count()),
            () => writer.longitude(angle(), count()),
          ])() === writer;
        return [attempt(add), attempt(add), writer.end(), textOf(ring.buffer, ring.length)];
      })[3];
    ok(written > 150);
  });

  it("find the same replies", () => {
    const pieces = ["OK", "OK\r\n", "\r", "\n", "+CME 1", ">", " ", "too long a line"];
    for (let seed = 0; seed < 100; seed++)
      agree(seed, (random, adapt) => {
        const ring = new RingBuffer(64);
        const seen = [];
        const lines = new codec.LineReader(ring, { maxLength: 8, ending: random(2) ? "\r\n" : undefined });
        const onUnsolicited = (line, length) => seen.push(textOf(line, length));
        const waiter = adapt(new codec.ReplyWaiter(lines, { now: () => seen.length }, { onUnsolicited }));
        for (let step = 0; step < 20; step++) {
          if (!random(3)) waiter.expect(["OK", "+CME*", pick(random, [">", "> ", "*", ""])], random(12));
          ring.write(mutated(random, pieces, 2));
          seen.push(waiter.poll(), waiter.replyLength, waiter.waiting);
        }
        return seen;
      });
  });

  it("give the same checksums", () => {
    const sums = NAMES.filter((name) => name.endsWith("Bytes"));
    for (let seed = 0; seed < 200; seed++)
      agree(seed, (random, adapt) => {
        const width = 8 + random(25);
        const value = () => (random(65536) * 65536 + random(65536)) >>> (32 - width);
        const flags = { reflectIn: !random(2), reflectOut: !random(2) };
        const crc = adapt(
          new codec.Crc({ width, poly: value() || 1, init: value(), xorOut: value(), ...flags }),
        );
        const kernels = adapt(sums.map((name) => c[name]));
        const range = [randomBytes(random, 40).map((byte) => byte | (seed & 0xfc)), random(9), random(36)];
        return [
          ...kernels.map((sum) => () => sum(...range)),
          () => crc.update(...range).value,
          () => crc.compute(range[0], range[1]),
          () => crc.update(range[0]).value,
          () => crc.reset().value,
        ].map(attempt);
      });
  });

  it("have all been compared", () =>
    deepEqual(
      NAMES.filter((name) => !compared.has(name)),
      [],
    ));

  const ALL = SAMPLES.join("").repeat(2);
  /** Each makes an object, and returns it with calls that reach its kernels but no loop in script. */
  const SUBJECTS = [
    ...Object.values(READERS).map((makeReader) => () => {
      const reader = makeReader(filledRing(ALL), 12);
      const scan = reader.scanText ?? reader.scanner;
      const ring = reader.ring;
      return [reader, ...Array(8).fill(() => scan(reader, ring))];
    }),
    ...WRITERS.map((makeWriter) => () => {
      const writer = Object.assign(makeWriter(new RingBuffer(40), 4), { send: () => 0 });
      return [writer, () => writer.writeFrame(bytesOf("ab")), () => writer.writeFrame(bytesOf(""))];
    }),
    () => {
      const writer = new codec.NmeaWriter(new RingBuffer(1), { maxLength: 20 });
      return [writer, () => writer.text("a").decimal(1.5, 1).latitude(1).empty(), () => writer.begin("A")];
    },
    () => {
      const reader = new codec.NmeaReader(filledRing("$A,010203,N\r"), { checksum: "optional" });
      reader.next();
      return [reader, () => reader.isType("A"), ...ACCESSORS.map((name) => () => reader[name](1))];
    },
    () => {
      const crc = new codec.Crc(codec.CRC32);
      return [
        crc,
        () => crc.update(bytesOf("ab")),
        () => crc.compute(bytesOf("ab")),
        () => crc.reset(),
        () => crc.result(),
      ];
    },
    () => {
      const lines = Object.assign(new codec.SlipReader(filledRing(ALL), { maxLength: 4 }), {
        resume: () => WouldBlock,
      });
      const waiter = new codec.ReplyWaiter(lines, { now: () => 0 }, { onUnsolicited: collect });
      waiter.expect(["OK"], 1);
      return [waiter, () => waiter.poll(), () => waiter.poll()];
    },
  ];

  /** Every field that a kernel could reach from the object, as its owner and key. */
  function placesIn(object, visited = new Set()) {
    if (typeof object !== "object" || !object || ArrayBuffer.isView(object) || Object.isFrozen(object))
      return [];
    if (visited.has(object)) return [];
    visited.add(object);
    return Object.keys(object).flatMap((key) => [[object, key], ...placesIn(object[key], visited)]);
  }

  function damage(random, object) {
    const [owner, key] = pick(random, placesIn(object));
    const value = owner[key];
    if (ArrayBuffer.isView(value) && random(2)) return attempt(() => value.buffer.transfer());
    if (ArrayBuffer.isView(value) && random(2)) return (owner[key] = randomBytes(random, random(9)));
    delete owner[key];
    return (owner[key] =
      typeof value === "number" && random(2) ? random(40) : pick(random, [...WRONG, owner]));
  }

  it("throw for, or stay within, an object with any field damaged", () => {
    const random = seeded(1);
    for (const make of SUBJECTS)
      for (let round = 0; round < 60; round++) {
        const [object, ...calls] = make();
        const at = random(calls.length);
        calls.forEach((call, index) => (index === at && damage(random, object), attempt(call)));
      }
  });

  it("survive script that damages the object in mid-call", () => {
    const random = seeded(2);
    for (let round = 0; round < 300; round++) {
      const spoil = () => (damage(random, object), round % 8 || collect(), 0x340e);
      const format = { ...codec.UBX, checksum: { ...codec.UBX.checksum, compute: spoil } };
      const ring = filledRing(SAMPLES[4].repeat(2));
      const packets = new codec.PacketReader(ring, { format, maxLength: 4 });
      let steps = 0;
      const halt = () => (++steps > 9 ? null.stop : spoil());
      const [object, call] = pick(random, [
        () => [packets, () => c.scanPacket(packets, ring)],
        () => [new codec.FrameSplitter([packets]), () => c.scanMixed(object, ring)],
        () => [
          new codec.PacketWriter(ring, { format, maxLength: 4 }),
          () => object.encode(bytesOf("a"), 0, 1),
        ],
        () => [
          Object.assign(packets, { onFrame: halt, lose: halt, resume: halt }),
          () => c.deliverFrames.call(packets),
        ],
        () => [
          Object.assign(packets, { scanner: () => (-halt() % 2) - 1, resume: halt }),
          () => c.nextFrame.call(packets),
        ],
      ])();
      attempt(call);
    }
  });

  it("throw for, or stay within, any wrong argument", () => {
    for (const name of NAMES)
      for (const value of WRONG) {
        attempt(() => c[name].call(value, value, value, value));
        attempt(() => c[name].call(value, bytesOf("ab"), 0, 2));
      }
  });

  it("read a buffer in ROM, and refuse to write one", () => {
    const rom = readFile(argument(0));
    const ring = (buffer) => ({ start: 0, length: 12, buffer });
    equal(c.scanLine({ filled: 0, phase: 0, frame: new Uint8Array(40) }, ring(rom)), 11);
    throws(() => c.scanSlip({ filled: 0, phase: 0, frame: rom }, ring(new Uint8Array(12))), "read-only");
    throws(() => c.encodeSlip.call({ encoded: rom }, rom, 0, 1), "read-only");
  });
});
