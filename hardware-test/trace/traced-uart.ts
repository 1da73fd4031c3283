import type { Read, Write } from "../../src/io/traits/traits.js";
import { answerOf, copyOf, type Tap, tapRead } from "./tap.js";

/** A stream whose reads and writes go through `tap`. */
export function tracedUart(unit: string, tap: Tap<Read & Write>): Read & Write {
  return {
    read(buf, offset = 0, length = buf.length - offset) {
      const { error, received } = tapRead(
        tap,
        { unit, op: "uart.read", length },
        buf,
        offset,
        length,
        (uart) => uart.read(buf, offset, length),
      );
      return error ?? (received as Uint8Array).length;
    },
    write(buf, offset = 0, length = buf.length - offset) {
      const { error, result } = tap({ unit, op: "uart.write", send: copyOf(buf, offset, length) }, (uart) => {
        const count = uart.write(buf, offset, length);
        return typeof count === "number" ? { result: count } : { error: count };
      });
      return error ?? (result as number);
    },
    flush: () => tap({ unit, op: "uart.flush" }, (uart) => answerOf(uart.flush())).error,
  };
}
