// Espruino as firmware on an emulated STM32F405, held to a board's instruction rate. The size needs `npm run build`.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { RingBuffer } from "steadyio";
import { PacketWriter, UBX } from "steadyio/codec";
import { makeInputs } from "../../bench/inputs.js";
import { BUDGET, bundledGpsApp } from "../../tools/espruino/gps-app.js";
import { asApp } from "../../tools/espruino/script.js";
import { INSTRUCTIONS_A_SECOND, runStm32, stm32Unavailable } from "../../tools/espruino/stm32.js";
import { root } from "../../tools/files.js";
import { corpusOrSkip, skipBecause } from "../support/skip.js";

/** By the loop times that Espruino publishes. */
const BOARD_INSTRUCTIONS_A_SECOND = 27e6;
/** Twenty times the interpreter's input queue, so that a reader 5% too slow loses bytes. */
const LENGTH = 20000;
const SETTLING_MS = 500;

/** The emulator runs faster than a board, so its line does too. */
const scaled = (baud) => Math.round((baud * INSTRUCTIONS_A_SECOND) / BOARD_INSTRUCTIONS_A_SECOND);

function bundled(body) {
  const contents = `
    import { writeText } from "steadyio";
    import * as codec from "steadyio/codec";
    import { EspruinoUartPort } from "steadyio/espruino";
    import { Uart } from "steadyio/uart";
    const uart = new Uart(new EspruinoUartPort(Serial2, { baud, rx: A3, tx: A2 }));
    ${body}`;
  return asApp([], { kernels: "espruino", stdin: { contents, resolveDir: root } });
}

/** Plays `recording` to an app that subscribes to `reader`, and counts the frames for which `test` holds. */
async function receiver(reader, test = "true") {
  const app = await bundled(`
    const reader = new codec.${reader};
    let frames = 0, gaps = 0;
    reader.subscribe(() => ${test} && frames++, (error) => error.kind === "Overrun" && gaps++);
    // A gap is reported some turns after the handler that met it, however long that ran.
    const end = (turns) => (turns ? setTimeout(end, 10, turns - 1) : E.reboot(print(frames, gaps)));
    setTimeout(end, duration, 10);`);
  return (recording, baud) => {
    const duration = (10000 * recording.length) / scaled(baud) + SETTLING_MS;
    const { output } = runStm32(`var baud=${scaled(baud)},duration=${duration};${app}`, { recording });
    const [frames, gaps] = output.trim().split("\n").at(-1).replace(/^>/, "").split(" ").map(Number);
    return { frames, gaps };
  };
}

const inputs = makeInputs();
const upTo = (bytes, end) => Buffer.from(bytes.subarray(0, bytes.lastIndexOf(end, LENGTH) + 1));
const count = (bytes, pattern) => bytes.toString("latin1").match(pattern).length;

function packets(size) {
  const ring = new RingBuffer(LENGTH);
  const writer = new PacketWriter(ring, { format: UBX, maxLength: size });
  let frames = 0;
  while (writer.writeFrame(inputs.binary, frames * size, size) === size) frames++;
  return [ring.buffer.subarray(0, ring.length), frames];
}

const text = upTo(inputs.text, 10);
const slip = upTo(inputs.slip, 0xc0);
const cobs = upTo(inputs.cobs, 0);
const HAS_FIX =
  "[reader.integer(6), reader.coordinate(2), reader.coordinate(4)].every((value) => typeof value === 'number')";
const GGA = 'NmeaReader(uart, { types: ["GGA"] })';

/** For each row of the manual's table: the reader, what it is sent, and how many frames that is. */
const READERS = {
  "`NmeaReader`, GGA with three fields read": [GGA, text, count(text, /GGA/g), HAS_FIX],
  "`NmeaReader`, every sentence": ["NmeaReader(uart)", text, count(text, /\n/g)],
  "`LineReader`": ["LineReader(uart, { maxLength: 120 })", text, count(text, /\n/g)],
  "`SlipReader`": ["SlipReader(uart, { maxLength: 128 })", slip, count(slip, /[^\xc0]\xc0/g)],
  "`CobsReader`": ["CobsReader(uart, { maxLength: 128 })", cobs, count(cobs, /\0/g)],
  "`DelimitedReader`": [
    "DelimitedReader(uart, { maxLength: 120, delimiter: new Uint8Array([10]) })",
    text,
    count(text, /\n/g),
  ],
  "`PacketReader`, UBX": ["PacketReader(uart, { format: codec.UBX, maxLength: 92 })", ...packets(92)],
};

function statedBaud(name) {
  const row = readFileSync(join(root, "docs/espruino.md"), "utf8")
    .split("\n")
    .find((line) => line.startsWith(`| ${name} `));
  return Number(row.split("|")[2]);
}

describe("Espruino on an STM32", () => {
  before(function () {
    const reason = stm32Unavailable();
    if (reason) skipBecause(this, reason);
  });

  for (const [name, [reader, recording, frames, test]] of Object.entries(READERS))
    it(`loses nothing at the manual's rate, and reports its losses at four times that: ${name}`, async () => {
      const play = await receiver(reader, test);
      assert.deepEqual(play(recording, statedBaud(name)), { frames, gaps: 0 });
      const flooded = play(recording, 4 * statedBaud(name));
      assert.ok(flooded.frames < frames && flooded.gaps > 0, JSON.stringify(flooded));
    });

  it("reads every fix of a real receiver at 57600 baud", async function () {
    const folder = join(corpusOrSkip(this), "nmea");
    const name = "ublox-zed-f9p-nmea.log";
    const { fixes } = JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"))[name];
    const play = await receiver(GGA, HAS_FIX);
    assert.deepEqual(play(readFileSync(join(folder, name)), 57600), { frames: fixes, gaps: 0 });
  });

  const LINE = "0123456789abcdef".repeat(4);
  const WRITES = {
    "a text of 256 bytes": [4, "writeText(uart, text)"],
    "128 bytes": [2, "uart.checkWritable(128) || uart.write(bytes)"],
    "whatever fits": [160, "writeRest()"],
  };
  for (const [name, [repeats, write]] of Object.entries(WRITES))
    it(`sends at 90% of 115200 baud, in writes of ${name}`, async function () {
      const total = 160 * LINE.length;
      const app = await bundled(`
        const text = "${LINE.repeat(repeats)}", bytes = E.toUint8Array(text);
        const start = getTime();
        let at = 0, left = ${total / LINE.length / repeats};
        function writeRest() {
          for (let count; at < bytes.length; at += count)
            if (typeof (count = uart.write(bytes, at)) !== "number") return count;
          return at;
        }
        uart.onWritable = () => {
          while (left && typeof (${write}) === "number") left--;
          if (!left && !uart.drain()) E.reboot(print(getTime() - start));
        };
        uart.onWritable();`);
      const { output, sent } = runStm32(`var baud=${scaled(115200)};${app}`);
      const share = total / Number(/[\d.]+(?=\s*$)/.exec(output)) / (scaled(115200) / 10);
      assert.equal(sent.toString(), LINE.repeat(160));
      this.test.title += ` (${Math.round(100 * share)}%)`;
      assert.ok(share >= 0.9 && share <= 1, `${share}`);
    });

  it("runs the manual's GPS app within its budget", async function () {
    const app = await bundledGpsApp();
    const blocks = app.blocks();
    this.test.title += ` (${app.bytes} bytes, ${blocks} blocks)`;
    assert.ok(app.bytes <= BUDGET.bytes && blocks <= BUDGET.blocks);
  });
});
