// Each job with steadyio, on its own driver.
import config from "mc/config";
import { type IoError, parseDecimal, SliceWriter, writeFixed, writeInteger, writeText } from "steadyio";
import { LineReader, NmeaReader } from "steadyio/codec";
import { InterruptUartPort } from "steadyio/interrupt-uart";
import { Uart } from "steadyio/uart";
import { echoLines } from "../../../templates/moddable/echo.js";
import { BAUD, COMPOSED, DECIMALS, endsOfDecimals, PARSE_ROUNDS, type Tally } from "../../firmware/jobs.js";
import { serve } from "./serve.js";

const openUart = (): Uart => new Uart(new InterruptUartPort({ ...config.device, baud: BAUD }));

/** A loss spoils the tally, so that the sides disagree. */
const spoil = (tally: Tally) => (loss: IoError) =>
  void (tally.count -= loss.kind === "InvalidData" ? 0 : 1e6);

function nmea(tally: Tally): void {
  new NmeaReader(openUart()).subscribe((_, length) => {
    tally.count++;
    tally.sum += length;
  }, spoil(tally));
}

function fixes(tally: Tally): void {
  const reader = new NmeaReader(openUart(), { types: ["GGA"] });
  reader.subscribe(() => {
    const quality = reader.integer(6);
    if (typeof quality !== "number" || !quality) return;
    tally.count++;
    tally.sum +=
      (reader.decimal(1) as number) +
      (reader.coordinate(2) as number) +
      (reader.coordinate(4) as number) +
      quality +
      (reader.integer(7) as number) +
      (reader.decimal(9) as number);
  }, spoil(tally));
}

function lines(tally: Tally): void {
  new LineReader(openUart(), { maxLength: 256 }).subscribe((_, length) => {
    tally.count++;
    tally.sum += length;
  }, spoil(tally));
}

function compose(tally: Tally): () => void {
  const out = new SliceWriter(new Uint8Array(64));
  return () => {
    for (let i = 0; i < COMPOSED; i++) {
      out.clear();
      writeText(out, "temp=");
      writeFixed(out, 21.56 + i / 16, 2);
      writeText(out, " n=");
      writeInteger(out, 901 + i);
      tally.count++;
      tally.sum += out.length;
    }
  };
}

function parse(tally: Tally): () => void {
  const line = new Uint8Array(ArrayBuffer.fromString(DECIMALS));
  const ends = endsOfDecimals();
  const count = ends.length;
  return () => {
    let sum = 0;
    for (let round = 0; round < PARSE_ROUNDS; round++)
      for (let i = 0, start = 0; i < count; i++) {
        const end = ends[i];
        sum += parseDecimal(line, start, end - start);
        start = end + 1;
      }
    tally.count += PARSE_ROUNDS * count;
    tally.sum += sum;
  };
}

export default function main(): void {
  serve({ nmea, "gps-fix": fixes, gga: fixes, lines, echo: () => echoLines(openUart()), compose, parse });
}
