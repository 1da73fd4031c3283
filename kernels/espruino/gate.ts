// A gate is the `data` handler of a port whose reader is subscribed. It keeps what arrives as a string, and runs
// nothing else until a frame may be whole. While it is engaged, the `Uart`'s ring stays empty. For anything unusual it
// lets go, and text takes the ordinary path until `passOn` finds the way clear again.
import { MORE, type Ring } from "../contract.js";
import type { FrameDeliverer } from "../portable/next-frame.js";
import { ringWrite } from "./ring.js";
import { bytesOf } from "./view.js";

export interface Gate {
  takeData(text: string): void;
  /** Lets go. Within a handler, what follows the frame goes to the port's `unread`; otherwise the reader keeps it, unless it `isTorn`. */
  release(isTorn?: boolean): void;
}

/** What a gate needs of `EspruinoUartPort`. */
export interface GatedPort {
  gate: Gate | undefined;
  /** Text that a gate gave back. It comes before whatever arrives next. */
  unread: string;
  /** Not 0 while the port drops what arrives. */
  readonly turnsToSkip: number;
  /** Makes the gate, or without one `receive`, the `data` handler. */
  attach(): void;
  /** The ordinary path. */
  receive(text: string): void;
  shareFlags(flags: string[]): void;
}

export interface GatedReader extends FrameDeliverer<unknown> {
  readonly lender: { readonly port?: Partial<GatedPort>; readonly receiveRing?: Ring; onReadable?: unknown };
}

/** The reader's port, if it can take a gate and has none. */
export function portFor(reader: GatedReader): GatedPort | undefined {
  const port = reader.lender.port;
  return port && port.shareFlags && !port.gate ? (port as GatedPort) : undefined;
}

/** Puts a gate, which must not be engaged yet, in front of the reader. */
export function install(reader: GatedReader, port: GatedPort, gate: Gate): void {
  const ring = reader.ring;
  // A handler may read on from the `Uart`, whose methods all begin by asking for the ring.
  const get = (): Ring => {
    gate.release();
    const text = port.unread;
    if (text && !port.turnsToSkip) port.unread = text.substr(ringWrite(ring, bytesOf(text), 0, text.length));
    return ring;
  };
  Object.defineProperties(reader.lender, { receiveRing: { get } });
  port.gate = gate;
  port.attach();
}

/** Sends text along the ordinary path. Returns whether the gate may engage. */
export function passOn(reader: GatedReader, port: GatedPort, gate: Gate, text: string): boolean {
  reader.delivering = false;
  port.receive(text);
  return port.gate === gate && !port.turnsToSkip && !reader.lender.onReadable;
}

export function closeGate(subscribed: object): void {
  const { lender, onFrame } = subscribed as GatedReader;
  const port = lender.port;
  if (!onFrame || !port || !port.gate) return;
  Object.defineProperties(lender, { receiveRing: { value: lender.receiveRing } });
  port.gate = undefined;
  port.attach!();
}

/** It asks the source for the ring, so that a gate gives back what it holds. */
export function nextFrame<E>(this: FrameDeliverer<E> & Pick<GatedReader, "lender">): number | E {
  const ring = this.lender.receiveRing || this.ring;
  const result = this.scanner(this, ring);
  if (result >= 0) return result;
  return result === MORE && !ring.length && this.ring.whenEmpty === this.waiting
    ? this.waiting
    : this.resume(result);
}
