// Our own driver, on the test host's modelled UART with a wire that takes no time.
import { InterruptUartPort } from "steadyio/interrupt-uart";

declare function native<F>(name: string): F;

const powerOn: () => void = native("host_uart_power_on");
const field: (uart: number, name: string, value?: number) => number = native("host_uart_field");
const feed: (uart: number, input: Uint8Array, offset: number, length: number, chunkSize: number) => void =
  native("host_uart_feed");
const copySent: (uart: number, from: number, buf: Uint8Array) => number = native("host_uart_sent");

/** Making one ends the one before. */
export class Driver {
  readonly port: InterruptUartPort;
  private taken: number = 0;

  constructor() {
    powerOn();
    field(1, "takesNoTime", 1);
    this.port = new InterruptUartPort({ port: 1, receive: 16, transmit: 17 });
  }

  /** Returns a pass that gives `input` to the interrupt, which wakes the port for each chunk. */
  passOf(input: Uint8Array, chunkSize: number): () => void {
    return () => feed(1, input, 0, input.length, chunkSize);
  }

  /** Moves what has been sent since the last call into `buf`, and gives how much. Only the last that fit are kept. */
  takeSent(buf: Uint8Array): number {
    const from = this.taken;
    this.taken = field(1, "sentCount");
    return copySent(1, Math.max(from, this.taken - buf.length), buf);
  }
}
