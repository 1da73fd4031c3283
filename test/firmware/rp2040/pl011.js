// The RP2040's UART, an Arm PL011, in place of rp2040js's own, which has no thresholds, timeout, errors or pacing.
import { BasePeripheral } from "rp2040js";
import { BREAK } from "../line.js";

const FIFO_SIZE = 32;
/** How many characters each setting of IFLS stands for. */
const LEVELS = [4, 8, 16, 24, 28];
const TIMEOUT_BITS = 32;

const [DR, RSR, FR, IBRD, FBRD, LCR_H, CR, IFLS, IMSC, RIS, MIS, ICR] = [
  0x00, 0x04, 0x18, 0x24, 0x28, 0x2c, 0x30, 0x34, 0x38, 0x3c, 0x40, 0x44,
];
/** In DR, above line.js's three flags, which are the PL011's own. */
const OVERRUN = 0x800;
const Flag = { CTS: 0x01, BUSY: 0x08, RXFE: 0x10, TXFF: 0x20, RXFF: 0x40, TXFE: 0x80 };
const Format = { BRK: 0x01, PEN: 0x02, EPS: 0x04, STP2: 0x08, FEN: 0x10 };
const Control = { UARTEN: 0x001, TXE: 0x100, RXE: 0x200, RTS: 0x800, RTSEN: 0x4000, CTSEN: 0x8000 };
const Interrupt = { CTS: 0x02, RX: 0x10, TX: 0x20, RT: 0x40, OE: 0x400 };

export class Pl011 extends BasePeripheral {
  /** Characters that the receive FIFO had no room for. */
  overflowed = 0;
  #irq;
  #pins;
  #timeout;
  #characterEnd;
  #registers;
  /** IBRD and FBRD take effect when LCR_H is written. */
  #divisor;
  #received;
  #toSend;
  #shifting;
  /** The next character to enter the FIFO tells of those that did not. */
  #overrun;
  #requesting;
  #clearToSend = true;

  /** `pins` has `transmit(character)`, `setBreak(isLow)`, `setRts(isAsserted)` and `isClearToSend()`. */
  constructor(mcu, irq, pins) {
    super(mcu, "UART");
    this.#irq = irq;
    this.#pins = pins;
    this.#timeout = mcu.clock.createAlarm(() => this.#received.length && this.#raise(Interrupt.RT));
    this.#characterEnd = mcu.clock.createAlarm(() => this.#endCharacter());
    this.reset();
  }

  reset() {
    this.#registers = { [CR]: Control.TXE | Control.RXE, [IFLS]: 0x12 };
    for (const offset of [RSR, IBRD, FBRD, LCR_H, IMSC, RIS]) this.#registers[offset] = 0;
    this.#divisor = 0;
    this.#received = [];
    this.#toSend = [];
    this.#shifting = undefined;
    this.#overrun = false;
    this.#characterEnd.cancel();
    this.#update();
  }

  get format() {
    const bits = this.#registers[LCR_H];
    return {
      baud: this.rp2040.clkPeri / (16 * this.#divisor),
      dataBits: 5 + ((bits >> 5) & 3),
      parity: !(bits & Format.PEN) ? "none" : bits & Format.EPS ? "even" : "odd",
      stopBits: bits & Format.STP2 ? 2 : 1,
    };
  }

  /** Infinite until a baud rate is set. */
  get characterNs() {
    const { dataBits, parity, stopBits } = this.format;
    return (1 + dataBits + (parity === "none" ? 0 : 1) + stopBits) * this.#bitNs || Infinity;
  }

  /** A character's stop bit has arrived. */
  receive(character) {
    if (!this.#isOn(Control.RXE)) return;
    let flags = character & 0x700;
    // The line is low where a break's stop bit should be, so it is a framing error too.
    if (flags & BREAK) flags |= 0x100;
    if (this.#received.length < this.#fifoSize) {
      this.#received.push((character & this.#dataMask) | flags | (this.#overrun ? OVERRUN : 0));
      this.#overrun = false;
    } else {
      this.overflowed++;
      this.#overrun = true;
      flags = OVERRUN;
    }
    this.#registers[RSR] |= flags >> 8;
    this.#timeout.schedule(TIMEOUT_BITS * this.#bitNs);
    this.#raise((flags >> 1) | (this.#received.length >= this.#receiveLevel ? Interrupt.RX : 0));
  }

  /** CTS may have changed. */
  sampleCts() {
    const wasClear = this.#clearToSend;
    this.#clearToSend = this.#pins.isClearToSend();
    if (this.#clearToSend !== wasClear) this.#raise(Interrupt.CTS);
    this.#send();
  }

  /** Starts the next character, if one waits and may go. */
  #send() {
    if (this.#shifting !== undefined || !this.#toSend.length || !this.#isOn(Control.TXE)) return;
    if (this.#registers[CR] & Control.CTSEN && !this.#clearToSend) return;
    this.#shifting = this.#toSend.shift();
    this.#characterEnd.schedule(this.characterNs);
    // Only a fall through the level interrupts. An empty FIFO by itself does not.
    if (this.#toSend.length === this.#transmitLevel) this.#raise(Interrupt.TX);
  }

  readUint32(offset) {
    if (offset === DR) return this.#take();
    if (offset === MIS) return this.#registers[RIS] & this.#registers[IMSC];
    if (offset !== FR) return this.#registers[offset] ?? 0;
    const [received, toSend] = [this.#received.length, this.#toSend.length];
    return (
      (this.#clearToSend ? Flag.CTS : 0) |
      (toSend || this.#shifting !== undefined ? Flag.BUSY : 0) |
      (!received ? Flag.RXFE : received === this.#fifoSize ? Flag.RXFF : 0) |
      (!toSend ? Flag.TXFE : toSend === this.#fifoSize ? Flag.TXFF : 0)
    );
  }

  writeUint32(offset, value) {
    const registers = this.#registers;
    if (offset === DR) {
      if (this.#toSend.length < this.#fifoSize) this.#toSend.push(value & this.#dataMask);
      if (this.#toSend.length > this.#transmitLevel) registers[RIS] &= ~Interrupt.TX;
    } else if (offset === ICR) registers[RIS] &= ~this.rawWriteValue;
    else registers[offset] = offset === RSR ? 0 : value;
    if (offset === LCR_H) {
      this.#divisor = registers[IBRD] + registers[FBRD] / 64;
      this.#pins.setBreak(!!(value & Format.BRK));
    }
    this.#send();
    this.#update();
  }

  get #bitNs() {
    return (1e9 * 16 * this.#divisor) / this.rp2040.clkPeri;
  }

  get #dataMask() {
    return 0xff >> (3 - ((this.#registers[LCR_H] >> 5) & 3));
  }

  get #fifoSize() {
    return this.#registers[LCR_H] & Format.FEN ? FIFO_SIZE : 1;
  }

  get #receiveLevel() {
    return this.#fifoSize > 1 ? LEVELS[(this.#registers[IFLS] >> 3) & 7] : 1;
  }

  get #transmitLevel() {
    return this.#fifoSize > 1 ? LEVELS[this.#registers[IFLS] & 7] : 0;
  }

  #isOn(direction) {
    const both = Control.UARTEN | direction;
    return (this.#registers[CR] & both) === both;
  }

  #take() {
    const character = this.#received.shift() ?? 0;
    if (this.#received.length < this.#receiveLevel) this.#registers[RIS] &= ~Interrupt.RX;
    if (!this.#received.length) this.#registers[RIS] &= ~Interrupt.RT;
    this.#update();
    return character;
  }

  #endCharacter() {
    const character = this.#shifting;
    this.#shifting = undefined;
    this.#pins.transmit(character);
    this.#send();
  }

  #raise(interrupts) {
    this.#registers[RIS] |= interrupts;
    this.#update();
  }

  #update() {
    const { [RIS]: raised, [IMSC]: enabled, [CR]: control } = this.#registers;
    this.rp2040.setInterrupt(this.#irq, !!(raised & enabled));
    const requesting =
      control & Control.RTSEN ? this.#received.length < this.#receiveLevel : !!(control & Control.RTS);
    if (requesting !== this.#requesting) this.#pins.setRts((this.#requesting = requesting));
  }
}
