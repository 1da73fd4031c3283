// The logger's entry file has test/xs/moddable-logger.js. These are the other two.
import config from "mc/config";
import { SimFlashChip, SimI2cBus, SimNorFlash } from "steadyio/sim";
import agentManifest from "../../../examples/hil-agent/manifest.json";
import startAgent from "../../../examples/hil-agent/moddable.ts";
import serprogManifest from "../../../examples/serprog/manifest.json";
import startSerprog from "../../../examples/serprog/moddable.ts";
import { deepEqual, equal, equalBytes } from "../../support/assert.js";
import { powerOn } from "../../xs/stand-ins/board.js";
import { configOf } from "./config.js";

function wire(manifest) {
  for (const key of Object.keys(config)) delete config[key];
  Object.assign(config, configOf(manifest));
  const board = powerOn();
  const chip = new SimFlashChip(board.clock, { size: 4096, jedecId: 0xef4014 });
  board.pins[config.flashSelect] = board.spi.attach(chip);
  board.i2c = new SimI2cBus(board.clock);
  board.partitions.storage = new SimNorFlash();
  return board;
}

describe("with a nodemcu's pins from its manifest", () => {
  it("the programmer reads a chip's ID for flashrom", () => {
    const { clock, lines } = wire(serprogManifest);
    const line = lines[config.link.port];
    const reply = [];
    line.onTransmit = (buf, offset, length) => reply.push(...buf.subarray(offset, offset + length));
    startSerprog();
    line.play(Uint8Array.of(0x13, 1, 0, 0, 3, 0, 0, 0x9f));
    clock.run(10);
    equalBytes(reply, [0x06, 0xef, 0x40, 0x14]);
  });

  it("the agent opens every peripheral, and leaves both chips unselected", () => {
    const board = wire(agentManifest);
    startAgent();
    deepEqual(
      board.usedPins.sort((a, b) => a - b),
      [1, 3, 4, 5, 16, 17, 18, 19, 21, 22, 23, 25, 26],
    );
    equal(board.pins[config.flashSelect].read(), 1);
    equal(board.pins[config.spiSelect].read(), 1);
  });
});
