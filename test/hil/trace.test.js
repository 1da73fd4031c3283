import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Cursor, NoAcknowledge, RingBuffer, WouldBlock } from "steadyio";
import { SpiNor } from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import {
  connect,
  formatTrace,
  loadTrace,
  parseTrace,
  saveTrace,
  TraceRecorder,
  TraceReplay,
  traceToVcd,
} from "steadyio/hil";
import { Tmp102 } from "steadyio/i2c";
import {
  readConformance,
  SimClock,
  SimFlashChip,
  SimNorFlash,
  SimPin,
  SimSpiBus,
  writeConformance,
} from "steadyio/sim";
import { peripherals } from "./bench.js";
import { ownEnvironment, temporaryFiles } from "./tools.js";

/** Recorded when version 1 was fixed. Every later release must read it. */
const VERSION_1 = new URL("version-1.trace.jsonl", import.meta.url).pathname;
const HEADER = '{"format":"steadyio-trace","version":1}\n';

/** Every operation, on wrappers or on mocks. Gives all that they returned. */
function everyOperation({ i2c, spi, flash, output, input, uart }) {
  const buf = new Uint8Array(4);
  const bytes = Uint8Array.of(3, 0x12, 0x30, 0);
  const sensor = i2c.device(0x48);
  return [
    () => i2c.probe(0x48),
    () => i2c.probe(0x50),
    () => sensor.write(bytes, 0, 3),
    () => sensor.read(buf, 1, 2),
    () => sensor.writeRead(Uint8Array.of(0, 9), 1, buf, 0, 2),
    () => spi.write(bytes, 1, 2),
    () => spi.writeWrite(bytes, 1, bytes, 2),
    () => spi.transfer(buf),
    () => spi.writeRead(bytes, 1, buf, 2),
    () => flash.program(4, bytes),
    () => flash.read(5, buf, 1, 2),
    () => flash.startErase(0, flash.eraseSize),
    () => flash.poll(),
    () => flash.poll(),
    () => output.write(1),
    () => input.read(),
    () => uart.read(buf),
    () => uart.write(bytes),
    () => uart.flush(),
    () => uart.read(buf),
  ].map((operation) => ({ result: operation(), buf: [...buf] }));
}

function realParts() {
  const { i2c, options } = peripherals();
  const pin = new SimPin();
  return {
    i2c,
    spi: options.spi[0].device,
    flash: new SimNorFlash(),
    output: pin,
    input: pin,
    uart: new RingBuffer(3),
  };
}

const eachPart = (make) =>
  Object.fromEntries(Object.entries(realParts()).map(([name, real]) => [name, make(name, real)]));

function recordEverything() {
  let time = 0;
  const recorder = new TraceRecorder({ clock: { now: () => (time += 0.5) } });
  const results = everyOperation(eachPart((name, real) => recorder[name](name, real)));
  return { results, trace: recorder.trace };
}

describe("a trace", () => {
  const file = temporaryFiles();

  it("is recorded without changing what the peripherals return", () => {
    assert.deepEqual(recordEverything().results, everyOperation(realParts()));
  });

  it("is written exactly as version 1 was, and survives a round trip", () => {
    const { trace } = recordEverything();
    assert.equal(formatTrace(trace), readFileSync(VERSION_1, "utf8"));
    saveTrace(file("new/folder/a.jsonl"), trace);
    assert.deepEqual(loadTrace(file("new/folder/a.jsonl")), trace);
    assert.deepEqual(readdirSync(dirname(file("new/folder/a.jsonl"))), ["a.jsonl"]);
  });

  it("of version 1 replays with the same results, and the library's own errors", () => {
    const replay = new TraceReplay(loadTrace(VERSION_1));
    const results = everyOperation(eachPart((name) => replay[name](name)));
    replay.finish();
    assert.deepEqual(results, everyOperation(realParts()));
    assert.equal(results[1].result, NoAcknowledge);
    assert.equal(results[12].result, WouldBlock);
  });

  it("stands in for a flash chip under the real driver", () => {
    const drive = (device, clock) => {
      const flash = new SpiNor(device, clock);
      const buf = new Uint8Array(4);
      return [
        flash.open(),
        flash.size,
        flash.program(254, Uint8Array.of(1, 2, 3)),
        flash.read(254, buf),
        buf,
      ];
    };
    const clock = new SimClock();
    const bus = new SimSpiBus(clock);
    const recorder = new TraceRecorder({ clock });
    const recorded = drive(
      recorder.spi("chip", new SpiDevice(bus, bus.attach(new SimFlashChip(clock)))),
      clock,
    );
    const replay = new TraceReplay(parseTrace(formatTrace(recorder.trace)));
    assert.deepEqual(drive(replay.spi("chip"), new SimClock()), recorded);
    assert.deepEqual(recorded.at(-1), Uint8Array.of(1, 2, 3, 255));
    replay.finish();
  });

  it("keeps the wrapped peripheral's checks and its close", () => {
    const recorder = new TraceRecorder();
    const { i2c, output } = realParts();
    const device = recorder.i2c("bus", i2c).device(0x48);
    assert.throws(() => device.read(new Uint8Array(20), 0, 17), /from 1 to 16/);
    assert.throws(() => device.write(new Uint8Array(2), 1, 2), /range/);
    recorder.output("led", output).close();
    assert.equal(output.read().kind, "NotConnected");
    assert.throws(() => recorder.input("led", output), /two units/);
    assert.throws(() => recorder.input("a $end", output), /name must be/);
    assert.deepEqual(recorder.trace.events, []);
  });

  it("may be edited: spaces, capitals, blank lines, CRLF, a byte-order mark and unknown fields", () => {
    const lines = [
      HEADER.trim(),
      '{"name":"s","type":"spi","maxTransfer":9}',
      "",
      '{"time":0,"unit":"s","op":"spi.write","send":"9F 0a","note":"id"}',
    ];
    assert.deepEqual(parseTrace("\ufeff" + lines.join("\r\n")).events, [
      { time: 0, unit: "s", op: "spi.write", send: Uint8Array.of(0x9f, 10) },
    ]);
  });

  it("is refused with the line and the reason if it is malformed", () => {
    const unit = HEADER + '{"name":"s","type":"spi","maxTransfer":9}\n';
    const event = (fields) =>
      unit +
      JSON.stringify({ time: 0, unit: "s", op: "spi.transfer", send: "01", received: "02", ...fields });
    for (const [text, message] of [
      ["", /line 1: this is not a steadyio trace/],
      [HEADER.replace("1", "2"), /version 2.*upgrade/],
      [unit + unit.slice(HEADER.length), /line 3: two units/],
      [event({}).slice(0, -3), /line 3: not valid JSON/],
      [HEADER + "null", /line 2: expected a JSON object/],
      [event({ unit: "\x1b" }), /declares the spi unit "\\u001b"/],
      [event({ op: "constructor" }), /"op" cannot be/],
      [event({ op: "pin.read" }), /declares the pin unit/],
      [event({ send: "1" }), /pairs of hex digits/],
      [event({ received: "0203" }), /has 2 bytes, but the operation reads 1/],
      [event({ time: -1 }), /"time" must be/],
    ])
      assert.throws(() => parseTrace(text), message);
    assert.throws(() => loadTrace(file("missing")), /cannot read the trace .*missing: no such file/);
  });
});

describe("a replay", () => {
  const sent = Uint8Array.from({ length: 40 }, (_, index) => index);
  let replay, spi;
  beforeEach(() => {
    const recorder = new TraceRecorder();
    const parts = realParts();
    recorder.output("led", parts.output).write(1);
    recorder.spi("chip", parts.spi).write(sent);
    replay = new TraceReplay(recorder.trace);
    spi = replay.spi("chip");
  });

  it("shows the first byte that differs", () => {
    replay.output("led").write(1);
    const message = [
      "event 2 (the trace has 2): sent byte 30 differs",
      '  expected: spi.write on "chip", send ... 1a 1b 1c 1d 1e 1f 20 21 22 23 24 25 26 27',
      '  actual:   spi.write on "chip", send ... 1a 1b 1c 1d ff 1f 20 21 22 23 24 25 26 27',
    ].join("\n");
    assert.throws(() => spi.write(sent.with(30, 255)), { name: "TraceMismatch", index: 1, message });
  });

  it("notices a call that is too short, and a wrong level", () => {
    assert.throws(() => new TraceReplay(replay.trace).output("led").write(0), /the level differs/);
    replay.output("led").write(1);
    assert.throws(() => spi.write(sent, 0, 39), /sent byte 39 differs/);
  });

  it("holds the order across units, and repeats a difference that the code swallowed", () => {
    const first = { index: 0, message: /the unit differs/ };
    assert.throws(() => spi.write(sent), first);
    assert.throws(() => replay.output("led").write(1), first);
    assert.throws(() => replay.finish(), first);
  });

  it("notices a call that never came", () => {
    replay.output("led").write(1);
    assert.throws(() => replay.finish(), /event 2 .*never happened\n {2}expected: spi.write/);
  });

  it("notices a call past the end", () => {
    replay.output("led").write(1);
    spi.write(sent);
    replay.finish();
    assert.throws(() => spi.write(sent), { index: 2, message: /the trace has ended/ });
    assert.throws(() => replay.finish(), /the trace has ended/);
  });

  it("lists its units when asked for another", () => {
    assert.throws(() => replay.spi("flash"), /the trace has no spi unit named "flash", only "chip"/);
  });
});

describe("a board's recording", () => {
  const file = temporaryFiles();
  ownEnvironment();

  async function run(options, session) {
    const board = await connect(options);
    const result = await session(board);
    await board.close();
    return result;
  }

  it("replays the same test with no board: polls, timeouts, errors and overlapping calls too", async () => {
    const failure = ({ kind, outcome, message }) => ({ kind, outcome, message });
    const session = async (board) => [
      await board.i2c().probe(0x50),
      await board.i2c().read(0x51, 1).catch(failure),
      await Promise.all([board.spi().transfer([1]), board.pin("in").read(), board.spi().transfer([2])]),
      await board.flash().erase(0, 4096),
      await board.flash().read(0, 300),
      await board.uart().sendLine("hello"),
      await board.uart().expect(/hello/),
      await board.uart().expect("more", { timeoutMs: 20 }).catch(failure),
    ];
    const recorded = await run({ record: file("a") }, session);
    assert.deepEqual(await run({ replay: file("a") }, session), recorded);
    assert.equal(loadTrace(file("a")).events.filter(({ op }) => op === "flash.poll").length, 1);
  });

  it("replays operations that overlap and take several steps, whose order depended on the board", async () => {
    const session = (board) =>
      Promise.all([
        board
          .flash()
          .erase(0, 4096)
          .then(() => board.flash().read(0, 600)),
        board.i2c().scan(),
      ]);
    const recorded = await run({ record: file("d") }, session);
    assert.deepEqual(await run({ replay: file("d") }, session), recorded);
  });

  it("lets other calls pass one that is waiting", async () => {
    const session = async (board) => {
      const line = board.uart().expect("late");
      await new Promise((resolve) => setTimeout(resolve, 10));
      await board.pin("out").write(1);
      await board.uart().sendLine("late");
      return line;
    };
    assert.equal(await run({ record: file("e") }, session), "late");
    assert.equal(await run({ replay: file("e") }, session), "late");
  });

  it("fails a changed test at the call, and again on close", async () => {
    await run({ record: file("b") }, (board) => board.i2c().write(0x48, [1, 0x60]));
    const board = await connect({ replay: file("b") });
    await assert.rejects(board.i2c().write(0x48, [1, 0x61]), /sent byte 1 differs/);
    await assert.rejects(board.close(), { name: "TraceMismatch" });
  });

  it("becomes a mock for the real driver", async () => {
    await run({ record: file("c") }, (board) => board.i2c().writeRead(0x48, [0], 2));
    const replay = new TraceReplay(loadTrace(file("c")));
    assert.equal(new Tmp102(replay.i2c("i2c")).readCelsius(), 21.5);
    replay.finish();
  });

  it("is not written if the board cannot be reached", async () => {
    writeFileSync(file("kept"), "earlier");
    await assert.rejects(connect({ record: file("kept"), port: file("missing") }));
    assert.equal(readFileSync(file("kept"), "utf8"), "earlier");
  });
});

describe("a VCD", () => {
  const pinEvents = (...events) => ({
    units: [],
    events: events.map((event) => ({ op: "pin.write", level: 1, time: 0, ...event })),
  });

  it("keeps recorded times, and never lets time go back", () => {
    const vcd = traceToVcd(pinEvents({ unit: "led", time: 2 }, { unit: "led", time: 1, level: 0 }));
    assert.match(
      vcd,
      /\$timescale 1 us \$end\n.*\n\$var wire 1 ! led \$end\n[^]*#0\n0!\n#2000\n1!\n#2010\n0!\n#2020\n$/,
    );
  });

  it("gives each of many wires its own code", () => {
    const vcd = traceToVcd(pinEvents(...Array.from({ length: 200 }, (_, index) => ({ unit: `p${index}` }))));
    assert.equal(new Set([...vcd.matchAll(/\$var wire 1 (\S+) /g)].map((match) => match[1])).size, 200);
  });

  it("marks a failure on a wire of its own, and draws no bytes for it", () => {
    const vcd = traceToVcd(
      pinEvents({
        unit: "s",
        op: "spi.write",
        send: Uint8Array.of(1),
        error: { kind: "Other", message: "" },
      }),
    );
    assert.deepEqual(vcd.match(/\S+(?= \$end\n\$up)|s\.sck/g), ["s.error"]);
  });

  it("refuses more than it can hold, and a rate that it cannot draw", () => {
    assert.throws(
      () => traceToVcd(pinEvents({ unit: "s", op: "spi.write", send: new Uint8Array(1 << 20) })),
      /bytes of traffic/,
    );
    assert.throws(() => traceToVcd(pinEvents(), { baud: 1000000 }), /baud must be/);
  });
});

describe("conformance of a recorded stream", () => {
  const recorded = (cursor) => ({
    stream: new TraceRecorder().uart("u", cursor),
    written: () => cursor.buffer,
  });
  for (const { name, run } of [
    ...readConformance((content) => recorded(new Cursor(content))),
    ...writeConformance((length) => recorded(new Cursor(length))),
  ])
    it(name, run);
});
