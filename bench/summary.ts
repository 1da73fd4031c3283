import type { Memory, Outcome } from "./case.js";

/** A median, and the quartiles around it. */
export interface Spread {
  readonly median: number;
  readonly low: number;
  readonly high: number;
}

/** One case on one engine. */
export interface Row {
  readonly engine: string;
  readonly name: string;
  readonly chunkSize: number;
  readonly goal: number;
  /** The peer's time over ours, taken round by round. */
  readonly ratio: Spread;
  readonly oursNsPerByte: number;
  readonly peerNsPerByte: number;
  readonly outcome: Outcome;
}

export function spreadOf(values: readonly number[]): Spread {
  const sorted = [...values].sort((a, b) => a - b);
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  return { median: at(0.5), low: at(0.25), high: at(0.75) };
}

export function summarise(engine: string, chunkSize: number, goal: number, outcome: Outcome): Row {
  const nsPerByte = (times: readonly number[]): number => (spreadOf(times).median * 1e6) / outcome.bytes;
  return {
    engine,
    name: outcome.name,
    chunkSize,
    goal,
    ratio: spreadOf(outcome.oursMs.map((ms, round) => outcome.peerMs[round] / ms)),
    oursNsPerByte: nsPerByte(outcome.oursMs),
    peerNsPerByte: nsPerByte(outcome.peerMs),
    outcome,
  };
}

/** Three significant digits, or a whole number. */
export function figure(value: number): string {
  return Math.abs(value) >= 100
    ? Math.round(value).toLocaleString("en")
    : String(Number(value.toPrecision(3)));
}

/** What a side throws away for each megabyte. What it keeps is no rate, and is left out. */
export function garbageText(memory: Memory, bytes: number): string {
  const rates = Object.entries(memory).filter(([name]) => !name.endsWith("kept"));
  return rates.map(([name, amount]) => `${figure((amount * 1e6) / bytes)} ${name}`).join(", ");
}

export function keptText(memory: Memory): string {
  const kept = Object.entries(memory).find(([name]) => name.endsWith("kept"));
  return kept ? `${kept[1]} ${kept[0].replace(" kept", "")}` : "";
}

export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = head.map((title, column) =>
    Math.max(title.length, ...rows.map((row) => row[column].length)),
  );
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}
