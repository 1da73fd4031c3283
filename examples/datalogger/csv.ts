import { writeFixed, writeInteger, writeText } from "steadyio";
import type { CommandOutput } from "steadyio/console";
import type { FixRecord } from "./record.js";

export const CSV_HEADER = "time,latitude,longitude,celsius\n";

const LAST_MINUTE = 24 * 60 - 1;

/** Writes one line under `CSV_HEADER`. What was not known is left empty. */
export function writeCsvRow(out: CommandOutput, fix: FixRecord): void {
  const timeMs = fix.timeMs;
  const celsius = fix.celsius;
  if (timeMs !== undefined) {
    // A leap second stays in the day's last minute.
    const minutes = Math.min(Math.floor(timeMs / 60000), LAST_MINUTE);
    const ms = timeMs - minutes * 60000;
    writeInteger(out, Math.floor(minutes / 60), 2);
    writeText(out, ":");
    writeInteger(out, minutes % 60, 2);
    writeText(out, ms < 10000 ? ":0" : ":");
    writeFixed(out, ms / 1000, 3);
  }
  writeText(out, ",");
  writeFixed(out, fix.latitude, 7);
  writeText(out, ",");
  writeFixed(out, fix.longitude, 7);
  writeText(out, ",");
  if (celsius !== undefined) writeFixed(out, celsius, 4);
  writeText(out, "\n");
}
