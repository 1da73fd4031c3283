import assert from "node:assert/strict";
import { SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { echoLines } from "../echo.js";

/** Sends `text` to the app over a simulated line, and returns its answer. */
function answerTo(text) {
  const clock = new SimClock();
  const port = new SimUartPort(clock, { baud: 115200 });
  let answer = "";
  port.onTransmit = (buf, offset, length) => (answer += Buffer.from(buf.subarray(offset, offset + length)));
  echoLines(new Uart(port));
  port.play(Buffer.from(text));
  clock.run(1000);
  return answer;
}

describe("the app", () => {
  it("numbers each line", () => {
    assert.equal(answerTo("one\r\ntwo\r\n"), "1: one\r\n2: two\r\n");
  });

  it("reports a line that is too long, and goes on", () => {
    assert.match(answerTo(`${"x".repeat(500)}\r\nnext\r\n`), /longer than maxLength\r\n1: next\r\n$/);
  });
});
