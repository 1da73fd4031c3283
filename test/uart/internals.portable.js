// These name members that Espruino's minified modules rename.
import { deepEqual, equal, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { open, take } from "./rig.js";

describe("Uart and its subscriber", () => {
  it("drops a split line's LF, but not one behind a gap", () => {
    const { port, uart } = open();
    const after = (event) => {
      uart.receiveRing.dropsLineFeed = true;
      event();
      port.deliver(bytesOf("\na"));
      return take(uart);
    };
    equal(
      after(() => {}),
      "a",
    );
    equal(
      after(() => port.listener.lost(1)),
      "|\na",
    );
    equal(
      after(() => port.listener.lost(1) || take(uart)),
      "\na",
    );
  });

  it("calls nothing of the app's during a poll, and does again after one that threw", () => {
    const calls = [];
    const { port, uart } = open({ onReadable: () => calls.push("r"), onWritable: () => calls.push("w") });
    const events = () => {
      port.deliver(bytesOf("a"));
      port.listener.writable();
    };
    uart.subscriber = { deliver: () => calls.push("s") };
    port.poll = () => {
      events();
      throw new Error("bug in the port");
    };
    throws(() => uart.poll(), "bug in the port");
    events();
    equal(calls.join(""), "srw");
  });

  it("lets a subscriber catch up with the port's last bytes, and calls nothing else", () => {
    const calls = [];
    const { port, uart } = open({ onReadable: () => calls.push("readable") });
    uart.subscriber = { deliver: () => calls.push("deliver"), catchUp: () => calls.push(take(uart)) };
    port.close = () => port.deliver(bytesOf("ab"));
    uart.close();
    deepEqual(calls, ["ab"]);
  });
});
