import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { AsyncWriter } from "steadyio/async";
import { NodeClock, StreamPort } from "steadyio/node";
import { Uart } from "steadyio/uart";

const SIZE = 300000;

async function sendAndClose(port, size) {
  const uart = new Uart(port, { transmitBuffer: 4096 });
  const writer = new AsyncWriter(uart, new NodeClock(), { timeoutMs: 5000 });
  assert.equal(await writer.writeAll(new Uint8Array(size)), size);
  assert.equal(await writer.flush(), undefined);
  uart.close();
  return port.closed;
}

describe("StreamPort, closed under a peer that has yet to read", () => {
  /** Sends `size` bytes to a talking peer on loopback, which `behave` directs. Gives the verdict and what arrived. */
  async function exchange(behave, { size = SIZE, closeTimeoutMs = 5000 } = {}) {
    const server = createServer({ pauseOnConnect: true }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const socket = connect(server.address().port, "127.0.0.1");
    const [peer] = await once(server, "connection");
    const talk = setInterval(() => peer.writable && peer.write("status\n"), 5);
    let received = 0;
    peer.on("error", () => {}).on("data", (chunk) => (received += chunk.length));
    socket.once("finish", () => setTimeout(behave, 50, peer));
    try {
      const verdict = await sendAndClose(new StreamPort(socket, undefined, { closeTimeoutMs }), size);
      return [verdict?.kind, received];
    } finally {
      clearInterval(talk);
      peer.destroy();
      server.close();
    }
  }

  it("waits until a slow socket has it all", async () => {
    assert.deepEqual(await exchange((peer) => peer.resume()), [undefined, SIZE]);
  });

  it("reports a socket that never reads", async () => {
    assert.deepEqual(await exchange(() => {}, { closeTimeoutMs: 100 }), ["TimedOut", 0]);
  });

  it("reports a socket that goes away unread", async () => {
    assert.deepEqual(await exchange((peer) => peer.resetAndDestroy()), ["ConnectionReset", 0]);
  });

  it("reports one whose last bytes arrive together with its reset", async () => {
    const talkAndReset = (peer) => peer.write("bye\n") && peer.resetAndDestroy();
    assert.deepEqual(await exchange(talkAndReset), ["ConnectionReset", 0]);
  });

  it("does not wait when nothing was written", async () => {
    assert.deepEqual(await exchange(() => {}, { size: 0 }), [undefined, 0]);
  });

  it("does not break the pipe of a child that talks before it reads", async () => {
    const child = spawn("sh", ["-c", "sleep 0.1; echo status && test $(wc -c) = 1000"]);
    const exit = once(child, "exit");
    assert.equal(await sendAndClose(new StreamPort(child.stdout, child.stdin), 1000), undefined);
    assert.deepEqual(await exit, [0, null]);
  });
});
