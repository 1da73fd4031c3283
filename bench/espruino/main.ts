// Checked GGA fixes from NMEA. The runner defines `plan` and `lineEnd`, and supplies the file "text".
import { WouldBlock } from "steadyio";
import { NmeaReader } from "steadyio/codec";
import { EspruinoUartPort } from "steadyio/espruino";
import { Uart } from "steadyio/uart";
import type { Plan, Side } from "../case.js";
import { compareAll } from "../compare.js";

declare const plan: Plan;
declare const lineEnd: string;
declare const process: { memory(): { usage: number; gc: number } };
declare const global: { require(name: "fs"): { readFileSync(path: string): string } };

type OnData = (text: string) => void;

const text = global.require("fs").readFileSync("text");
const chunks: string[] = [];
for (let at = 0; at < text.length; at += plan.chunkSize) chunks.push(text.substr(at, plan.chunkSize));

const ours: Side = (results) => {
  let onData!: OnData;
  const serial = { read: () => "", on: (_event: string, handler: OnData) => (onData = handler) };
  const uart = new Uart(new EspruinoUartPort(serial as unknown as Serial));
  const nmea = new NmeaReader(uart, { types: ["GGA"] });
  uart.onReadable = (): void => {
    let result;
    while ((result = nmea.next()) !== WouldBlock) {
      if (typeof result !== "number") continue;
      const quality = nmea.integer(6);
      const latitude = nmea.coordinate(2);
      const longitude = nmea.coordinate(4);
      if (
        typeof quality !== "number" ||
        !quality ||
        typeof latitude !== "number" ||
        typeof longitude !== "number"
      )
        continue;
      results.count++;
      if (results.inspect) results.inspect(latitude + longitude);
    }
  };
  return () => chunks.forEach(onData);
};

function degreesOf(field: string, side: string): number {
  const point = field.indexOf(".");
  const degrees = parseInt(field.substr(0, point - 2), 10) + parseFloat(field.substr(point - 2)) / 60;
  return side === "S" || side === "W" ? -degrees : degrees;
}

/** Only GGA sentences get a checksum loop and a `split`. */
const peer: Side = (results) => {
  const beforeLf = lineEnd.length - 1;
  let pending = "";
  const onGga = (line: string): void => {
    const star = line.length - 3;
    let sum = 0;
    for (let i = 1; i < star; i++) sum ^= line.charCodeAt(i);
    if (sum !== parseInt(line.substr(star + 1), 16)) return;
    const fields = line.split(",");
    if (!(parseInt(fields[6], 10) > 0) || !fields[2] || !fields[4]) return;
    const latitude = degreesOf(fields[2], fields[3]);
    const longitude = degreesOf(fields[4], fields[5]);
    results.count++;
    if (results.inspect) results.inspect(latitude + longitude);
  };
  const onData: OnData = (data) => {
    pending += data;
    let end;
    while ((end = pending.indexOf("\n")) >= 0) {
      if (pending.substr(3, 3) === "GGA") onGga(pending.substr(0, end - beforeLf));
      pending = pending.substr(end + 1);
    }
  };
  return () => chunks.forEach(onData);
};

function memoryOf(traffic: () => void): Record<string, number> {
  // The same steps with no traffic show what measuring itself takes.
  const measure = (action: () => void): number[] => {
    const before = process.memory().usage;
    action();
    const after = process.memory();
    return [after.usage - before, after.gc];
  };
  const idle = measure(() => undefined);
  const busy = measure(traffic);
  return { "blocks kept": busy[0] - idle[0], "blocks collected": busy[1] };
}

compareAll(
  [{ name: "nmea", bytes: text.length, chunked: true, ours, peer }],
  plan,
  { now: () => getTime() * 1000, memoryOf },
  print,
);
