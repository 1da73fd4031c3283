// The conformance suite, on every portable stream.
import {
  Blocking,
  BufReader,
  BufWriter,
  Chain,
  copy,
  Cursor,
  Empty,
  ReadBuf,
  Repeat,
  RingBuffer,
  Sink,
  SliceReader,
  SliceWriter,
  Take,
  WouldBlock,
} from "steadyio";
import { AsyncReader, AsyncWriter, SyncStream } from "steadyio/async";
import { LineReader } from "steadyio/codec";
import { FlashRegion, FlashStream } from "steadyio/flash";
import { Eeprom24Cxx } from "steadyio/i2c";
import {
  FaultyStream,
  NullStream,
  readConformance,
  ScriptedStream,
  SimClock,
  SimEeprom24Cxx,
  SimI2cBus,
  SimNorFlash,
  SimUartPort,
  writeConformance,
} from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { Output } from "../../src/console/output.js";
import { openRig } from "../flash/support.js";
import { deepEqual, equal } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { engine } from "../support/engine.js";

const options = { length: engine === "espruino" ? 24 : 600 };
const NONE = new Uint8Array(0);

function conforms(name, checks) {
  describe(name, () => checks.forEach((check) => it(check.name, check.run)));
}

const faulty = (stream) => new FaultyStream(stream, { seed: 3 });
const recorder = (capacity) => new ScriptedStream({ capacity });
const promised = (stream, Type) => new Type(stream, new SimClock(), { timeoutMs: 0 });

/** The least power of two that holds the content, and that a chip can have. */
const CHIP_SIZE = engine === "espruino" ? 128 : 1024;

function eepromRig() {
  const clock = new SimClock();
  const bus = new SimI2cBus(clock, { maxTransfer: 36 });
  const chip = new SimEeprom24Cxx(clock, { size: CHIP_SIZE, pageSize: 8 });
  for (let i = 0; i < chip.addressCount; i++) bus.attach(0x50 + i, chip);
  const stream = new Eeprom24Cxx(bus, clock, { size: CHIP_SIZE, pageSize: 8 });
  return { stream, cells: chip.memory, wait: () => clock.run(3) };
}

function flashRig() {
  const flash = new SimNorFlash({ size: CHIP_SIZE, eraseSize: 16, writeSize: 4 });
  return { stream: new FlashStream(flash, { autoErase: true }), cells: flash.storage };
}

function spiFlashRig() {
  const made = openRig({ size: 0x2000 });
  const region = new FlashRegion(made.flash, { address: 0x1000, size: 0x1000 });
  const stream = new FlashStream(region, { autoErase: true });
  return { stream, cells: made.chip.storage.subarray(0x1000), wait: () => made.clock.run(20) };
}

/** The content lies at the end of the memory, so that the stream ends with it. */
const fromMemory = (rig) => (content) => {
  const fixture = rig();
  fixture.cells.set(content, fixture.stream.seek(-content.length, "end"));
  return fixture;
};

/** The memory starts as zeros, so on flash the content arrives only if it is erased first. */
const intoMemory = (rig) => (length) => {
  const fixture = rig();
  fixture.cells.fill(0);
  fixture.written = () => fixture.cells.subarray(0, length);
  return fixture;
};

/** Sources that give any content. */
const sources = {
  SliceReader: (content) => ({ stream: new SliceReader(content) }),
  Cursor: (content) => ({ stream: new Cursor(content) }),
  RingBuffer(content) {
    const ring = new RingBuffer(5);
    const rest = new SliceReader(content);
    return { stream: ring, wait: () => copy(rest, ring) === WouldBlock || ring.close() };
  },
  Uart(content) {
    const clock = new SimClock();
    const port = new SimUartPort(clock);
    const uart = new Uart(port, { receiveBuffer: 100 });
    port.play(content);
    return { stream: uart, wait: () => (port.pending ? clock.run(6) : uart.close()) };
  },
  BufReader: (content) => ({ stream: new BufReader(faulty(new SliceReader(content)), { buffer: 5 }) }),
  Take: (content) => ({
    stream: new Take(new Chain(faulty(new SliceReader(content)), new Repeat(1)), content.length),
  }),
  Chain: (content) => ({
    stream: new Chain(new SliceReader(content, 0, 9), faulty(new SliceReader(content, 9))),
  }),
  Blocking: (content) => ({
    stream: new Blocking(faulty(new SliceReader(content)), new SimClock(), { timeoutMs: 50 }),
  }),
  SyncStream(content) {
    const source = promised(faulty(new SliceReader(content)), AsyncReader);
    const stream = new SyncStream(source, undefined, { readBuffer: 5 });
    return { stream, wait: () => stream.fillReadBuf() };
  },
  ScriptedStream: (content) => ({ stream: new ScriptedStream({ reads: [WouldBlock, content] }) }),
  FaultyStream: (content) => ({ stream: faulty(new SliceReader(content)) }),
};

const memories = { Eeprom24Cxx: eepromRig, FlashStream: flashRig, "FlashStream on SpiNor": spiFlashRig };

const fixedSources = {
  Empty: () => ({ stream: new Empty(), content: NONE }),
  NullStream: () => ({ stream: new NullStream(), content: NONE }),
  Repeat: (content) => ({ stream: new Repeat(7), content: content.map(() => 7), endless: true }),
};

function into(stream, record, wait) {
  return { stream, written: () => record.written(), wait };
}

const sinks = {
  SliceWriter(length) {
    const writer = new SliceWriter(new Uint8Array(length));
    return { stream: writer, written: () => writer.buffer };
  },
  Cursor(length) {
    const cursor = new Cursor(length);
    return { stream: cursor, written: () => cursor.buffer };
  },
  ReadBufCursor(length) {
    const filled = new ReadBuf(length);
    return { stream: filled.cursor(), written: () => filled.buffer };
  },
  RingBuffer(length) {
    const ring = new RingBuffer(5);
    const record = recorder(length);
    return into(ring, record, () => copy(ring, record));
  },
  Uart(length) {
    const clock = new SimClock();
    const port = new SimUartPort(clock);
    const record = recorder(length);
    port.onTransmit = (buf, offset, count) => record.write(buf, offset, count);
    return into(new Uart(port, { transmitBuffer: 5 }), record, () => clock.run(12));
  },
  BufWriter(length) {
    const record = recorder(length);
    return into(new BufWriter(faulty(record), { buffer: 5 }), record);
  },
  Blocking(length) {
    const record = recorder(length);
    return into(new Blocking(faulty(record), new SimClock(), { timeoutMs: 50 }), record);
  },
  SyncStream(length) {
    const record = recorder(length);
    const stream = new SyncStream(undefined, promised(faulty(record), AsyncWriter), { writeBuffer: 5 });
    return into(stream, record, () => stream.flushWriteBuf());
  },
  ScriptedStream(length) {
    const record = new ScriptedStream({ writes: [WouldBlock, 1], capacity: length });
    return into(record, record);
  },
  FaultyStream(length) {
    const record = recorder(length);
    return into(faulty(record), record);
  },
  "a console command's output"(length) {
    const output = new Output(length, false);
    return { stream: output, written: () => output.buffer };
  },
  Sink: () => ({ stream: new Sink() }),
  NullStream: () => ({ stream: new NullStream() }),
};

[sources, fixedSources].forEach((table) =>
  Object.keys(table).forEach((name) =>
    conforms(name + " as a source", readConformance(table[name], options)),
  ),
);
Object.keys(sinks).forEach((name) => conforms(name + " as a sink", writeConformance(sinks[name], options)));

Object.keys(memories).forEach((name) => {
  conforms(name + " as a source", readConformance(fromMemory(memories[name]), options));
  conforms(name + " as a sink", writeConformance(intoMemory(memories[name]), options));
});

describe("a frame reader", () => {
  Object.keys(sources).forEach((name) =>
    it("finds the same lines in " + name, () => {
      const fixture = sources[name](bytesOf("first\r\n\nsecond line\nlast"));
      const reader = new LineReader(fixture.stream, { maxLength: 16 });
      const lines = [];
      const resume = () => {
        for (;;) {
          const length = reader.next();
          if (typeof length === "number") lines.push(textOf(reader.frame, length));
          else if (length !== WouldBlock) {
            equal(length.kind, "EndOfStream");
            return deepEqual(lines, ["first", "", "second line", "last"]);
          } else if (fixture.wait) return Promise.resolve(fixture.wait()).then(resume);
        }
      };
      return resume();
    }),
  );
});
