import Digital from "embedded:io/digital";
import { BusClosed, BusFailed } from "steadyio/hal";
import { ModdableInputPin, ModdableOutputPin } from "steadyio/moddable";
import { deepEqual, equal, throws } from "../../support/assert.js";
import { allocatesNothing } from "../../support/engine.js";
import { powerOn } from "../../xs/stand-ins/board.js";

const output = (options) => new ModdableOutputPin({ io: Digital, pin: 4, ...options });
const input = (options) => new ModdableInputPin({ io: Digital, pin: 35, ...options });

/** A `Digital` class that keeps the objects made from it. */
function watched(made) {
  return class extends Digital {
    constructor(options) {
      super(options);
      made.push(this);
    }
  };
}

describe("ModdableOutputPin and ModdableInputPin", () => {
  it("start an output at its initial level, with no dip", () => {
    const wire = powerOn().pin(4);
    const changes = [];
    wire.write(1);
    wire.onChange = (level) => changes.push(level);
    output({ initialLevel: 1 }).close();
    equal(changes.length, 0);
    output();
    deepEqual(changes, [0]);
  });

  it("ask the host for the right mode", () => {
    powerOn();
    const made = [];
    const io = watched(made);
    for (const openDrain of [false, true]) output({ io, openDrain }).close();
    for (const pull of [undefined, "up", "down"]) input({ io, pull }).close();
    deepEqual(
      made.map((digital) => digital.mode),
      [Digital.Output, Digital.OutputOpenDrain, Digital.Input, Digital.InputPullUp, Digital.InputPullDown],
    );
  });

  it("call the methods of a class that overrides the SDK's", () => {
    const board = powerOn();
    class Inverted extends Digital {
      read() {
        return 1 - super.read();
      }
      write(level) {
        super.write(1 - level);
      }
    }
    output({ io: Inverted }).write(1);
    deepEqual([board.pin(4).read(), input({ io: Inverted }).read()], [0, 1]);
  });

  it("turn the host's exceptions into errors", () => {
    powerOn();
    const made = [];
    const led = output({ io: watched(made) });
    const button = input({ io: watched(made) });
    made.forEach((digital) => digital.close());
    equal(led.write(1), BusFailed);
    equal(button.read(), BusFailed);
  });

  it("free their pins on close, and are safe to close twice", () => {
    const board = powerOn();
    const led = output();
    const button = input();
    [led, led, button, button].forEach((pin) => pin.close());
    equal(led.write(1), BusClosed);
    equal(button.read(), BusClosed);
    equal(board.usedPins.length, 0);
  });

  it("say why they cannot open, and hold nothing afterwards", () => {
    const board = powerOn();
    throws(() => output({ pin: 35 }), "cannot open Digital: input only");
    throws(() => output({ initialLevel: 2 }), "initialLevel");
    throws(() => input({ pull: "sideways" }), "pull");
    throws(() => input({ io: undefined }), "device.io.Digital");
    equal(board.usedPins.length, 0);
  });

  allocatesNothing("driving a wire and reading it back", () => {
    const board = powerOn();
    board.pins[35] = board.pin(4);
    const driver = output();
    const reader = input();
    return () => {
      for (let level = 1; level >= 0; level--) {
        equal(driver.write(level), undefined);
        equal(reader.read(), level);
      }
    };
  });
});
