import { serprogRig, spiOperation } from "../flash/serprog-rig.js";
import { deepEqual } from "../support/assert.js";

export const seeds = [
  Uint8Array.of(0x00, 0x10, 0x01, 0x02, 0x03, 0x04, 0x05, 0x08, 0x11, 0x12, 0x08),
  Uint8Array.from([
    ...spiOperation([0x06], 0),
    ...spiOperation([0x02, 0, 0, 0xfe, 1, 2, 3], 0),
    ...spiOperation([0x03, 0, 0, 0], 300),
  ]),
];

export function run(input) {
  const { ask, port, clock } = serprogRig();
  port.play(input);
  // Long enough for the longest reply to every command.
  clock.run(1000 + 20 * input.length);
  deepEqual(ask([0x10]), [0x15, 0x06], "it synchronises after a silence");
}
