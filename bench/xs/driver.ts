// Our own driver, on the test host's modelled UART with a wire that takes no time.
import { InterruptUartPort } from "steadyio/interrupt-uart";

declare function native<F>(name: string): F;

const field: (uart: number, name: string, value?: number) => number = native("host_uart_field");
const feed: (
  uart: number,
  input: Uint8Array,
  offset: number,
  length: number,
  chunkSize: number,
  frameLength: number,
) => void = native("host_uart_feed");
const copySent: (uart: number, from: number, buf: Uint8Array) => number = native("host_uart_sent");

const UARTS = 3;
let opened: InterruptUartPort[] | undefined;

/** There are three UARTs, so making one closes the third last. */
export class Driver {
  readonly port: InterruptUartPort;
  private readonly uart: number;
  private taken: number;

  constructor() {
    opened ??= [];
    const uart = (this.uart = opened.length % UARTS);
    opened[opened.length - UARTS]?.close();
    field(uart, "takesNoTime", 1);
    this.taken = field(uart, "sentCount");
    this.port = new InterruptUartPort({ port: uart, receive: uart, transmit: UARTS + uart });
    opened.push(this.port);
  }

  /** Returns a pass that gives `input` to the interrupt in chunks. The line pauses after each frame, which wakes the port. */
  passOf(input: Uint8Array, chunkSize: number, frameLength: number = chunkSize): () => void {
    return () => feed(this.uart, input, 0, input.length, chunkSize, frameLength);
  }

  /** Moves what has been sent since the last call into `buf`, and gives how much. Only the last that fit are kept. */
  takeSent(buf: Uint8Array): number {
    const from = this.taken;
    this.taken = field(this.uart, "sentCount");
    return copySent(this.uart, Math.max(from, this.taken - buf.length), buf);
  }
}
