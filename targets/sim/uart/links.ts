import type { Line } from "../../../src/hal/line-settings.js";
import type { Hardware, Link } from "./hardware.js";
import type { SimUartPort } from "./port.js";
import { BREAK, FRAMING, PARITY, ROUNDING } from "./receiver.js";

/** How far two baud rates may differ: by the stop bit, this has added up to half a bit. */
const TOLERANCE = 0.05;

function parityBit(data: number, line: Line): number {
  let bit = line.parity === "odd" ? 1 : 0;
  for (; data; data >>= 1) bit ^= data & 1;
  return bit;
}

/** What a port with the settings `to` makes of a byte that was sent with `from`, if the line is idle after it. */
function reframe(byte: number, from: Line, to: Line): number {
  const sent = byte & ((1 << from.dataBits) - 1);
  let bits = sent | (-1 << from.dataBits);
  if (from.parity !== "none" && !parityBit(sent, from)) bits ^= 1 << from.dataBits;
  const data = bits & ((1 << to.dataBits) - 1);
  bits >>= to.dataBits;
  if (to.parity === "none") return bits & 1 ? data : FRAMING;
  return !(bits & 2) ? FRAMING : (bits & 1) === parityBit(data, to) ? data : PARITY;
}

function heard(symbol: number, ms: number, sender: Hardware, hearer: Hardware): number {
  if (symbol === BREAK) return ms >= hearer.msPerByte ? BREAK : FRAMING;
  const speed = (sender.msPerByte * hearer.line.bitsPerByte) / (hearer.msPerByte * sender.line.bitsPerByte);
  return Math.abs(speed - 1) > TOLERANCE ? FRAMING : reframe(symbol, sender.line, hearer.line);
}

/** Carries bytes between ports, in the order of their time. */
class Wires implements Link {
  collisions: number = 0;
  private readonly ends: Hardware[] = [];
  private readonly halfDuplex: boolean;
  private readonly echoes: boolean;

  constructor(halfDuplex: boolean, echoes: boolean) {
    this.halfDuplex = halfDuplex;
    this.echoes = echoes;
  }

  /** @allocates */
  attach(port: SimUartPort): void {
    const hardware = port && port.hardware;
    if (!hardware) throw new Error("only a SimUartPort can be joined");
    if (hardware.link) throw new Error("the port is on a cable or bus already");
    if (this.ends.length && this.ends[0].clock !== hardware.clock)
      throw new Error("ports that are joined must share a clock");
    if (this.halfDuplex && hardware.hasFlowControl)
      throw new Error("an RS-485 bus cannot honour flowControl");
    hardware.advance();
    hardware.link = this;
    this.ends.push(hardware);
  }

  clears(sender: Hardware): boolean {
    const other = this.ends[this.ends[0] === sender ? this.ends.length - 1 : 0];
    return !other.hasFlowControl || other.receiver.room > 0;
  }

  advance(now: number): void {
    for (;;) {
      let first: Hardware | undefined;
      let firstEnd = Infinity;
      for (let i = 0; i < this.ends.length; i++) {
        const end = this.ends[i].transmitter.nextEnd(this.ends[i].msPerByte);
        if (end >= firstEnd) continue;
        first = this.ends[i];
        firstEnd = end;
      }
      if (!first || firstEnd > now + ROUNDING * first.msPerByte) return;
      this.carry(first, firstEnd);
    }
  }

  private carry(sender: Hardware, end: number): void {
    const transmitter = sender.transmitter;
    const start = transmitter.since;
    const margin = ROUNDING * sender.msPerByte;
    const collides = this.halfDuplex && this.isDriven(sender, start + margin, end - margin);
    const symbol = transmitter.shift(sender.msPerByte);
    if (collides) this.collisions++;
    for (let i = 0; i < this.ends.length; i++) {
      const hearer = this.ends[i];
      if (hearer.closed || (hearer === sender && (!this.echoes || hearer.line.dropEcho))) continue;
      hearer.receiver.accept(collides ? FRAMING : heard(symbol, end - start, sender, hearer), start, end);
      if (!transmitter.busy) hearer.receiver.urgent = true;
    }
    transmitter.restart(end, sender.clearToSend);
  }

  /** Whether any port but `sender` sends between the two times. */
  private isDriven(sender: Hardware, start: number, end: number): boolean {
    for (let i = 0; i < this.ends.length; i++) {
      const other = this.ends[i].transmitter;
      if (this.ends[i] !== sender && (other.lastEnd > start || (other.busy && other.since < end)))
        return true;
    }
    return false;
  }
}

/** Joins two ports, each one's output and RTS to the other's input and CTS. The same port twice is a loopback. */
export class SimCable {
  constructor(a: SimUartPort, b: SimUartPort) {
    const wires = new Wires(false, a === b);
    wires.attach(a);
    if (a !== b) wires.attach(b);
  }
}

/** How to set up a `SimRs485Bus`. */
export interface SimRs485BusOptions {
  /** Whether a port hears itself, as through a transceiver whose receiver is always on. False by default. */
  readonly echo?: boolean;
}

/** One pair of wires that any number of ports share. Bytes that overlap in time arrive as framing errors. */
export class SimRs485Bus {
  private readonly wires: Wires;

  constructor(ports: readonly SimUartPort[] = [], options: SimRs485BusOptions = {}) {
    this.wires = new Wires(true, !!options.echo);
    for (let i = 0; i < ports.length; i++) this.attach(ports[i]);
  }

  /** How many bytes were sent while another port was sending. */
  get collisions(): number {
    return this.wires.collisions;
  }

  /** Adds a port. @allocates */
  attach(port: SimUartPort): void {
    this.wires.attach(port);
  }
}
