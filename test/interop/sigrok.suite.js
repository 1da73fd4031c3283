// sigrok's own decoders judge the VCD export, and with it what the drivers put on the wire.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { unwrap, WouldBlock } from "steadyio";
import { SpiNor } from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { connect, formatTrace, loadTrace, parseTrace, TraceRecorder, traceToVcd } from "steadyio/hil";
import { Tmp102 } from "steadyio/i2c";
import { SimClock, SimFlashChip, SimI2cBus, SimSpiBus, SimTmp102 } from "steadyio/sim";
import { needsProgram, ownEnvironment, temporaryFiles } from "../hil/tools.js";

const hex = (bytes) => [...bytes].map((byte) => byte.toString(16).padStart(2, "0"));
const spiOn = (unit) => `spi:clk=${unit}.sck:mosi=${unit}.mosi:miso=${unit}.miso:cs=${unit}.cs`;

describe("sigrok-cli decodes a trace's VCD", () => {
  const file = temporaryFiles();
  ownEnvironment();
  needsProgram("sigrok-cli", "--version");

  function decode(trace, decoders, annotations, options) {
    writeFileSync(file("trace.vcd"), traceToVcd(parseTrace(formatTrace(trace)), options));
    const args = ["-I", "vcd", "-i", file("trace.vcd"), "-P", decoders, "-A", annotations];
    const output = execFileSync("sigrok-cli", args, { encoding: "utf8", timeout: 60000 });
    return output.split("\n").flatMap((line) => /^\w+-1: (.*)/.exec(line)?.[1].trim() ?? []);
  }

  it("with i2c, as the TMP102 driver's transactions", () => {
    const clock = new SimClock();
    const real = new SimI2cBus(clock);
    real.attach(0x48, new SimTmp102(clock, { celsius: -25 }));
    const recorder = new TraceRecorder({ clock });
    const bus = recorder.i2c("sensors", real);
    assert.equal(new Tmp102(bus).readCelsius(), -25);
    bus.device(0x48).write(Uint8Array.of(3, 0x5a, 0x80), 0, 3);
    bus.device(0x48).read(new Uint8Array(1), 0, 1);
    bus.probe(0x48);
    bus.device(0x51).read(new Uint8Array(1), 0, 1);

    const classes = "start:repeat-start:stop:ack:nack:address-read:address-write:data-read:data-write";
    const decoded = decode(recorder.trace, "i2c:scl=sensors.scl:sda=sensors.sda", `i2c=${classes}`);
    assert.deepEqual(
      decoded
        .filter((line) => !/^(Read|Write)$/.test(line))
        .join(", ")
        .split(/(?<=Stop), /),
      [
        "Start, Address write: 48, ACK, Data write: 00, ACK, Start repeat, Address read: 48, ACK, Data read: E7, ACK, Data read: 00, NACK, Stop",
        "Start, Address write: 48, ACK, Data write: 03, ACK, Data write: 5A, ACK, Data write: 80, ACK, Stop",
        "Start, Address read: 48, ACK, Data read: 5A, NACK, Stop",
        "Start, Address write: 48, ACK, Stop",
        "Start, Address read: 51, NACK, Stop",
      ],
    );
  });

  it("with spiflash, as SpiNor's commands", () => {
    const clock = new SimClock();
    const bus = new SimSpiBus(clock);
    const recorder = new TraceRecorder({ clock });
    const flash = new SpiNor(
      recorder.spi("chip", new SpiDevice(bus, bus.attach(new SimFlashChip(clock)))),
      clock,
    );
    unwrap(flash.open());
    unwrap(flash.startErase(0x23000, 0x1000));
    while (flash.poll() === WouldBlock) clock.delay(10);
    unwrap(flash.program(0x230fe, Uint8Array.of(0xde, 0xad, 0xbe, 0xef, 0x01)));
    unwrap(flash.read(0x230fd, new Uint8Array(7)));

    const decoded = decode(recorder.trace, `${spiOn("chip")},spiflash:chip=winbond_w25q80dv`, "spiflash");
    // Opening the chip ends by clearing its write latch.
    const afterOpen = decoded.slice(decoded.lastIndexOf("Command: Write disable (WRDI)") + 1);
    const enable = "Command: Write enable (WREN)";
    assert.deepEqual(
      afterOpen.filter((line) => line === enable || /^(Erase sector|Page program|Read data) /.test(line)),
      [
        enable,
        "Erase sector 143360 (0x023000)",
        enable,
        "Page program (addr 0x0230fe, 2 bytes): de ad",
        enable,
        "Page program (addr 0x023100, 3 bytes): be ef 01",
        "Read data (addr 0x0230fd, 7 bytes): ff de ad be ef 01 ff",
      ],
    );
    assert.ok(decoded.includes("Manufacturer ID: 0xef"));
    assert.deepEqual(
      decoded.filter((line) => /warning/i.test(line)),
      [],
    );
  });

  describe("that was recorded through the agent", () => {
    const everyByte = Uint8Array.from({ length: 256 }, (_, index) => index);
    let trace;
    before(async () => {
      const board = await connect({ record: file("board.jsonl") });
      await board.spi().transfer(everyByte);
      await board.spi().writeRead([0x9f], 2);
      await board.uart().write(everyByte);
      await board.uart().read(256);
      await board.spi().write([1, 2]);
      await board.close();
      trace = loadTrace(file("board.jsonl"));
    });
    const lowerCase = (lines) => lines.map((line) => line.toLowerCase());

    it("with spi, in both directions", () => {
      const all = hex(everyByte).join(" ");
      assert.deepEqual(lowerCase(decode(trace, spiOn("spi"), "spi=mosi-transfer")), [
        all,
        "9f ff ff",
        "01 02",
      ]);
      assert.deepEqual(lowerCase(decode(trace, spiOn("spi"), "spi=miso-transfer")), [
        all,
        "ff ff ff",
        "ff ff",
      ]);
    });

    it("with uart, in both directions and up to the fastest rate", () => {
      for (const [direction, baud] of [
        ["tx", 115200],
        ["rx", 250000],
      ]) {
        const decoded = decode(
          trace,
          `uart:${direction}=uart.${direction}:baudrate=${baud}`,
          `uart=${direction}-data`,
          { baud },
        );
        assert.deepEqual(lowerCase(decoded), hex(everyByte));
      }
    });
  });
});
