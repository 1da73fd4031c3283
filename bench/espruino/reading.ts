// A case that goes from a Serial's `data` events to what an app uses.
import { type IoError, unwrap } from "steadyio";
import type { FrameReader } from "steadyio/codec";
import type { Uart } from "steadyio/uart";
import type { Case, Results } from "../case.js";
import { chunksOf, type OnData, openUart } from "./host.js";

export function onLoss(error: IoError): void {
  unwrap(error);
}

export function reading(
  name: string,
  text: string,
  subscribe: (uart: Uart, results: Results) => void,
  peer: (results: Results) => OnData,
): Case {
  let chunks: string[] | undefined;
  const playTo = (onData: OnData): (() => void) => {
    const events = (chunks ??= chunksOf(text));
    return () => events.forEach(onData);
  };
  return {
    name,
    bytes: text.length,
    chunked: true,
    ours(results) {
      const port = openUart();
      subscribe(port.uart, results);
      return playTo(port.handler());
    },
    peer: (results) => playTo(peer(results)),
  };
}

export function counting(open: (uart: Uart) => FrameReader): (uart: Uart, results: Results) => void {
  return (uart, results) =>
    open(uart).subscribe((frame, length) => {
      results.count++;
      if (results.inspect) results.inspect(frame, length);
    }, onLoss);
}
