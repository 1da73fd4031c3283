import { I2C } from "../host.js";

/** Takes the steps of the SDK's `SMBus`: standing buffers for a byte or word, and a new one for each block that it writes. */
export class PlainSmBus {
  readonly #bus: I2C = new I2C();
  readonly #stop: boolean | undefined;
  readonly #three: Uint8Array = new Uint8Array(3);
  readonly #two: Uint8Array = this.#three.subarray(0, 2);
  readonly #one: Uint8Array = this.#three.subarray(0, 1);

  readByte(register: number): number {
    const one = this.#one;
    one[0] = register;
    this.#bus.writeRead(one, one, this.#stop);
    return one[0];
  }

  readWord(register: number, highFirst: boolean): number {
    const two = this.#two;
    this.#one[0] = register;
    this.#bus.writeRead(this.#one, two, this.#stop);
    return highFirst ? (two[0] << 8) | two[1] : (two[1] << 8) | two[0];
  }

  readBlock(register: number, block: Uint8Array): void {
    this.#one[0] = register;
    this.#bus.writeRead(this.#one, block, this.#stop);
  }

  writeByte(register: number, byte: number): void {
    const two = this.#two;
    two[0] = register;
    two[1] = byte;
    this.#bus.write(two);
  }

  writeWord(register: number, word: number, highFirst: boolean): void {
    const three = this.#three;
    three[0] = register;
    three[1] = highFirst ? word >> 8 : word;
    three[2] = highFirst ? word : word >> 8;
    this.#bus.write(three);
  }

  writeBlock(register: number, block: Uint8Array): void {
    if (!ArrayBuffer.isView(block) || block.BYTES_PER_ELEMENT !== 1) throw new TypeError("not bytes");
    const message = new Uint8Array(block.length + 1);
    message[0] = register;
    message.set(block, 1);
    this.#bus.write(message);
  }
}

/** A TMP102 driver on that, as the SDK has one. */
export class PlainTmp102 {
  readonly #bus: PlainSmBus = new PlainSmBus();

  readCelsius(): number {
    const raw = (this.#bus.readWord(0, true) << 16) >> 16;
    return (raw >> (raw & 1 ? 3 : 4)) / 16;
  }
}

/** A 24C02, whose write cycle has ended at the first poll. */
export class PlainEeprom {
  readonly #bus: I2C = new I2C();
  readonly #address: Uint8Array = new Uint8Array(1);

  read(position: number, into: Uint8Array): void {
    this.#address[0] = position;
    this.#bus.writeRead(this.#address, into);
  }

  writePage(position: number, page: Uint8Array): void {
    const message = new Uint8Array(page.length + 1);
    message[0] = this.#address[0] = position;
    message.set(page, 1);
    this.#bus.write(message);
    for (;;)
      try {
        return this.#bus.write(this.#address);
      } catch {
        // It is still writing.
      }
  }
}
