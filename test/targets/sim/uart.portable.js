import { WouldBlock, writeText } from "steadyio";
import { FramingError, LineBreak, LinePause, ParityError } from "steadyio/hal";
import { SimCable, SimClock, SimPin, SimRs485Bus, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { equal, near, ok, throws } from "../../support/assert.js";
import { bytesOf, textOf } from "../../support/bytes.js";

/** At this rate an 8N1 byte takes 1 ms. */
const BAUD = 10000;
const MARKS = [FramingError, ParityError, LineBreak, LinePause];

/** All that can be read, with "F", "P", "B" and "|" for the marks, and "~" for a gap. */
function shown(uart) {
  const buf = new Uint8Array(64);
  let text = "";
  for (let result = uart.read(buf); result !== WouldBlock; result = uart.read(buf))
    text += typeof result === "number" ? textOf(buf, result) : "~FPB|"[MARKS.indexOf(result) + 1];
  return text;
}

function rig(...settings) {
  const clock = new SimClock();
  const ports = settings.map((options) => new SimUartPort(clock, Object.assign({ baud: BAUD }, options)));
  return { clock, ports, uarts: ports.map((port, i) => new Uart(port, settings[i])) };
}

function overCable(from, to, text) {
  const { clock, ports, uarts } = rig(from, to);
  new SimCable(ports[0], ports[1]);
  writeText(uarts[0], text);
  clock.run(50);
  return shown(uarts[1]);
}

describe("SimUartPort", () => {
  it("queues a copy of what is played behind pending bytes", () => {
    const { clock, ports, uarts } = rig({});
    const reused = new Uint8Array(1);
    let expected = "ab";
    ports[0].play(bytesOf(expected));
    for (let i = 0; i < 70; i++) {
      reused[0] = 0x30 + i;
      ports[0].play(reused);
      expected += textOf(reused);
    }
    equal(ports[0].pending, 72);
    clock.run(71.5);
    ok(ports[0].pending > 0);
    clock.run(0.5);
    equal(shown(uarts[0]), expected);
  });

  it("keeps errors and pauses in their places, however late the program reads", () => {
    [0, 40].forEach((busyMs) => {
      const { clock, ports, uarts } = rig({});
      const port = ports[0];
      ok(uarts[0].markPauses(3));
      MARKS.slice(0, 3).forEach((error) => {
        port.play(bytesOf("a"));
        port.playError(error);
      });
      [2.9, 3, 0].forEach((ms) => {
        port.play(bytesOf("b"));
        port.playSilence(ms);
      });
      clock.delay(busyMs);
      clock.run(40);
      equal(shown(uarts[0]), "aFaPaBbb|b|");
    });
  });

  it("times a byte by its settings, and drains, changes speed and holds the driver on by that time", () => {
    const driverEnable = new SimPin();
    const { clock, uarts } = rig({ dataBits: 7, parity: "even", stopBits: 2, driverEnable });
    const uart = uarts[0];
    let drainedAt = 0;
    uart.onWritable = () => (drainedAt = uart.drain() || clock.now());
    writeText(uart, "0123456789");
    clock.run(10.9);
    equal(uart.setBaud(2 * BAUD), WouldBlock);
    equal(driverEnable.read(), 1);
    clock.run(1);
    near(drainedAt, 11, 1e-9);
    equal(driverEnable.read(), 0);
    equal(uart.setBaud(2 * BAUD), undefined);
    near(uart.msPerByte, 0.55, 1e-9);
  });

  it("loses nothing with flow control, and waits for its CTS pin", () => {
    const rts = new SimPin();
    const cts = new SimPin(1);
    const { clock, ports, uarts } = rig({ rts, cts, fifoSize: 4, receiveBuffer: 4 });
    let text = "";
    ports[0].play(bytesOf("0123456789ab"));
    writeText(uarts[0], "x");
    clock.run(30);
    equal(rts.read(), 1);
    equal(uarts[0].drain(), WouldBlock);
    cts.write(0);
    for (let i = 0; i < 4; i++) {
      text += shown(uarts[0]);
      clock.run(10);
    }
    equal(text, "0123456789ab");
    equal(rts.read(), 0);
    equal(uarts[0].drain(), undefined);
  });

  it("names what it refuses", () => {
    throws(() => rig({ parity: "mark" }), "parity");
    throws(() => rig({ driverEnable: 4 }), "driverEnable");
    throws(() => new SimRs485Bus(rig({ flowControl: "hardware" }).ports), "flowControl");
    throws(() => new SimCable(rig({}).ports[0], rig({}).ports[0]), "clock");
  });
});

describe("SimCable", () => {
  it("carries bytes and breaks both ways at once", () => {
    const { clock, ports, uarts } = rig({}, {});
    const breaks = [];
    new SimCable(ports[0], ports[1]);
    ports[0].onBreak = (ms) => breaks.push(ms);
    uarts[0].sendBreak(2);
    writeText(uarts[0], "ping");
    writeText(uarts[1], "pong!!!");
    clock.run(6);
    equal(shown(uarts[1]), "Bping");
    clock.run(1);
    equal(shown(uarts[0]), "pong!!!");
    equal(breaks.join(), "2");
  });

  it("gives errors for a wrong baud rate or parity", () => {
    equal(overCable({}, { baud: BAUD * 1.03 }, "abc"), "abc");
    equal(overCable({}, { baud: BAUD * 2 }, "abc"), "FFF");
    equal(overCable({}, { baud: BAUD / 2 }, "abc"), "FFF");
    equal(overCable({ parity: "odd" }, { parity: "even" }, "abc"), "PPP");
    equal(overCable({ parity: "even" }, {}, "abc"), "abF");
    equal(overCable({}, { parity: "even" }, "abc"), "abP");
    equal(overCable({ dataBits: 7, parity: "even" }, {}, "abc"), "\xe1\xe2c");
  });

  it("overflows a busy program's FIFO, unless both ends have flow control", () => {
    ["none", "hardware"].forEach((flowControl) => {
      const { clock, ports, uarts } = rig({ flowControl }, { flowControl, fifoSize: 4 });
      new SimCable(ports[0], ports[1]);
      writeText(uarts[0], "0123456789");
      clock.delay(20);
      clock.run(20);
      equal(shown(uarts[1]), flowControl === "none" ? "0123~" : "0123456789");
      equal(uarts[1].dropped, flowControl === "none" ? 6 : 0);
    });
  });
});

describe("SimRs485Bus", () => {
  it("gives every other port the bytes, and errors where two ports overlap", () => {
    const { clock, ports, uarts } = rig({}, {}, {});
    const bus = new SimRs485Bus(ports);
    writeText(uarts[0], "abc");
    clock.run(2.5);
    writeText(uarts[1], "xyz");
    clock.run(3);
    writeText(uarts[0], "!");
    clock.run(5);
    equal(uarts.map(shown).join(), "Fyz,abF!,abFFyz!");
    equal(bus.collisions, 2);
  });

  it("echoes if asked to, except to a port that drops its echo", () => {
    const { clock, ports, uarts } = rig({}, { dropEcho: true });
    new SimRs485Bus(ports, { echo: true });
    uarts.forEach((uart, i) => {
      writeText(uart, "" + i);
      clock.run(2);
    });
    equal(uarts.map(shown).join(), "01,0");
  });
});
