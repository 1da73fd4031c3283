// embedded:io/digital, less its edge callbacks. As in the SDK, it is a bank of one pin.
import { board, checkOpen, FIRST_INPUT_ONLY_PIN, integerOf } from "./board.js";

class DigitalBank {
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
    this.mask = 1 << (pin & 31);
    this.mode = integerOf(options.mode);
    if (![0, 1, 2, 3, 8, 9].includes(this.mode)) throw new RangeError("invalid mode");
    this.isOutput = this.mode >= DigitalBank.Output;
    if (this.isOutput && pin >= FIRST_INPUT_ONLY_PIN) throw new RangeError("input only");
    const floats = !board.pins[pin];
    this.wire = board.pin(pin);
    if (this.isOutput) this.wire.write(Number(options.initialValue) ? 1 : 0);
    else if (floats && this.mode === DigitalBank.InputPullUp) this.wire.write(1);
    board.claim(this.pins);
  }

  read() {
    checkOpen(this.wire);
    if (this.isOutput) throw new Error("can't read output");
    return this.wire.read() ? this.mask : 0;
  }

  write(bits) {
    checkOpen(this.wire);
    if (!this.isOutput) throw new Error("can't write input");
    this.wire.write(bits & this.mask ? 1 : 0);
  }

  close() {
    if (this.wire) board.release(this.pins);
    this.wire = undefined;
  }
}

export default class Digital extends DigitalBank {
  static Rising = 1;
  static Falling = 2;

  read() {
    return super.read() ? 1 : 0;
  }

  write(value) {
    super.write(Number(value) ? ~0 : 0);
  }
}
