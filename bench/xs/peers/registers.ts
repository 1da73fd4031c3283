import { I2C } from "../host.js";

/** Takes the steps of the SDK's `SMBus`: standing buffers for a word, and a new one for each block that it writes. */
export class WordAndBlock {
  readonly #bus: I2C = new I2C();
  readonly #address: Uint8Array = new Uint8Array(1);
  readonly #word: Uint8Array = new Uint8Array(2);
  readonly #stop: boolean = false;

  readWord(register: number, highFirst: boolean): number {
    const word = this.#word;
    this.#address[0] = register;
    this.#bus.writeRead(this.#address, word, this.#stop);
    return highFirst ? (word[0] << 8) | word[1] : (word[1] << 8) | word[0];
  }

  writeBlock(register: number, block: Uint8Array): void {
    if (!ArrayBuffer.isView(block) || block.BYTES_PER_ELEMENT !== 1) throw new TypeError("not bytes");
    const message = new Uint8Array(block.length + 1);
    message[0] = register;
    message.set(block, 1);
    this.#bus.write(message);
  }
}
