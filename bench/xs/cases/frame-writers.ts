// From a payload or values to the wire. Ours goes through our own driver, and plain code through the SDK's `Serial`.
import {
  CobsWriter,
  DelimitedWriter,
  type FrameWriter,
  LineWriter,
  NmeaWriter,
  PacketWriter,
  SlipWriter,
  UBX,
} from "steadyio/codec";
import { Uart } from "steadyio/uart";
import type { Case, Results } from "../../case.js";
import { defineCases } from "../define.js";
import { Driver } from "../driver.js";
import { Serial } from "../host.js";
import * as peers from "../peers/frame-writers.js";
import { bytesOf } from "../receiving.js";

const FRAMES = 300;
const LIMIT = { maxLength: 100 };
const COMMAND = "PMTK314,0,1,0,1,1,5,0,0,0,0,0,0,0,0";

type Send = (index: number) => unknown;

function sendingCase(
  name: string,
  size: number,
  ours: (uart: Uart) => Send,
  peer: (serial: Serial) => Send,
): Case {
  const passOf = (
    results: Results,
    serial: Serial,
    sent: Pick<Serial, "takeSent">,
    send: Send,
  ): (() => void) => {
    const buf = new Uint8Array(128);
    return () => {
      // What earlier passes sent is still there.
      while (results.inspect && sent.takeSent(buf));
      for (let i = 0; i < FRAMES; i++) {
        // Only plain code needs this, so both pay for it.
        serial.empty();
        send(i);
        if (results.inspect) results.inspect(buf, sent.takeSent(buf));
      }
      results.count += FRAMES;
    };
  };
  return {
    name,
    bytes: FRAMES * size,
    ours(results) {
      const driver = new Driver();
      return passOf(results, new Serial({}), driver, ours(new Uart(driver.port)));
    },
    peer(results) {
      const serial = new Serial({});
      return passOf(results, serial, serial, peer(serial));
    },
  };
}

function payloadCase(
  name: string,
  payload: Uint8Array,
  makeWriter: (uart: Uart) => FrameWriter,
  encode: (payload: Uint8Array, out: Uint8Array) => number,
): Case {
  return sendingCase(
    `write ${name}`,
    payload.length,
    (uart) => {
      const writer = makeWriter(uart);
      return () => writer.writeFrame(payload);
    },
    (serial) => {
      const out = new Uint8Array(128);
      return () => serial.write(out.subarray(0, encode(payload, out)));
    },
  );
}

function fieldsCase(): Case {
  return sendingCase(
    "write nmea fields",
    70,
    (uart) => {
      const out = new NmeaWriter(uart);
      return (i) =>
        out
          .begin("GNGGA")
          .decimal(120000 + i, 2, 6)
          .latitude(-45.87 - i * 1.3e-5)
          .longitude(170.5 + i * 0.7e-5)
          .integer(1)
          .integer(i & 15, 2)
          .decimal(0.64, 2)
          .decimal(i / 10, 1)
          .text("M")
          .empty()
          .end();
    },
    (serial) => (i) =>
      serial.write(peers.gga(120000 + i, -45.87 - i * 1.3e-5, 170.5 + i * 0.7e-5, i & 15, 0.64, i / 10)),
  );
}

defineCases(({ binary }) => {
  const text = bytesOf(COMMAND);
  const bytes = binary.subarray(0, 40);
  const delimiter = Uint8Array.of(0xff, 0xff, 0xff);
  return [
    payloadCase("lines", text, (uart) => new LineWriter(uart, LIMIT), peers.line),
    payloadCase(
      "delimited",
      text,
      (uart) => new DelimitedWriter(uart, { ...LIMIT, delimiter }),
      peers.delimited,
    ),
    payloadCase("slip", bytes, (uart) => new SlipWriter(uart, LIMIT), peers.slip),
    payloadCase("cobs", bytes, (uart) => new CobsWriter(uart, LIMIT), peers.cobs),
    payloadCase("ubx", bytes, (uart) => new PacketWriter(uart, { ...LIMIT, format: UBX }), peers.ubx),
    payloadCase("nmea", text, (uart) => new NmeaWriter(uart), peers.nmea),
    fieldsCase(),
  ];
});
