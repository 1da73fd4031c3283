// An agent on a port that the test drives by hand. Messages are spelled out from docs/hil-protocol.md, and not
// built with the library's constants, so a change to the wire format fails the tests.
import { RingBuffer } from "steadyio";
import { CobsReader, CobsWriter, Crc, CRC32 } from "steadyio/codec";
import { SpiDevice } from "steadyio/hal";
import { HilAgent } from "steadyio/hil";
import { SimClock, SimI2cBus, SimNorFlash, SimPin, SimSpiBus, SimTmp102 } from "steadyio/sim";
import { equal } from "../support/assert.js";
import { textOf } from "../support/bytes.js";

export const DONE = 0;
export const FAILED = 1;
export const REFUSED = 2;
export const NO_SESSION = 3;
export const OTHER_SESSION = 4;

export const BOOT_ID = 0x11223344;
export const MAX_DATA = 32;

/** The numbers of the units that `peripherals` lists. */
export const UNIT = { i2c: 0, spi: 1, flash: 2, out: 3, input: 4, uart: 5 };

export function le32(value) {
  return [value & 255, (value >>> 8) & 255, (value >>> 16) & 255, value >>> 24];
}

export function numberAt(bytes, at) {
  return bytes[at] + bytes[at + 1] * 0x100 + bytes[at + 2] * 0x10000 + bytes[at + 3] * 0x1000000;
}

const crc = new Crc(CRC32);
const crcOf = (bytes) => crc.reset().update(new Uint8Array(bytes)).value;

/** A message as it travels. */
export function frameOf(message) {
  const ring = new RingBuffer(message.length + 16);
  const payload = new Uint8Array(message.concat(le32(crcOf(message))));
  new CobsWriter(ring, { maxLength: payload.length, leadingZero: true }).writeFrame(payload);
  const frame = new Uint8Array(ring.length);
  ring.read(frame);
  return frame;
}

export function requestOf(session, sequence, { op, unit = 0, value = 0, length = 0, data = [] }) {
  const head = [2].concat(le32(session.client), le32(session.ticket), le32(sequence));
  return head.concat([op, unit], le32(value), le32(length), data);
}

/** A port whose far end is the test. */
export class HandPort {
  constructor() {
    this.sent = new RingBuffer(1024);
    this.blocked = false;
    this.closed = false;
    this.listener = undefined;
  }

  listen(listener) {
    this.listener = listener;
  }

  write(buf, offset, length) {
    return this.blocked ? 0 : this.sent.write(buf, offset, length);
  }

  close() {
    this.closed = true;
  }

  feed(bytes) {
    this.listener.received(bytes, 0, bytes.length);
  }
}

const nothing = () => {};

/** Simulated parts, and the agent's options for them. Only 64 to 191 of the flash is listed, and 128 on is writable. */
export function peripherals() {
  const clock = new SimClock();
  const i2c = new SimI2cBus(clock, { maxTransfer: 16 });
  i2c.attach(0x48, new SimTmp102(clock, { celsius: 25 }));
  i2c.attach(0x49, new SimTmp102(clock));
  const spi = new SimSpiBus(clock);
  const select = spi.attach({ select: nothing, exchange: nothing, deselect: nothing });
  const flash = new SimNorFlash({ size: 256, eraseSize: 64, writeSize: 2 });
  const pin = new SimPin();
  const uart = new RingBuffer(8);
  const ranges = [
    { address: 64, length: 128 },
    { address: 128, length: 64, writable: true },
  ];
  const options = {
    name: "b",
    bootId: BOOT_ID,
    maxData: MAX_DATA,
    i2c: [{ name: "i", bus: i2c, addresses: [0x48, 0x50] }],
    spi: [{ name: "s", device: new SpiDevice(spi, select) }],
    flash: [{ name: "f", flash, id: 0xef4014, ranges }],
    pins: [
      { name: "o", output: pin },
      { name: "p", input: pin },
    ],
    uarts: [{ name: "u", uart }],
  };
  return { i2c, spi, flash, pin, uart, options };
}

export class Bench {
  constructor(parts = peripherals()) {
    this.parts = parts;
    this.boot();
  }

  /** Starts the agent anew, with the same `bootId`: a board with no source of randomness. */
  boot() {
    this.port = new HandPort();
    this.reader = new CobsReader(this.port.sent, { maxLength: 300 });
    this.agent = new HilAgent(this.port, this.parts.options);
    this.bootMessages = this.replies();
  }

  /** The messages that the agent has sent since the last call, as arrays. */
  replies() {
    const messages = [];
    for (let size; typeof (size = this.reader.next()) === "number";) {
      const message = [];
      for (let i = 0; i < size - 4; i++) message.push(this.reader.frame[i]);
      equal(numberAt(this.reader.frame, size - 4), crcOf(message), "the reply's CRC");
      messages.push(message);
    }
    return messages;
  }

  send(message) {
    this.port.feed(frameOf(message));
    return this.replies();
  }

  /** Greets the agent and opens a session. */
  open(client = 7) {
    const session = { client, ticket: numberAt(this.send([1].concat(le32(client)))[0], 5), sequence: 0 };
    session.opened = this.ask(session, { op: 0 });
    equal(session.opened.status, DONE);
    return session;
  }

  /** Sends a session's next request, and takes its one reply apart. */
  ask(session, fields) {
    const request = requestOf(session, session.sequence++, fields);
    const replies = this.send(request);
    equal(replies.length, 1, "the number of replies");
    const reply = replies[0];
    equal(reply.slice(0, 13).join(), [0x82].concat(request.slice(1, 13)).join(), "the reply's header");
    const result = reply.slice(14);
    const status = reply[13];
    if (status !== FAILED && status !== REFUSED) return { status, result };
    return {
      status,
      kind: textOf(result.slice(1, 1 + result[0])),
      message: textOf(result.slice(2 + result[0])),
    };
  }
}
