import { HilAgent } from "steadyio/hil";
import { seeded } from "../support/bytes.js";

/** A board at the far end of a bad wire. It can lose power at any byte, while its peripherals keep their state. */
export class FaultyBoard {
  counts = { dropped: 0, corrupted: 0, duplicated: 0, delayed: 0, replayed: 0, resets: 0 };
  /** One byte in this many meets each fault, and one chunk in a twentieth as many. 0 turns them off. */
  faultEvery = 0;
  /** One byte in this many, in either direction, resets the board. 0 turns that off. */
  resetEvery = 0;
  #history = [];

  constructor({ input, output }, options, seed) {
    this.output = output;
    this.options = options;
    this.random = seeded(seed);
    input.on("data", (chunk) => this.#receive(chunk));
    this.#boot();
  }

  /** Restarts the agent. Nothing more that the old one writes gets out. */
  reset() {
    this.counts.resets++;
    this.output.write("\r\nrst:0xf (BROWNOUT_RST)\r\n");
    this.#boot();
  }

  #chance(every) {
    return every > 0 && this.random(every) === 0;
  }

  #fault(name, every) {
    const happens = this.#chance(every);
    if (happens) this.counts[name]++;
    return happens;
  }

  #boot() {
    const port = (this.port = {
      listen: (listener) => (port.listener = listener),
      write: (buf, offset, length) => {
        const cut = this.#cutIn(length);
        if (this.port === port)
          this.#carry(buf.slice(offset, offset + cut), (bytes) => this.output.write(bytes));
        if (this.port === port && cut < length) this.reset();
        return length;
      },
      close() {},
    });
    new HilAgent(port, { ...this.options, bootId: this.random(2 ** 30) });
  }

  /** How many of `length` bytes pass before the power fails. */
  #cutIn(length) {
    for (let i = 0; i < length; i++) if (this.#chance(this.resetEvery)) return i;
    return length;
  }

  #receive(chunk) {
    const deliver = (bytes) => {
      const cut = this.#cutIn(bytes.length);
      this.port.listener.received(bytes, 0, cut);
      if (cut === bytes.length) return;
      this.reset();
      this.port.listener.received(bytes, cut, bytes.length - cut);
    };
    this.#carry(chunk, deliver);
    // No wire does this, but it is the hardest test: recent requests arrive again, in order, also after a reset.
    this.#history = [...this.#history.slice(-15), chunk];
    if (this.#fault("replayed", this.faultEvery / 10)) this.#history.forEach(deliver);
  }

  #carry(chunk, deliver) {
    const bytes = [];
    for (const byte of chunk) {
      if (this.#fault("dropped", this.faultEvery)) continue;
      bytes.push(this.#fault("corrupted", this.faultEvery) ? byte ^ (1 + this.random(255)) : byte);
      if (this.#fault("duplicated", this.faultEvery)) bytes.push(byte);
    }
    const carried = Uint8Array.from(bytes);
    if (this.#fault("delayed", this.faultEvery / 20)) return void setTimeout(deliver, 15, carried);
    deliver(carried);
    if (this.#fault("duplicated", this.faultEvery / 20)) deliver(carried);
  }
}
