// The UARTs that an `InterruptUartPort` opens in the XS test host: test/xs/host/uart-model.c, on a board's clock.
const powerOnModels = native("host_uart_power_on");
const play = native("host_uart_play");
const playSilence = native("host_uart_play_silence");
const dueAt = native("host_uart_due_at");
const deliver = native("host_uart_deliver");
const copySent = native("host_uart_sent");
const field = native("host_uart_field");

export const FRAMING = 0x100;
export const PARITY = 0x200;
export const BREAK = 0x400;
/** How often the event loop looks at a busy line. Interrupts keep their own time. */
const TURN_MS = 0.25;

class ModelLine {
  constructor(clock, number) {
    this.clock = clock;
    this.number = number;
    /** Gets (buf, offset, length) for bytes that have crossed the wire. */
    this.onTransmit = undefined;
    this.piece = new Uint8Array(64);
    this.passedOn = 0;
    clock.add(this);
  }

  /** How many played bytes the interrupt has yet to take. */
  get pending() {
    return this.get("wireEnd") - this.get("wireAt") + this.get("receivedCount");
  }

  /** What overflowed the hardware's FIFO. */
  get lostBytes() {
    return this.get("overflowed");
  }

  /** A field of the C model. */
  get(name) {
    return field(this.number, name);
  }

  set(name, value) {
    field(this.number, name, value);
  }

  /** Sends the range, behind what is still pending. With `flags`, each byte is damaged so. */
  play(buf, offset = 0, length = buf.length - offset, flags = 0) {
    play(this.number, buf, offset, length, flags);
  }

  playSilence(ms) {
    playSilence(this.number, ms);
  }

  dueAt() {
    if (this.passedOn < this.get("sentCount")) return this.clock.now();
    return Math.ceil(dueAt(this.number) / TURN_MS) * TURN_MS;
  }

  fire() {
    for (let count; (count = copySent(this.number, this.passedOn, this.piece)); this.passedOn += count)
      this.onTransmit?.(this.piece, 0, count);
    deliver(this.number);
  }
}

/** Gives a board that has just been powered on these lines, in place of the SDK's. Returns it. */
export function withInterruptUarts(board) {
  powerOnModels(board.clock);
  board.lines.forEach((line) => board.clock.remove(line));
  board.lines = board.lines.map((_, number) => new ModelLine(board.clock, number));
  return board;
}
