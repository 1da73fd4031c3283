import { RingBuffer, unwrap } from "steadyio";
import { CobsWriter, type FrameWriter, NmeaWriter, SlipWriter } from "steadyio/codec";

/** The bytes that the cases read. */
export type Inputs = Readonly<Record<"text" | "slip" | "cobs" | "binary", Uint8Array>>;

const EPOCHS = 96;
const SHORTEST_PAYLOAD = 16;
const LONGEST_PAYLOAD = 128;

function seeded(): (bound: number) => number {
  let state = 1;
  return (bound) => (state = (state * 48271) % 0x7fffffff) % bound;
}

function contentOf(ring: RingBuffer): Uint8Array {
  return ring.buffer.slice(0, ring.length);
}

/** A two-constellation receiver's default output: ten sentences a second, one of them GGA. */
function generateNmea(): Uint8Array {
  const random = seeded();
  const ring = new RingBuffer(EPOCHS * 1000);
  const out = new NmeaWriter(ring);
  for (let second = 0; second < EPOCHS; second++) {
    const time = 120000 + 100 * Math.floor(second / 60) + (second % 60);
    const latitude = -45.87 + second * 1.3e-5;
    const longitude = 170.5 + second * 0.7e-5;
    out.begin("GNRMC").decimal(time, 2, 6).text("A").latitude(latitude).longitude(longitude);
    unwrap(
      out
        .decimal(random(5000) / 1000, 3)
        .empty()
        .integer(10125, 6)
        .empty()
        .empty()
        .text("A")
        .end(),
    );
    out
      .begin("GNVTG")
      .empty()
      .text("T")
      .empty()
      .text("M")
      .decimal(random(5000) / 1000, 3)
      .text("N");
    unwrap(
      out
        .decimal(random(9000) / 1000, 3)
        .text("K")
        .text("A")
        .end(),
    );
    out.begin("GNGGA").decimal(time, 2, 6).latitude(latitude).longitude(longitude).integer(1).integer(12);
    unwrap(
      out
        .decimal(0.64, 2)
        .decimal(random(900) / 10, 1)
        .text("M")
        .decimal(1.8, 1)
        .text("M")
        .empty()
        .empty()
        .end(),
    );
    for (let system = 0; system < 2; system++) {
      out.begin("GNGSA").text("A").integer(3);
      for (let i = 0; i < 8; i++) out.integer(1 + random(32), 2);
      for (let i = 0; i < 4; i++) out.empty();
      unwrap(out.decimal(1.05, 2).decimal(0.64, 2).decimal(0.83, 2).end());
    }
    for (let part = 0; part < 5; part++) {
      out
        .begin(part < 3 ? "GPGSV" : "GLGSV")
        .integer(part < 3 ? 3 : 2)
        .integer(1 + (part % 3))
        .integer(12);
      for (let i = 0; i < 4; i++)
        out
          .integer(1 + random(32), 2)
          .integer(random(90), 2)
          .integer(random(360), 3)
          .integer(random(50), 2);
      unwrap(out.end());
    }
  }
  return contentOf(ring);
}

function framed(payloads: Uint8Array, Writer: typeof SlipWriter | typeof CobsWriter): Uint8Array {
  const random = seeded();
  const ring = new RingBuffer(3 * payloads.length + 8);
  const writer: FrameWriter = new Writer(ring, { maxLength: LONGEST_PAYLOAD });
  for (let at = 0; at < payloads.length;) {
    const length = SHORTEST_PAYLOAD + random(LONGEST_PAYLOAD - SHORTEST_PAYLOAD + 1);
    at += unwrap(writer.writeFrame(payloads, at, Math.min(length, payloads.length - at)));
  }
  return contentOf(ring);
}

/** The inputs: generated NMEA and random payloads, or `capture` as both. */
export function makeInputs(capture?: Uint8Array): Inputs {
  const random = seeded();
  const text = capture ?? generateNmea();
  const binary = capture ?? text.map(() => random(256));
  return { text, binary, slip: framed(binary, SlipWriter), cobs: framed(binary, CobsWriter) };
}

/** The line end that `text` uses. A peer is told it, and so is spared the work of handling both. */
export function lineEndOf(text: Uint8Array): string {
  return text[text.indexOf(10) - 1] === 13 ? "\r\n" : "\n";
}
