// embedded:io/digital as on an ESP32, less its edge callbacks.
import { board, checkOpen, FIRST_INPUT_ONLY_PIN, integerOf } from "./board.js";

export default class Digital {
  static Input = 0;
  static InputPullUp = 1;
  static InputPullDown = 2;
  static InputPullUpDown = 3;
  static Output = 8;
  static OutputOpenDrain = 9;

  constructor(options) {
    this.wire = undefined;
    const pin = integerOf(options.pin);
    this.pins = board.freePins(options, ["pin"]);
    this.mode = integerOf(options.mode);
    if (![0, 1, 2, 3, 8, 9].includes(this.mode)) throw new RangeError("invalid mode");
    this.isOutput = this.mode >= Digital.Output;
    if (this.isOutput && pin >= FIRST_INPUT_ONLY_PIN) throw new RangeError("input only");
    const floats = !board.pins[pin];
    this.wire = board.pin(pin);
    if (this.isOutput) this.write(options.initialValue);
    else if (floats && this.mode === Digital.InputPullUp) this.wire.write(1);
    board.claim(this.pins);
  }

  read() {
    checkOpen(this.wire);
    if (this.isOutput) throw new Error("can't read output");
    return this.wire.read();
  }

  write(value) {
    checkOpen(this.wire);
    if (!this.isOutput) throw new Error("can't write input");
    this.wire.write(Number(value) ? 1 : 0);
  }

  close() {
    if (this.wire) board.release(this.pins);
    this.wire = undefined;
  }
}
