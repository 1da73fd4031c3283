import { EndOfStream, Overrun, RingBuffer, WouldBlock } from "steadyio";
import {
  BadChecksum,
  BadField,
  byteSum,
  CobsReader,
  CobsWriter,
  Crc,
  CRC16_XMODEM,
  CRC32,
  DelimitedReader,
  DelimitedWriter,
  EmptyField,
  forEachFrame,
  FrameSplitter,
  FrameTooLong,
  LineReader,
  LineWriter,
  NmeaReader,
  NmeaWriter,
  NoReply,
  PacketReader,
  PacketWriter,
  PayloadTooLong,
  ReplyWaiter,
  RTCM3,
  SilenceReader,
  SlipReader,
  SlipWriter,
  UBX,
  Unframeable,
} from "steadyio/codec";
import { SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { equal, near, ok } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { allocatesNothing } from "../support/engine.js";
import { ManualPort } from "../support/port.js";
import { lending } from "./frames.js";

const FORMATS = [
  ["lines", LineReader, LineWriter, {}, "abc"],
  ["CRLF lines", LineReader, LineWriter, { ending: "\r\n" }, "abc"],
  ["delimited frames", DelimitedReader, DelimitedWriter, { delimiter: bytesOf("aab") }, "aaa"],
  ["SLIP", SlipReader, SlipWriter, {}, "a\xc0\xdb"],
  ["COBS", CobsReader, CobsWriter, {}, "a\x00b"],
  ["NMEA", NmeaReader, NmeaWriter, { types: ["A"] }, "A,1"],
  ["packets", PacketReader, PacketWriter, { format: UBX }, "abc"],
];

describe("codec", () => {
  FORMATS.forEach((format) =>
    [false, true].forEach((lend) =>
      allocatesNothing(
        format[0] + (lend ? " from lent bytes" : " from a ring") + ", good, overlong and torn,",
        () => {
          const port = new ManualPort();
          const uart = new Uart(port, { receiveBuffer: 17 });
          const wire = new RingBuffer(17);
          const piece = new Uint8Array(17);
          const reader = new format[1](
            lend ? lending(uart) : uart,
            Object.assign({ maxLength: 3 }, format[3]),
          );
          const writer = new format[2](wire, Object.assign({ maxLength: 4 }, format[3]));
          const payload = bytesOf(format[4] + "xx");
          const ended = new RingBuffer(1);
          ended.close();
          const atEnd = new format[1](ended, Object.assign({ maxLength: 3 }, format[3]));
          const send = (length) => {
            equal(writer.writeFrame(payload, 0, length), length);
            port.listener.received(piece, 0, wire.read(piece));
            return reader.next();
          };
          return () => {
            equal(send(3), 3);
            equal(send(4), FrameTooLong);
            equal(reader.next(), WouldBlock);
            port.listener.lost(1);
            equal(reader.next(), Overrun);
            send(3);
            equal(send(3), 3);
            equal(reader.next(), WouldBlock);
            equal(writer.writeFrame(payload), PayloadTooLong);
            wire.write(piece);
            equal(writer.writeFrame(payload, 0, 3), WouldBlock);
            wire.clear();
            equal(atEnd.next(), EndOfStream);
          };
        },
      ),
    ),
  );

  allocatesNothing("NMEA fields, and a bad checksum,", () => {
    const ring = new RingBuffer(80);
    const reader = new NmeaReader(ring);
    const writer = new NmeaWriter(ring);
    const damaged = bytesOf("$A*00\r\n");
    return () => {
      ok(
        writer
          .begin("GPGGA")
          .latitude(-45.5)
          .longitude(170.25)
          .integer(7, 2)
          .decimal(1.5, 1)
          .empty()
          .text("M")
          .end() > 0,
      );
      ok(reader.next() > 0 && reader.isType("GGA") && !reader.encapsulated);
      near(reader.coordinate(1), -45.5, 1e-9);
      equal(reader.integer(5), 7);
      equal(reader.decimal(6), 1.5);
      equal(reader.integer(7), EmptyField);
      equal(reader.decimal(8), BadField);
      equal(reader.character(8), 0x4d);
      equal(reader.hex(5), 7);
      equal(reader.time(1), BadField);
      equal(reader.date(5), BadField);
      equal(reader.fieldOffset(1) + reader.fieldLength(1), 16);
      equal(writer.begin("A").text(",").end(), Unframeable);
      ring.write(damaged);
      equal(reader.next(), BadChecksum);
      equal(reader.next(), WouldBlock);
    };
  });

  allocatesNothing("a packet within a false sync", () => {
    const ring = new RingBuffer(32);
    const reader = new PacketReader(ring, { format: UBX, maxLength: 8 });
    const input = bytesOf("\xb5b\x00\x00\x08\x00\xb5b\x0a\x04\x00\x00\x0e\x34xx");
    return () => {
      ring.write(input);
      equal(reader.next(), BadChecksum);
      equal(reader.next(), 0);
      equal(reader.next(), WouldBlock);
    };
  });

  allocatesNothing("a subscription to mixed protocols", () => {
    const port = new ManualPort();
    const uart = new Uart(port);
    const nmea = new NmeaReader(uart);
    const mixed = new FrameSplitter([nmea, new PacketReader(uart, { format: RTCM3, maxLength: 8 })]);
    const input = bytesOf("$A,010203.4,010203*5B\r\n\xd3\x00\x00\x47\xea\x4b$A*00");
    let events = 0;
    const onFrame = (_frame, length) => {
      events++;
      if (length) equal(nmea.date(2) + nmea.time(1), 1044061323400);
    };
    const onLoss = () => events++;
    return () => {
      events = 0;
      mixed.subscribe(onFrame, onLoss);
      port.deliver(input);
      port.listener.lost(1);
      mixed.unsubscribe();
      equal(events, 4);
    };
  });

  [true, false].forEach((byPort) =>
    allocatesNothing("a subscription to silence that the " + (byPort ? "port" : "reader") + " times", () => {
      const clock = new SimClock();
      const port = byPort ? new SimUartPort(clock, { baud: 9600 }) : new ManualPort();
      const input = bytesOf("abc");
      let received = 0;
      const count = (_frame, length) => (received += length);
      new SilenceReader(new Uart(port), clock, { silenceMs: 3, maxLength: 3 }).subscribe(count, count);
      return () => {
        received = 0;
        if (byPort) port.play(input);
        else port.deliver(input);
        clock.run(10);
        equal(received, 3);
      };
    }),
  );

  allocatesNothing("frames ended by silence", () => {
    const clock = new SimClock();
    const ring = new RingBuffer(5);
    const reader = new SilenceReader(ring, clock, { silenceMs: 2, maxLength: 3 });
    const input = bytesOf("abcd");
    return () => {
      ring.write(input);
      while (reader.next() !== WouldBlock);
      clock.delay(5);
      ring.write(input, 1);
      equal(reader.next(), WouldBlock);
      clock.delay(5);
      equal(reader.next(), 3);
    };
  });

  allocatesNothing("waiting for replies", () => {
    const clock = new SimClock();
    const ring = new RingBuffer(32);
    const onUnsolicited = (_line, length) => equal(length, 4);
    const waiter = new ReplyWaiter(new LineReader(ring, { maxLength: 8 }), clock, { onUnsolicited });
    const replies = ["OK", "+CME*", ">"];
    const input = bytesOf("\nRING\r\n+CME 1\r\n>");
    return () => {
      ring.write(input);
      for (let index = 1; index <= 3; index++) {
        waiter.expect(replies, 0);
        ok(waiter.waiting);
        equal(waiter.poll(), index < 3 ? index : NoReply);
      }
    };
  });

  allocatesNothing("forEachFrame", () => {
    const ring = new RingBuffer(16);
    const reader = new LineReader(ring, { maxLength: 2 });
    const input = bytesOf("ab\nlong\n");
    const onFrame = (_frame, length) => equal(length, 2);
    const onLoss = (error) => equal(error, FrameTooLong);
    return () => {
      ring.write(input);
      equal(forEachFrame(reader, onFrame, onLoss), WouldBlock);
    };
  });

  allocatesNothing("Crc", () => {
    const reflected = new Crc(CRC32);
    const plain = new Crc(CRC16_XMODEM);
    const digits = bytesOf("123456789");
    return () => {
      equal(reflected.reset().update(digits).value, 0xcbf43926);
      equal(reflected.compute(digits), 0xcbf43926);
      equal(byteSum(digits, 0, 9), 477);
      equal(plain.reset().update(digits).value, 0x31c3);
    };
  });
});
