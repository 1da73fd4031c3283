import { connect, HilAgent } from "steadyio/hil";

/**
 * Connects to an agent in this process, over a wire that the test controls: `wire.toAgent` and `wire.toClient` may
 * change or drop each frame, and `wire.boot()` resets the agent.
 */
export async function connectInMemory(agentOptions, clientOptions) {
  let client, agent;
  function end(listen, filter, target) {
    let frame = [];
    return {
      listen,
      write(buf, offset, length) {
        // A ring that wraps writes a frame in two pieces.
        for (const byte of buf.subarray(offset, offset + length)) {
          if (frame.push(byte) === 1 || byte) continue;
          const bytes = filter(Uint8Array.from(frame));
          frame = [];
          const deliver = () => target().received(bytes, 0, bytes.length);
          if (bytes && wire.delayMs) setTimeout(deliver, wire.delayMs);
          else if (bytes) setImmediate(deliver);
        }
        return length;
      },
      close() {},
    };
  }
  const wire = {
    delayMs: 0,
    toAgent: (bytes) => bytes,
    toClient: (bytes) => bytes,
    boot: (options = agentOptions) =>
      new HilAgent(
        end(
          (listener) => (agent = listener),
          (bytes) => wire.toClient(bytes),
          () => client,
        ),
        options,
      ),
  };
  const port = end(
    (listener) => (client = listener),
    (bytes) => wire.toAgent(bytes),
    () => agent,
  );
  wire.boot();
  return { wire, board: await connect({ port, retryMs: 2, ...clientOptions }) };
}
