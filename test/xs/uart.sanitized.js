// A Uart's and the Moddable ports' C against the script that it stands for, and against what no sane caller passes.
import * as c from "#kernels";
import { NotConnected } from "steadyio";
import { ParityError } from "steadyio/hal";
import { Uart } from "steadyio/uart";
import * as portable from "../../kernels/portable/index.js";
import * as driver from "../../targets/moddable/uart/driver.js";
import { equal, ok, throws } from "../support/assert.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { ManualPort } from "../support/port.js";
import { attempt, pick, shown, WRONG } from "./arguments.js";
import { collect } from "./host.js";

const IN_C = { ...c.uartFronts, read: c.readReceived, write: c.writeQueued, flush: c.flushQueued };
const IN_SCRIPT = {
  ...Object.fromEntries(Object.entries(c.uartFronts).map(([name, front]) => [name, front.general])),
  read: portable.readReceived,
  write: portable.writeQueued,
  flush: portable.flushQueued,
};

function open(methods) {
  const port = Object.assign(new ManualPort(), { lineControl: { markPauses: () => true } });
  const uart = Object.assign(new Uart(port, { receiveBuffer: 7, transmitBuffer: 5 }), methods);
  uart.markPauses(1);
  return uart;
}

/** Tries `action` on a new object with each of its fields spoilt in each way. */
function withEachFieldWrong(make, action) {
  for (const key of Object.keys(make()))
    for (const value of WRONG) attempt(() => action(Object.assign(make(), { [key]: value })));
}

describe("a Uart's methods in C", () => {
  it("take the same steps as those in script", () => {
    for (let seed = 0; seed < 60; seed++) {
      const [a, b] = [IN_C, IN_SCRIPT].map((methods) => {
        const random = seeded(seed);
        const uart = open(methods);
        const { port } = uart;
        return Array.from({ length: 80 }, (_, step) => {
          const buf = randomBytes(random, random(9));
          const size = () => (random(12) ? random(9) : pick(random, [-1, 0.5, undefined]));
          const result = pick(random, [
            ...["read", "write", "peek"].map(
              (name) => () => attempt(() => uart[name](buf, random(2), size())),
            ),
            ...["consume", "checkReadable", "checkWritable"].map(
              (name) => () => attempt(() => uart[name](size())),
            ),
            () => uart.read(buf),
            () => uart.fillBuf(),
            () => uart.flush(),
            () => port.deliver(buf.subarray(4)),
            () => (port.room = random(7)),
            () => (random(3) ? uart.paused() : uart.lost(0, ParityError)),
            () => step > 60 && (random(2) ? uart.close() : (port.failure = NotConnected)),
          ])();
          return shown([result, buf, port.wire, uart.receiveRing, uart.transmitRing]);
        });
      });
      a.forEach((step, index) => equal(step, b[index], `seed ${seed}, step ${index}`));
    }
  });

  it("survive wrong arguments, a damaged Uart, and a port that lies or damages it", () => {
    const buf = new Uint8Array(4);
    for (const [name, method] of Object.entries(IN_C))
      for (const value of WRONG) {
        attempt(() => method.call(value, buf));
        attempt(() => open(IN_C)[name](value, value, value));
      }
    withEachFieldWrong(
      () => open({}),
      (uart) => Object.values(IN_C).forEach((method) => attempt(() => method.call(uart, buf))),
    );
    for (const value of WRONG)
      for (const key of ["start", "length", "buffer", "whenEmpty", "count"]) {
        const uart = open(IN_C);
        uart.port.write = () => ((uart.transmitRing[key] = value), collect(), key === "count" ? value : 1);
        attempt(() => uart.write(buf));
      }
  });

  it("ensure cleans up after a throw, and passes it on", () => {
    for (const { ensure } of [c, portable]) {
      const calls = [];
      const fail = (a, b) => {
        throw new Error(a + b);
      };
      ensure(calls, calls.push, calls.push, 1, 2);
      throws(() => ensure(calls, fail, (a) => (collect(), calls.push(a)), "a", "b"), "ab");
      equal(calls.join(), "1,2,1,a");
    }
    for (const value of WRONG) attempt(() => c.ensure(value, value, value));
  });
});

describe("the C for the SDK's Serial", () => {
  const portWith = (changes) => ({
    listener: open({}),
    serial: { read: (into) => (into.fill(7), collect(), 3), write: collect },
    inHostCallback: false,
    countedFullAt: 4,
    exactFullAt: 4,
    incoming: new Uint8Array(4),
    block: new Uint8Array(new ArrayBuffer(4), 0, 0),
    room: 9,
    sendsBlocks: true,
    pass() {},
    receive() {},
    ...changes,
  });
  const write = Object.assign(c.serialWriteFront, { general: () => "general" });

  it("moves as many bytes as there are, and never more than its buffers hold", () => {
    for (const countedFullAt of [4, 0]) {
      const port = portWith({ countedFullAt });
      c.serialReceiver(port)(3);
      equal(port.listener.read(new Uint8Array(7)), 3);
    }
    const liar = portWith({ countedFullAt: 9, serial: { read: () => 6 } });
    throws(() => c.serialReceiver(liar)(6), "range");
    const port = portWith();
    equal(
      [4, 5, 4, 2].map((length) => write.call(port, new Uint8Array(9), 0, length)).join(),
      "4,general,4,general",
    );
  });

  it("survives a damaged port", () => {
    for (const countedFullAt of [4, 0])
      withEachFieldWrong(
        () => portWith({ countedFullAt }),
        (port) => {
          attempt(() => write.call(port, new Uint8Array(3), 0, 3));
          c.serialReceiver(port)(3);
        },
      );
    for (const value of WRONG) attempt(() => c.serialReceiver(value)(value));
  });
});

describe("the driver's binding", () => {
  const settings = new Int32Array([16, 17, -1, -1, -1, 1, 115200, 8, 0, 1]).buffer;
  const { openUart, closeUart, writeToDriver, ...others } = driver;
  const deliver = native("host_uart_feed");

  function start(owner) {
    owner.handle = openUart(owner, settings);
    driver.setTiming(owner.handle, 115200, 10, 1000, 0);
    driver.startUart(owner.handle, 16, 16, 0);
    return owner;
  }

  it("throws for what is no open handle, and survives any other argument", () => {
    const { handle } = start({});
    for (const value of WRONG) {
      throws(() => openUart({}, value));
      throws(() => writeToDriver.call({ refusal: undefined, handle: value }, new Uint8Array(1), 0, 1));
      for (const call of Object.values(others)) {
        throws(() => call(value, 1, 1, 1, 1));
        attempt(() => call(handle, value, value, value, value));
      }
    }
    closeUart(handle);
    for (const call of [closeUart, ...Object.values(others)])
      throws(() => call(handle, 1, 1, 1, 1), "closed");
  });

  it("touches nothing of a port that its callback has closed", () => {
    const listener = open({});
    const owner = start({ listener, deliver: () => ok(false) });
    listener.onReadable = () => {
      closeUart(owner.handle);
      owner.handle = undefined;
      collect();
    };
    deliver(1, new Uint8Array(12), 0, 12, 12, 12);
    equal(listener.receiveRing.length, 7);
  });
});
