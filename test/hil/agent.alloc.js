import { equal, ok } from "../support/assert.js";
import { allocatesNothing } from "../support/engine.js";
import { Bench, BOOT_ID, frameOf, le32, peripherals, requestOf, UNIT } from "./bench.js";

/** More than any engine's check runs the traffic. */
const RUNS = 8;

/** Sends `requests` in a new session on each run, since the agent runs nothing twice. Each gives `statuses[i]`. */
function sessions(name, requests, statuses, prepare) {
  allocatesNothing(name, () => {
    const parts = peripherals();
    if (prepare) prepare(parts);
    const port = new Bench(parts).port;
    const runs = [];
    for (let run = 0; run < RUNS; run++) {
      const session = { client: 0xfefefefe, ticket: BOOT_ID + run };
      runs.push(
        [{ op: 0 }].concat(requests).map((fields, sequence) => frameOf(requestOf(session, sequence, fields))),
      );
    }
    const reply = new Uint8Array(256);
    let next = 0;
    return () => {
      const frames = runs[next++];
      for (let i = 0; i < frames.length; i++) {
        port.feed(frames[i]);
        ok(port.sent.read(reply) > 16);
        // After the leading zero and the first code comes the message. Zeros end its sequence number, so
        // COBS has replaced the byte before the status with 1 exactly when the status is 0.
        equal(reply[14] === 1 ? 0 : reply[15], i ? statuses[i - 1] : 0);
      }
    };
  });
}

describe("HilAgent", () => {
  sessions(
    "describing itself",
    [{ op: 1 }, { op: 1, unit: UNIT.flash }, { op: 1, unit: UNIT.out }, { op: 2, data: [1] }, { op: 3 }],
    [0, 0, 0, 0, 0],
  );
  sessions(
    "serving I2C",
    [
      { op: 0x10, value: 0x48 },
      { op: 0x11, value: 0x48, data: [0] },
      { op: 0x12, value: 0x48, length: 2 },
      { op: 0x13, value: 0x48, data: [0], length: 2 },
      { op: 0x12, value: 0x50, length: 1 },
    ],
    [0, 0, 0, 0, 1],
  );
  sessions(
    "serving SPI, pins and a serial port",
    [
      { op: 0x20, unit: UNIT.spi, data: [1] },
      { op: 0x21, unit: UNIT.spi, data: [1] },
      { op: 0x22, unit: UNIT.spi, length: 2 },
      { op: 0x41, unit: UNIT.out, value: 1 },
      { op: 0x40, unit: UNIT.input },
      { op: 0x51, unit: UNIT.uart, data: [1] },
      { op: 0x52, unit: UNIT.uart, value: 3, data: [1, 2] },
      { op: 0x50, unit: UNIT.uart, length: 4 },
      { op: 0x50, unit: UNIT.uart, length: 4 },
    ],
    [0, 0, 0, 0, 0, 0, 0, 0, 1],
  );
  sessions(
    "serving flash",
    [
      { op: 0x31, unit: UNIT.flash, value: 128, data: [1, 2] },
      { op: 0x30, unit: UNIT.flash, value: 128, length: 8 },
      { op: 0x32, unit: UNIT.flash, value: 128, length: 64 },
      { op: 0x33, unit: UNIT.flash },
      { op: 0x33, unit: UNIT.flash },
    ],
    [0, 0, 0, 1, 0],
  );
  sessions(
    "refusing requests, and a driver that throws,",
    [{ op: 0xff }, { op: 0x12 }, { op: 0x30, unit: UNIT.flash, length: 1 }, { op: 0x40, unit: UNIT.input }],
    [2, 2, 2, 1],
    (parts) => {
      const error = new Error("broken");
      parts.options.pins[1].input = {
        read() {
          throw error;
        },
      };
    },
  );

  allocatesNothing("hellos, repeats, strangers, damage and a full link", () => {
    const bench = new Bench();
    const port = bench.port;
    const repeat = frameOf(requestOf(bench.open(), 0, { op: 0 }));
    const hello = frameOf([1].concat(le32(9)));
    const stranger = frameOf(requestOf({ client: 9, ticket: 9 }, 1, { op: 2 }));
    const noise = new Uint8Array([5, 1, 0, 2, 2, 0]);
    return () => {
      port.feed(noise);
      port.listener.lost(3);
      equal(port.sent.length, 0);
      port.feed(hello);
      port.feed(stranger);
      equal(port.sent.length, 17 + 21);
      port.blocked = true;
      for (let i = 0; i < 12; i++) port.feed(repeat);
      port.blocked = false;
      port.listener.writable();
      ok(port.sent.length > 200);
      port.sent.clear();
    };
  });
});
