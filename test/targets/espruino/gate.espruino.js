// A subscribed reader behind a gate, against the same reader behind the ordinary path.
/* global E */
import { readExact } from "steadyio";
import { CobsReader, LineReader, NmeaReader, SlipReader } from "steadyio/codec";
import { EspruinoUartPort } from "steadyio/espruino";
import { Uart } from "steadyio/uart";
import { deepEqual, equal, ok, throws } from "../../support/assert.js";
import { bytesOf, seeded, textOf } from "../../support/bytes.js";
import { allocatesNothing } from "../../support/engine.js";
import { sentence } from "./stand-ins.js";

/** A `Uart`, and `push`, which gives it text as one `data` event. `ordinary` counts those that pass the gate by. */
function gated(options) {
  const serial = { read: () => "" };
  const uart = new Uart(new EspruinoUartPort(serial), options);
  const line = { uart, ordinary: 0, push: (text) => serial["#ondata"][0](text) };
  uart.received = function (buf, offset, length) {
    line.ordinary++;
    Uart.prototype.received.call(this, buf, offset, length);
  };
  return line;
}

/** The same on a port that takes no gate. */
function plain(options) {
  const uart = new Uart({ listen() {}, close() {} }, options);
  return { uart, push: (text) => uart.received(bytesOf(text), 0, text.length) };
}

function record(reader, seen, then = () => {}) {
  const onFrame = (frame, length) => {
    const text = textOf(frame, length);
    seen.push(text);
    then(text);
  };
  reader.subscribe(onFrame, (error) => seen.push(error.message));
  return seen;
}

function play(line, text, step) {
  for (let at = 0; at < text.length; at += step) line.push(text.substr(at, step));
}

/** Checks that `scenario` sees the same with and without a gate, and returns what that is. */
function seenAlike(scenario, text, step, options) {
  const seen = [gated(options), plain(options)].map((line) => {
    const events = scenario(line.uart, []);
    play(line, text, step);
    line.uart.close();
    return events;
  });
  deepEqual(seen[0], seen[1], JSON.stringify(text) + " in steps of " + step);
  return seen[0];
}

const GGA = sentence("$", "GPGGA,1,4807.038,N");
const NMEA = [
  "$",
  "!",
  "*",
  "4",
  "\r\n",
  "\xe9",
  ",",
  "$GPGGA",
  "$GPGGA,1*",
  "GGA,",
  "$GPGGA,1*00",
  "$GPGGA,7\n",
].concat(["GPGGA,1", "GGA", "PXGGA,2", "GNRMC,123456", "GNRMC,1234567"].map((body) => sentence("$", body)));
const LINES = ["a", "bc", "\0\xff", "\r", "\n", "\r\n", "\r\n"];
const FORMATS = {
  lines: [LINES, (uart) => new LineReader(uart, { maxLength: 4 }), "ab\r\n"],
  "lines that end in CRLF": [
    LINES,
    (uart) => new LineReader(uart, { maxLength: 4, ending: "\r\n" }),
    "ab\r\n",
  ],
  "lines that end in CR": [LINES, (uart) => new LineReader(uart, { maxLength: 4, ending: "\r" }), "ab\r"],
  sentences: [NMEA, (uart) => new NmeaReader(uart, { maxLength: 12 }), sentence("!", "AB,1") + "\r\n"],
  "chosen sentences": [
    NMEA,
    (uart) => new NmeaReader(uart, { maxLength: 12, types: ["GGA", "GNRMC"], checksum: "optional" }),
    "$GPGSV,1,2,3,4,5,6,7,8,9,10,11*00\r\n" + sentence("$", "GPGGA,1"),
  ],
  SLIP: [
    ["a", "\0c", "\xc0", "\xc0", "\xdb", "\xdc", "\xdb\xdc", "\xdb\xdd"],
    (uart) => new SlipReader(uart, { maxLength: 4 }),
    "\xc0a\xdb\xdc\xc0",
  ],
  COBS: [
    ["\0", "\x01", "\x01\0", "\x02a", "\x03bc", "\x02a\0", "\xff"],
    (uart) => new CobsReader(uart, { maxLength: 4 }),
    "\x02a\x01\0",
  ],
};

Object.keys(FORMATS).forEach((name) =>
  describe("a gate for " + name, () => {
    const [pieces, open, good] = FORMATS[name];

    it("gives the same frames and losses, however the input is split", () => {
      const random = seeded(name.length);
      let events = 0;
      for (let round = 0; round < 16; round++) {
        let text = "";
        while (text.length < 90) text += pieces[random(pieces.length)];
        events += seenAlike((uart, seen) => record(open(uart), seen), text, [1, 2, 7, 40][round % 4]).length;
      }
      ok(events > 50, "frames and losses in the input");
    });

    it("takes good frames past the Uart", () =>
      [1, 5, 64].forEach((step) => {
        const line = gated();
        const seen = record(open(line.uart), []);
        play(line, good.repeat(20), step);
        deepEqual([seen.length, line.ordinary], [20, 1]);
        line.uart.close();
      }));

    it("leaves what follows a frame to a handler that reads on", () =>
      [1, 3, 200].forEach((step) =>
        seenAlike(
          (uart, seen) => {
            const buf = new Uint8Array(2);
            return record(open(uart), seen, () => seen.push(readExact(uart, buf) === 2 && textOf(buf, 2)));
          },
          (good + "xy").repeat(5),
          step,
        ),
      ));

    it("leaves a frame's start with a reader that is unsubscribed in the middle of it", () => {
      const line = gated();
      const reader = open(line.uart);
      const seen = record(reader, []);
      play(line, good + good + good.slice(0, 1), 1);
      reader.unsubscribe();
      line.push(good.slice(1));
      equal(textOf(reader.frame, reader.next()), seen[1]);
      line.uart.close();
    });

    it("holds a bounded amount of text that never ends", () => {
      const line = gated();
      const seen = record(open(line.uart), []);
      play(line, good + good + "$GPGGA,", 4);
      const before = process.memory().usage;
      play(line, "A".repeat(3000), 20);
      ok(process.memory().usage - before < 20);
      equal(seen[seen.length - 1], "frame is longer than maxLength");
      line.uart.close();
    });

    allocatesNothing("reading", () => {
      const line = gated();
      open(line.uart).subscribe(
        () => {},
        () => {},
      );
      return () => play(line, good + good + "A".repeat(20) + good + good, 3);
    });
  }),
);

describe("a gate", () => {
  const lines = (uart) => new LineReader(uart, { maxLength: 20 });
  const both = [
    [lines, "one\r\n"],
    [(uart) => new NmeaReader(uart), GGA],
  ];

  it("lets a handler change readers, also in a burst that is larger than the ring", () =>
    [1, 9, 300].forEach((step) => {
      const scenario = (uart, seen) => {
        const first = lines(uart);
        return record(first, seen, (text) => {
          if (text !== "go") return;
          first.unsubscribe();
          record(new NmeaReader(uart), seen);
        });
      };
      equal(
        seenAlike(scenario, "first\n".repeat(51) + "go\r\n" + GGA.repeat(9), step, { receiveBuffer: 32 })
          .length,
        62,
      );
    }));

  it("gives a handler the next frame, and the end after it closes the Uart", () =>
    both.forEach(([open, good]) => {
      const scenario = (uart, seen) => {
        const reader = open(uart);
        return record(reader, seen, () => {
          if (seen.length === 4) seen.push(reader.next());
          if (seen.length === 6) uart.close();
          seen.push("returned");
        });
      };
      seenAlike(scenario, good.repeat(8), 4 * good.length);
    }));

  it("loses no frame after a handler has thrown", () =>
    both.forEach(([open, good]) => {
      const line = gated();
      const seen = [];
      record(open(line.uart), seen, () => seen.length === 2 && seen.mistake());
      line.push(good);
      throws(() => line.push(good + good + good));
      play(line, good, 1);
      equal(seen.length, 5);
      line.uart.close();
    }));

  it("passes on no frame that ends after a loss was flagged", () =>
    both.forEach(([open, good]) => {
      const line = gated();
      const seen = record(open(line.uart), []);
      line.push(good);
      line.push(good.slice(0, 2));
      // More than the interpreter's input queue holds.
      global.Serial1.inject(new Uint8Array(2000));
      line.push(good.slice(2));
      line.uart.close();
      deepEqual(seen.slice(1), ["bytes were lost here", "end of stream"]);
      deepEqual(E.getErrorFlags(), []);
    }));

  it("stays out of the way of onReadable", () => {
    let calls = 0;
    const line = gated({ onReadable: () => calls++ });
    record(lines(line.uart), []);
    play(line, "one\ntwo\n", 1);
    equal(calls, 8);
    line.uart.close();
  });
});
