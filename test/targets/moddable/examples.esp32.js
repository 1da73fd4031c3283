// The logger's entry file has test/xs/moddable-logger.js. These are the other two.
import config from "mc/config";
import { InterruptUartPort } from "steadyio/interrupt-uart";
import { SimFlashChip, SimI2cBus, SimNorFlash } from "steadyio/sim";
import agentManifest from "../../../examples/hil-agent/manifest.json";
import startAgent from "../../../examples/hil-agent/moddable.ts";
import serprogManifest from "../../../examples/serprog/manifest.json";
import startSerprog from "../../../examples/serprog/moddable.ts";
import { deepEqual, equal, equalBytes, ok, throws } from "../../support/assert.js";
import { textOf } from "../../support/bytes.js";
import { powerOn } from "../../xs/stand-ins/board.js";
import { withInterruptUarts } from "../../xs/stand-ins/serial-model.js";
import { configOf } from "./config.js";

function wire(manifest) {
  for (const key of Object.keys(config)) delete config[key];
  Object.assign(config, configOf(manifest));
  const board = withInterruptUarts(powerOn());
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

  for (const [name, manifest, start] of [
    ["programmer", serprogManifest, startSerprog],
    ["agent", agentManifest, startAgent],
  ])
    for (const [fault, change, cause] of [
      ["a pin that is taken", () => (config.flashSelect = config.spi.clock), /in use/],
      ["a setting that its own port refuses", () => (config.link.parity = "mark"), /parity/],
    ])
      it(`the ${name} prints ${fault} on its port`, () => {
        const { clock, lines } = wire(manifest);
        let shown = "";
        lines[config.link.port].onTransmit = (buf, offset, length) =>
          (shown += textOf(buf.subarray(offset, offset + length)));
        change();
        equal(start(), undefined);
        clock.run(100);
        ok(shown.startsWith("start-up failed: ") && cause.test(shown), shown);
      });

  it("the agent opens every peripheral, and leaves both chips unselected", () => {
    const board = wire(agentManifest);
    startAgent();
    deepEqual(
      board.usedPins.sort((a, b) => a - b),
      [4, 5, 18, 19, 21, 22, 23, 25, 26],
    );
    for (const port of [config.link, config.uart]) throws(() => new InterruptUartPort(port), "in use");
    equal(board.pins[config.flashSelect].read(), 1);
    equal(board.pins[config.spiSelect].read(), 1);
  });
});
