import { type IoError, WouldBlock } from "steadyio";
import type { FrameReader } from "steadyio/codec";
import type { Uart } from "steadyio/uart";
import type { Results } from "./case.js";

/** A loss shows as a count that differs from the peer's. */
export function ignoreLoss(_error: IoError): void {}

/** Our side of a framing case, as an app would write it. */
export function readFrames(reader: FrameReader, results: Results): void {
  reader.subscribe((frame, length) => {
    results.count++;
    if (results.inspect) results.inspect(frame, length);
  }, ignoreLoss);
}

/** The same with no subscription. */
export function pollFrames(reader: FrameReader, results: Results, uart: Uart): void {
  uart.onReadable = (): void => {
    let length;
    while ((length = reader.next()) !== WouldBlock)
      if (typeof length === "number") {
        results.count++;
        if (results.inspect) results.inspect(reader.frame, length);
      }
  };
}
