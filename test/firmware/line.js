// The far end of one of a board's UARTs.

/** Flags above a character's byte. A break is a character of its own, whose byte is 0. */
export const FRAMING_ERROR = 0x100;
export const PARITY_ERROR = 0x200;
export const BREAK = 0x400;

export class Line {
  /** What the firmware has sent, and when each character ended. */
  characters = [];
  times = [];
  /** The same bytes as Latin-1, from the last `take` on. */
  text = "";
  #board;

  constructor(board, port) {
    this.#board = board;
    this.port = port;
  }

  /** How the firmware has set the UART. */
  get format() {
    return this.#board.machine.format(this.port);
  }

  /** How long a character takes in that format. */
  get characterMs() {
    const { baud, dataBits, parity, stopBits } = this.format;
    return (1000 * (1 + dataBits + (parity === "none" ? 0 : 1) + stopBits)) / baud;
  }

  /** Characters that are yet to arrive. */
  get unsent() {
    return this.#board.machine.unsent(this.port);
  }

  /** Characters that the UART's own FIFO had no room for. */
  get overflowed() {
    return this.#board.machine.overflowed(this.port);
  }

  /** Queues a text or characters, to arrive back to back after `pauseMs` of silence. */
  send(data, pauseMs = 0) {
    const characters = Uint16Array.from(typeof data === "string" ? Buffer.from(data, "latin1") : data);
    this.#board.machine.send(this.port, characters, pauseMs);
  }

  /** Runs the board until all that was queued has arrived, and `settleMs` more. */
  finish(settleMs = 50) {
    this.#board.runUntil(() => !this.unsent, 10000 + this.unsent * this.characterMs, 5);
    this.#board.run(settleMs);
  }

  /** Runs the board until `text` matches, removes it to the match's end, and returns the match. */
  take(pattern, limitMs) {
    const match = this.#board.runUntil(() => pattern.exec(this.text), limitMs);
    this.text = this.text.slice(match.index + match[0].length);
    return match;
  }

  record(character) {
    this.characters.push(character);
    this.times.push(this.#board.now);
    this.text += String.fromCharCode(character & 0xff);
  }
}

/** The same bytes each time, with no short period. */
export function noise(length) {
  let state = 1;
  return Uint8Array.from({ length }, () => (state = (state * 48271) % 0x7fffffff) >> 8);
}

export const letters = (length) =>
  Array.from({ length }, (_, i) => String.fromCharCode(97 + (i % 26))).join("");
