import { deepEqual, equal } from "../support/assert.js";
import { serprogRig, spiOperation } from "./serprog-rig.js";

const ACK = 0x06;
const NAK = 0x15;
const READ_ID = spiOperation([0x9f], 3);
const ID = [ACK, 0xef, 0x40, 0x14];

describe("the serprog example", () => {
  it("synchronises, and answers queries that come in one burst", () => {
    const ask = serprogRig().ask;
    deepEqual(ask([0x00, 0x10, 0x01, 0x04, 0x05]), [ACK, NAK, ACK, ACK, 1, 0, ACK, 0, 2, ACK, 8]);
    deepEqual(ask([0x08, 0x11, 0x12, 0x08, 0x12, 0x01]), [ACK, 0, 1, 0, ACK, 0, 4, 0, ACK, NAK]);
  });

  it("refuses just the commands that its map leaves out", () => {
    const ask = serprogRig().ask;
    const map = ask([0x02]).slice(1);
    equal(map.length, 32);
    for (let command = 0; command < 0x18; command++) {
      const reply = ask(command === 0x13 ? READ_ID : command === 0x12 ? [command, 8] : [command]);
      equal(
        (map[command >> 3] >> (command & 7)) & 1,
        reply.join() === String(NAK) ? 0 : 1,
        "command " + command,
      );
    }
  });

  it("runs an SPI operation that arrives in pieces", () => {
    const ask = serprogRig().ask;
    deepEqual(ask(READ_ID.slice(0, 3)), []);
    deepEqual(ask(READ_ID.slice(3)), ID);
  });

  it("sends a reply that is longer than the transmit ring, before the next one", () => {
    const { ask, chip } = serprogRig();
    chip.storage[1023] = 7;
    deepEqual(ask(spiOperation([0x03, 0, 0, 0], 1024).concat(READ_ID)).slice(1023), [0xff, 7].concat(ID));
  });

  it("refuses an operation that is too long, and finds the next command", () => {
    const { ask, bus } = serprogRig();
    deepEqual(ask(spiOperation(new Array(600).fill(0), 0).concat(spiOperation([0x03], 1025), [0])), [
      NAK,
      NAK,
      ACK,
    ]);
    equal(bus.clockedBytes, 0);
  });

  it("drops half a command after a silence", () => {
    const { ask, clock } = serprogRig();
    ask(READ_ID.slice(0, 7));
    clock.run(500);
    deepEqual(ask(READ_ID), ID);
  });

  it("runs nothing after lost bytes, until the line falls silent", () => {
    const { ask, clock, port, bus } = serprogRig();
    port.play(new Uint8Array(spiOperation(new Array(200).fill(0), 0)));
    clock.delay(30);
    port.poll();
    deepEqual(ask(READ_ID), [NAK]);
    equal(bus.clockedBytes, 0);
    clock.run(500);
    deepEqual(ask(READ_ID), ID);
  });

  it("refuses an operation when the bus fails", () => {
    const { ask, bus } = serprogRig();
    bus.close();
    deepEqual(ask(READ_ID), [NAK]);
  });
});
