import { NotConnected, Overrun, readExact, WouldBlock, writeAll } from "steadyio";
import { FramingError, LinePause } from "steadyio/hal";
import { SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { equal, ok } from "../support/assert.js";
import { allocatesNothing } from "../support/engine.js";
import { ManualPort } from "../support/port.js";

describe("Uart", () => {
  allocatesNothing("receiving, with an empty ring, a full one and both kinds of overrun,", () => {
    const clock = new SimClock();
    const port = new SimUartPort(clock, { baud: 10000 });
    const uart = new Uart(port, { receiveBuffer: 100, onReadable: () => uart.readReady() });
    const buf = new Uint8Array(200);
    return () => {
      equal(uart.read(buf), WouldBlock);
      port.play(buf, 0, 4);
      clock.delay(5);
      uart.poll();
      equal(uart.peek(buf), 4);
      equal(readExact(uart, buf, 0, 3), 3);
      ok(uart.fillBuf() === 1 && uart.start < 100);
      uart.consume(1);
      port.play(buf);
      clock.delay(150);
      clock.run(100);
      equal(uart.read(buf), 100);
      equal(uart.read(buf), Overrun);
    };
  });

  allocatesNothing("sending, with a full ring,", () => {
    const clock = new SimClock();
    const uart = new Uart(new SimUartPort(clock), {
      transmitBuffer: 150,
      onWritable: () => ok(uart.writeReady()),
    });
    const buf = new Uint8Array(150);
    return () => {
      equal(writeAll(uart, buf), 150);
      equal(uart.write(buf), 128);
      equal(uart.write(buf), WouldBlock);
      equal(uart.flush(), WouldBlock);
      clock.run(100);
      equal(uart.flush(), undefined);
    };
  });

  allocatesNothing("line errors, pauses, a break and a change of speed", () => {
    const clock = new SimClock();
    const port = new SimUartPort(clock, { baud: 10000 });
    const uart = new Uart(port);
    const buf = new Uint8Array(4);
    uart.markPauses(5);
    return () => {
      port.playError(FramingError);
      port.play(buf);
      equal(uart.sendBreak(2), undefined);
      equal(uart.drain(), WouldBlock);
      clock.run(50);
      equal(uart.setBaud(10000), undefined);
      equal(uart.msPerByte, 1);
      equal(uart.read(buf), FramingError);
      equal(uart.read(buf), 4);
      equal(uart.read(buf), LinePause);
    };
  });

  allocatesNothing("a failed port", () => {
    const port = new ManualPort();
    const uart = new Uart(port);
    const buf = new Uint8Array(1);
    return () => {
      port.listener.ended(NotConnected);
      equal(uart.read(buf), NotConnected);
      equal(uart.write(buf), NotConnected);
    };
  });
});
