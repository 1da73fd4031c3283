import { equal } from "../support/assert.js";
import { allocatesNothing } from "../support/engine.js";
import { serprogRig, spiOperation } from "./serprog-rig.js";

describe("the serprog example", () => {
  allocatesNothing("answering queries, SPI operations and unknown commands", () => {
    const { port, clock } = serprogRig();
    const commands = new Uint8Array([0x10, 0x02, 0x03, 0x7f].concat(spiOperation([0x03, 0, 0, 0], 300)));
    let replied = 0;
    port.onTransmit = (buf, offset, length) => (replied += length);
    return () => {
      replied = 0;
      port.play(commands);
      clock.run(100);
      equal(replied, 2 + 33 + 17 + 1 + 301);
    };
  });
});
