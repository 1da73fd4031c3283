import { WouldBlock } from "steadyio";
import type { FrameReader } from "steadyio/codec";
import type { UartPort } from "steadyio/hal";
import { Uart } from "steadyio/uart";
import type { Results } from "./case.js";

/** Our side of a framing case, as an app would write it. */
export function readFrames(port: UartPort, makeReader: (uart: Uart) => FrameReader, results: Results): void {
  const uart = new Uart(port);
  const reader = makeReader(uart);
  uart.onReadable = (): void => {
    let length;
    while ((length = reader.next()) !== WouldBlock)
      if (typeof length === "number") {
        results.count++;
        if (results.inspect) results.inspect(reader.frame, length);
      }
  };
}
