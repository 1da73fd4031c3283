// What `npm run measure` runs on XS. The set-up may allocate, and the actions may not.
import { SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { echoLines } from "../echo.js";

export default function setUp(): Record<string, () => void> {
  const clock = new SimClock();
  const port = new SimUartPort(clock, { baud: 115200 });
  echoLines(new Uart(port));

  function sending(text: string): () => void {
    const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
    return () => {
      port.play(bytes);
      clock.run(100);
    };
  }

  return { "a line": sending("hello\r\n"), "a line that is too long": sending(`${"x".repeat(500)}\r\n`) };
}
