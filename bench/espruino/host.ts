// What the runner gives the cases: `plan`, `lineEnd`, and each input as a file.
import { EspruinoUartPort } from "steadyio/espruino";
import { Uart } from "steadyio/uart";
import type { Plan } from "../case.js";
import type { Inputs } from "../inputs.js";

declare const global: {
  plan: Plan;
  lineEnd: string;
  require(name: "fs"): { readFileSync(path: string): string };
};

export type OnData = (text: string) => void;

export const { plan, lineEnd } = global;

export function input(name: keyof Inputs): string {
  return global.require("fs").readFileSync(name);
}

/** An input, cut into the `data` events that bring it. */
export function chunksOf(text: string): string[] {
  const chunks: string[] = [];
  for (let at = 0; at < text.length; at += plan.chunkSize) chunks.push(text.substr(at, plan.chunkSize));
  return chunks;
}

/** A `Uart` on a `Serial` that takes no wire time, and the `data` handler that it has at the moment. */
export function openUart(write?: (bytes: Uint8Array) => void): { uart: Uart; handler(): OnData } {
  let onData!: OnData;
  const serial = { read: () => "", write, on: (_event: string, handler: OnData) => (onData = handler) };
  return { uart: new Uart(new EspruinoUartPort(serial as unknown as Serial)), handler: () => onData };
}
