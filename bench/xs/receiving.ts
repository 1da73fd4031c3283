import type { FrameReader } from "steadyio/codec";
import { ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import type { Case, Results } from "../case.js";
import { pollFrames, readFrames } from "../frames.js";
import { Serial } from "./host.js";

/** What plain code gives its `Serial` as `onReadable`. */
export type Handler = (this: Serial) => void;

/** A short input is played over and over, so that a pass is long enough to time. */
const SHORTEST_PASS = 6000;

/** A case in which both sides get `input` from the SDK's `Serial`. */
export function serialCase(
  name: string,
  input: Uint8Array,
  ours: (uart: Uart, results: Results) => void,
  peer: (results: Results) => Handler,
  goal?: Case["goal"],
): Case {
  const plays = Math.ceil(SHORTEST_PASS / input.length);
  const passOf = (chunkSize: number): (() => void) => {
    const play = Serial.passOf(input, chunkSize);
    return () => {
      for (let i = 0; i < plays; i++) play();
    };
  };
  return {
    name,
    bytes: input.length * plays,
    chunked: true,
    goal,
    ours(results, chunkSize) {
      ours(new Uart(new ModdableUartPort({ io: Serial, receive: 16 })), results);
      return passOf(chunkSize);
    },
    peer(results, chunkSize) {
      new Serial({ onReadable: peer(results) });
      return passOf(chunkSize);
    },
  };
}

/** Two cases for a reader: subscribed, which has the goal, and polled. */
export function readerCases(
  name: string,
  input: Uint8Array,
  makeReader: (uart: Uart) => FrameReader,
  peer: (results: Results) => Handler,
  goal?: Case["goal"],
): Case[] {
  return [
    serialCase(name, input, (uart, results) => readFrames(makeReader(uart), results), peer, goal),
    serialCase(`${name}, next`, input, (uart, results) => pollFrames(makeReader(uart), results, uart), peer),
  ];
}

export function bytesOf(text: string): Uint8Array {
  return new Uint8Array(ArrayBuffer.fromString(text));
}
