import assert from "node:assert/strict";
import { clientRig, frameOf, hexOf, sealed, serverRig } from "../modbus/rig.js";

export const seeds = [
  [
    "11 01 0013 0025",
    "11 02 0000 00c8",
    "11 03 0000 007d",
    "11 04 0008 0001",
    "11 05 00ac ff00",
    "00 06 0001 0003",
  ],
  [
    "11 0f 0013 000a 02 cd01",
    "11 10 0001 0002 04 000a 0102",
    "11 17 0003 0006 000e 0001 02 00ff",
    "11 2b 0e 01 00",
  ],
  ["05 03 0000 0002", "05 03 04 0001 0002", "05 83 02", "11 03 04 0001 0002", "11 83 06"],
].map((frames) => new Uint8Array(Buffer.concat(frames.map(frameOf))));

/** Neither side depends on how the input is split. The server sends only sound frames, and both recover. */
export function run(input) {
  // Mutation seldom leaves a CRC right, so the input's start is also sent as a frame of its own.
  const bytes = Buffer.concat([frameOf("11" + hexOf(input.subarray(1, 2 + (input.length % 16)))), input]);
  const outcomes = [256, 1 + (input.length % 9)].map((chunk) => {
    const server = serverRig({ chunk });
    const replies = [server.hear(bytes), server.wait(80)].join().split(",").filter(Boolean);
    for (const reply of replies) assert.equal(reply, sealed(reply.slice(0, -4)));
    assert.equal(server.hear("11 04 0000 0001"), sealed("11 04 02 0000"));

    const { client, done, ends, hear, wait } = clientRig({ chunk, baud: 2400 });
    const words = new Uint16Array(3);
    client.readHoldingRegisters(0x11, 0, 2, words, done);
    hear(input);
    wait(300);
    client.writeRegister(9, 0, 1, done);
    hear("09 06 0000 0001");
    assert.deepEqual([ends.length, ends[1], words[2]], [2, "ok", 0]);
    return [replies, server.losses, server.holdingRegisters, server.coils, ends, words];
  });
  assert.deepEqual(outcomes[1], outcomes[0]);
}
