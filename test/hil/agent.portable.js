import { defineError } from "steadyio";
import { HIL_PROTOCOL_VERSION, HilAgent } from "steadyio/hil";
import { deepEqual, equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import {
  Bench,
  BOOT_ID,
  DONE,
  FAILED,
  frameOf,
  HandPort,
  le32,
  MAX_DATA,
  NO_SESSION,
  numberAt,
  OTHER_SESSION,
  peripherals,
  REFUSED,
  requestOf,
  UNIT,
} from "./bench.js";

/** Each run adds one byte to the bench's "uart", so its length counts the runs. */
const COUNTED = { op: 0x51, unit: UNIT.uart, data: [9] };
const statusOf = (replies) => replies.map((reply) => reply[13]);

function resultOf(bench, session, fields) {
  const reply = bench.ask(session, fields);
  equal(reply.status, DONE, reply.message);
  return reply.result;
}

describe("the agent's framing", () => {
  it("answers a hello with exactly the documented bytes", () => {
    const bench = new Bench();
    bench.port.feed(new Uint8Array([0, 3, 1, 7, 1, 1, 5, 0x14, 0xe6, 0x95, 0x66, 0]));
    deepEqual(bench.replies(), [[0x81, 7, 0, 0, 0, 0x44, 0x33, 0x22, 0x11, 1]]);
    equal(HIL_PROTOCOL_VERSION, 1);
  });

  it("greets no client when it starts", () => {
    deepEqual(new Bench().bootMessages, [[0x81, 0, 0, 0, 0].concat(le32(BOOT_ID), [1])]);
  });

  it("answers a longer hello, as a later client may send", () => {
    equal(new Bench().send([1, 7, 0, 0, 0, 99, 99]).length, 1);
  });

  it("ignores short messages, client 0, and its own replies", () => {
    const bench = new Bench();
    const request = requestOf(bench.open(), 1, COUNTED);
    [[1, 7], [1, 0, 0, 0, 0], request.slice(0, 22), [0x82].concat(request.slice(1))].forEach((message) =>
      deepEqual(bench.send(message), []),
    );
    deepEqual(bench.send(requestOf({ client: 0, ticket: 0 }, 1, COUNTED)), []);
    equal(bench.parts.uart.length, 0);
  });

  it("drops and counts noise, a flipped bit and an overlong request, and serves the next", () => {
    const bench = new Bench();
    const session = bench.open();
    bench.port.feed(bytesOf("AT\r\n"));
    const frame = frameOf(requestOf(session, 1, COUNTED));
    frame[2 + 23] ^= 2;
    bench.port.feed(frame);
    const data = [];
    while (data.length <= MAX_DATA) data.push(1);
    deepEqual(bench.send(requestOf(session, 1, { op: 0x51, unit: UNIT.uart, data })), []);
    deepEqual(resultOf(bench, session, { op: 3 }), le32(0).concat(le32(0), le32(3)));
  });

  it("holds replies while the link is full, and sends each whole", () => {
    const bench = new Bench();
    const session = bench.open();
    bench.port.blocked = true;
    // Their replies are long, so the third finds the ring full.
    for (let sequence = 1; sequence <= 3; sequence++)
      bench.port.feed(frameOf(requestOf(session, sequence, { op: 0x12, value: 0x49, length: 1 })));
    bench.port.feed(frameOf(requestOf(session, 4, COUNTED)));
    equal(bench.parts.uart.length, 0);
    bench.port.blocked = false;
    bench.port.listener.writable();
    deepEqual(
      bench.replies().map((reply) => reply[9]),
      [1, 2, 3, 4],
    );
  });
});

describe("the agent never runs a request twice", () => {
  it("when it is repeated", () => {
    const bench = new Bench();
    const session = bench.open();
    const request = requestOf(session, session.sequence++, COUNTED);
    const first = bench.send(request);
    // Neither a hello nor a stranger's request may disturb the kept reply.
    bench.send([1].concat(le32(8)));
    bench.send(requestOf({ client: 8, ticket: 1 }, 1, COUNTED));
    deepEqual(bench.send(request), first);
    equal(bench.parts.uart.length, 1);
    deepEqual(resultOf(bench, session, { op: 3 }), le32(1).concat(le32(1), le32(0)));
  });

  it("when a copy, or the session's opening, arrives after a later request", () => {
    const bench = new Bench();
    const session = bench.open();
    bench.ask(session, COUNTED);
    deepEqual(statusOf(bench.send(requestOf(session, 0xfffffff0, { op: 2 }))), [DONE]);
    deepEqual(bench.send(requestOf(session, 0, { op: 0 })), []);
    deepEqual(bench.send(requestOf(session, 1, COUNTED)), []);
    equal(bench.parts.uart.length, 1);
  });

  it("when an earlier client's whole session arrives again, which leaves the new one open", () => {
    const bench = new Bench();
    const old = bench.open(7);
    bench.ask(old, COUNTED);
    const session = bench.open(7);
    bench.send([1].concat(le32(7)));
    deepEqual(statusOf(bench.send(requestOf(old, 0, { op: 0 }))), [OTHER_SESSION]);
    deepEqual(statusOf(bench.send(requestOf(old, 1, COUNTED))), [OTHER_SESSION]);
    equal(bench.parts.uart.length, 1);
    equal(bench.ask(session, COUNTED).status, DONE);
  });

  it("when it is repeated after a reset, even if the board has no randomness", () => {
    const bench = new Bench();
    const session = bench.open();
    bench.ask(session, COUNTED);
    bench.boot();
    deepEqual(statusOf(bench.send(requestOf(session, 1, COUNTED))), [NO_SESSION]);
    deepEqual(statusOf(bench.send(requestOf(session, 0, COUNTED))), [NO_SESSION]);
    equal(bench.open(8).ticket, session.ticket);
    deepEqual(statusOf(bench.send(requestOf(session, 1, COUNTED))), [OTHER_SESSION]);
    equal(bench.parts.uart.length, 1);
  });

  it("when a whole session arrives again after a reset with another bootId", () => {
    const parts = peripherals();
    parts.options.bootId = undefined;
    const bench = new Bench(parts);
    const session = bench.open();
    bench.ask(session, COUNTED);
    bench.boot();
    deepEqual(statusOf(bench.send(requestOf(session, 0, { op: 0 }))), [NO_SESSION]);
    deepEqual(statusOf(bench.send(requestOf(session, 1, COUNTED))), [NO_SESSION]);
    equal(parts.uart.length, 1);
  });

  it("when tickets wrap", () => {
    const parts = peripherals();
    parts.options.bootId = 0xffffffff;
    const bench = new Bench(parts);
    equal(bench.open(0xfffffffe).ticket, 0xffffffff);
    equal(bench.open().ticket, 0);
  });

  it("when its driver throws", () => {
    const parts = peripherals();
    let calls = 0;
    parts.options.uarts[0].uart = {
      write() {
        calls++;
        throw new Error("broken");
      },
    };
    const bench = new Bench(parts);
    const session = bench.open();
    equal(bench.ask(session, COUNTED).kind, "Other");
    deepEqual(statusOf(bench.send(requestOf(session, 1, COUNTED))), [FAILED]);
    equal(calls, 1);
  });
});

describe("the agent's operations", () => {
  it("describe the board and each unit", () => {
    const bench = new Bench();
    const session = bench.open();
    const described = (unit) => resultOf(bench, session, { op: 1, unit });
    deepEqual(session.opened.result, le32(MAX_DATA).concat([6, 1, 0x62]));
    deepEqual(described(UNIT.i2c), [1, 1, 0x69].concat(le32(16), [2, 0x48, 0x50]));
    deepEqual(described(UNIT.spi), [2, 1, 0x73]);
    const geometry = le32(0xef4014).concat(le32(256), le32(2), le32(64));
    deepEqual(
      described(UNIT.flash),
      [3, 1, 0x66].concat(geometry, [2], le32(64), le32(128), [0], le32(128), le32(64), [1]),
    );
    deepEqual(described(UNIT.out), [4, 1, 0x6f, 0, 1]);
    deepEqual(described(UNIT.uart), [5, 1, 0x75]);
    deepEqual(resultOf(bench, session, { op: 2, data: [0, 255, 0] }), [0, 255, 0]);
  });

  it("reach I2C", () => {
    const bench = new Bench();
    const session = bench.open();
    deepEqual(resultOf(bench, session, { op: 0x10, value: 0x49 }), []);
    deepEqual(resultOf(bench, session, { op: 0x13, value: 0x48, data: [0], length: 2 }), [25, 0]);
    deepEqual(resultOf(bench, session, { op: 0x11, value: 0x48, data: [3, 0x12, 0x30] }), []);
    deepEqual(resultOf(bench, session, { op: 0x12, value: 0x48, length: 2 }), [0x12, 0x30]);
    const missing = bench.ask(session, { op: 0x12, value: 0x50, length: 2 });
    deepEqual([missing.status, missing.kind], [FAILED, "NoAcknowledge"]);
    ok(missing.message.indexOf("pull-ups") > 0);
  });

  it("reach SPI, pins and a serial port", () => {
    const bench = new Bench();
    const session = bench.open();
    deepEqual(resultOf(bench, session, { op: 0x20, unit: UNIT.spi, data: [1] }), []);
    deepEqual(resultOf(bench, session, { op: 0x21, unit: UNIT.spi, data: [1, 2] }), [1, 2]);
    deepEqual(resultOf(bench, session, { op: 0x22, unit: UNIT.spi, data: [1], length: 2 }), [255, 255]);
    equal(bench.parts.spi.clockedBytes, 6);
    resultOf(bench, session, { op: 0x41, unit: UNIT.out, value: 1 });
    deepEqual(resultOf(bench, session, { op: 0x40, unit: UNIT.input }), [1]);
    equal(bench.ask(session, { op: 0x50, unit: UNIT.uart, length: 4 }).kind, "WouldBlock");
    deepEqual(
      resultOf(bench, session, { op: 0x51, unit: UNIT.uart, data: [1, 2, 3, 4, 5, 6, 7, 8, 9] }),
      le32(8),
    );
    deepEqual(resultOf(bench, session, { op: 0x50, unit: UNIT.uart, length: 3 }), [1, 2, 3]);
  });

  it("reach flash", () => {
    const bench = new Bench();
    const session = bench.open();
    const unit = UNIT.flash;
    resultOf(bench, session, { op: 0x31, unit, value: 190, data: [1, 2] });
    deepEqual(resultOf(bench, session, { op: 0x30, unit, value: 189, length: 3 }), [255, 1, 2]);
    resultOf(bench, session, { op: 0x32, unit, value: 128, length: 64 });
    equal(bench.ask(session, { op: 0x33, unit }).kind, "WouldBlock");
    resultOf(bench, session, { op: 0x33, unit });
    equalBytes(bench.parts.flash.storage.subarray(190, 192), [255, 255]);
  });

  it("give the reason why a flash did not open, as plain ASCII of bounded length", () => {
    const parts = peripherals();
    let message = "no\nchip ";
    while (message.length < 300) message += "xxxxxxxxxxxxxxxxxxxx";
    parts.options.flash[0].flash = defineError("NotFound", message);
    const bench = new Bench(parts);
    const session = bench.open();
    equal(numberAt(resultOf(bench, session, { op: 1, unit: UNIT.flash }), 7), 0);
    const reply = bench.ask(session, { op: 0x33, unit: UNIT.flash });
    deepEqual(
      [reply.status, reply.kind, reply.message],
      [REFUSED, "NotFound", "no?" + message.slice(3, 166)],
    );
  });
});

describe("the agent refuses, and touches nothing for,", () => {
  const flash = UNIT.flash;
  function refuses(name, kind, requests) {
    it(name, () => {
      const bench = new Bench();
      const session = bench.open();
      requests.forEach((fields) => {
        const reply = bench.ask(session, fields);
        deepEqual([reply.status, reply.kind], [REFUSED, kind], JSON.stringify(fields));
      });
      const { i2c, spi, pin, uart } = bench.parts;
      const cells = bench.parts.flash;
      deepEqual(
        [i2c.transactions, spi.clockedBytes, cells.steps, cells.bytesRead, pin.read(), uart.length],
        [0, 0, 0, 0, 0, 0],
      );
      equal(cells.poll(), undefined);
    });
  }

  refuses("an unknown operation", "Unsupported", [{ op: 0x04 }, { op: 0x1f }, { op: 0x60 }, { op: 0xff }]);
  refuses("a missing unit, or one of another type", "NotFound", [
    { op: 1, unit: 6 },
    { op: 0x40, unit: 255 },
    { op: 0x40, unit: flash },
    { op: 0x23, unit: UNIT.spi, data: [0] },
  ]);
  refuses("fields that do not suit the operation", "InvalidInput", [
    { op: 2, unit: 1 },
    { op: 0x40, unit: UNIT.input, value: 1 },
    { op: 0x10, value: 0x48, data: [1] },
    { op: 0x11, value: 0x48 },
    { op: 0x11, value: 0x48, data: [1], length: 1 },
    { op: 0x12, value: 0x48 },
    { op: 0x52, unit: UNIT.uart, data: [1] },
    { op: 0x52, unit: UNIT.uart, value: 65537, data: [1] },
    { op: 0x50, unit: UNIT.uart, length: MAX_DATA + 1 },
    { op: 0x22, unit: UNIT.spi, length: 0xffffffff },
    { op: 0x41, unit: UNIT.out, value: 2 },
  ]);
  refuses("what the bus or the flash cannot do", "InvalidInput", [
    { op: 0x10, value: 0x07 },
    { op: 0x10, value: 0x148 },
    { op: 0x12, value: 0x48, length: 17 },
    { op: 0x30, unit: flash, value: 0xffffffff, length: 2 },
    { op: 0x31, unit: flash, value: 129, data: [0, 0] },
    { op: 0x32, unit: flash, value: 128, length: 32 },
    { op: 0x32, unit: flash, value: 128, length: 0xffffffc0 },
  ]);
  refuses("what its configuration does not list", "PermissionDenied", [
    { op: 0x11, value: 0x49, data: [0] },
    { op: 0x30, unit: flash, value: 63, length: 2 },
    { op: 0x30, unit: flash, value: 191, length: 2 },
    { op: 0x31, unit: flash, value: 126, data: [0, 0, 0, 0] },
    { op: 0x32, unit: flash, value: 64, length: 64 },
    { op: 0x32, unit: flash, value: 128, length: 128 },
    { op: 0x40, unit: UNIT.out },
    { op: 0x41, unit: UNIT.input, value: 1 },
  ]);
});

describe("for the self-test, the agent", () => {
  it("repeats data on a serial port, until the count is reached or the port is full", () => {
    const bench = new Bench();
    const session = bench.open();
    const flood = (value) => ({ op: 0x52, unit: UNIT.uart, value, data: [1, 2, 3] });
    deepEqual(resultOf(bench, session, flood(4)), le32(4));
    deepEqual(resultOf(bench, session, flood(65536)), le32(4));
    equal(bench.ask(session, flood(1)).status, FAILED);
    deepEqual(resultOf(bench, session, { op: 0x50, unit: UNIT.uart, length: 9 }), [1, 2, 3, 1, 1, 2, 3, 1]);
  });

  it("sends a witness no command but the one that reads its status", () => {
    const parts = peripherals();
    parts.options.spi[0].witness = parts.options.spi[0].device;
    const bench = new Bench(parts);
    deepEqual(resultOf(bench, bench.open(), { op: 0x23, unit: UNIT.spi, data: [0xc7, 9] }), [5, 9]);
  });
});

describe("the agent's configuration", () => {
  it("is checked, and a refused one closes the port", () => {
    const { pin, i2c, flash } = peripherals();
    const named = (name) => ({ name, input: pin });
    [
      [{ maxData: 15 }, "maxData"],
      [
        { uart: [] },
        "the agent has no option uart, only name, maxData, bootId, i2c, spi, flash, pins, uarts",
      ],
      [{ uarts: { name: "a" } }, "the option uarts must be an array"],
      [{ uarts: [pin] }, "uarts[0] has no option"],
      [{ spi: ["a"] }, "spi[0] takes an object with the options name, device, witness"],
      [{ pins: [named("a"), { name: "b", in: pin }] }, "pins[1] has no option in"],
      [{ i2c: [{ name: "a", bus: i2c, address: 0x48 }] }, "i2c[0] has no option address"],
      [{ i2c: [{ name: "a", bus: i2c, addresses: 0x48 }] }, "addresses must be an array"],
      [{ flash: [{ name: "a", flash, range: [] }] }, "flash[0] has no option range"],
      [{ flash: [{ name: "a", flash, ranges: { address: 0, length: 1 } }] }, "ranges must be an array"],
      [
        { flash: [{ name: "a", flash, ranges: [{ address: 0, length: 1, write: true }] }] },
        "no option write",
      ],
      [{ bootId: -1 }, "bootId"],
      [{ pins: [named("a b")] }, "name must be"],
      [{ pins: [named("")] }, "name must be"],
      [{ pins: [named("a"), named("a")] }, "two units"],
      [{ pins: [{ name: "a" }] }, "input or an output"],
      [{ i2c: [{ name: "a", bus: i2c, addresses: [0x78] }] }, "address"],
      [{ flash: [{ name: "a", flash, ranges: [{ address: 0, length: 0.5 }] }] }, "length"],
    ].forEach((refused) => {
      const port = new HandPort();
      throws(() => new HilAgent(port, refused[0]), refused[1]);
      ok(port.closed);
    });
  });

  it("leaves out the part of a range that lies past the flash's end", () => {
    const parts = peripherals();
    parts.options.flash[0].ranges = [
      { address: 192, length: 0xffffffff },
      { address: 256, length: 1 },
    ];
    const bench = new Bench(parts);
    deepEqual(
      resultOf(bench, bench.open(), { op: 1, unit: UNIT.flash }).slice(19),
      [1].concat(le32(192), le32(64), [0]),
    );
  });

  it("frees the port on close, and then serves nothing", () => {
    const bench = new Bench();
    const session = bench.open();
    bench.agent.close();
    bench.agent.close();
    deepEqual(bench.send(requestOf(session, 1, COUNTED)), []);
    deepEqual([bench.port.closed, bench.parts.uart.length], [true, 0]);
  });
});
