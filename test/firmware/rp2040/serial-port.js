// One of the RP2040's UARTs, the pins that it can be given, and the sender at the far end of its line.
import { BREAK } from "../line.js";
import { Pl011 } from "./pl011.js";

const FIRST_IRQ = 20;
const UART_FUNCTION = 2;
const FORCED_LOW = 2;
const [TX, RX, CTS, RTS] = [0, 1, 2, 3];
/** Each UART's possible TX pins. Its RX, CTS and RTS follow each. */
const TX_PINS = [
  [0, 12, 16, 28],
  [4, 8, 20, 24],
];
/** The pace of a sender whose UART has not been set up. */
const DEFAULT_CHARACTER_NS = 1e10 / 115200;

export class SerialPort {
  loopsBack = false;
  /** Whether the sender must wait before its next character. */
  isHeld = () => false;
  #mcu;
  #port;
  #wires;
  /** What the sender has yet to finish, as `{ characters, sent, pauseNs }`. */
  #bursts = [];
  #senderBusy = false;
  #senderAlarm;
  #pausing = false;
  #uartBreaks = false;
  #lowSince;
  #rtsLevel;

  /** `wires` is a board's, and its `onPin` is told of RTS. */
  constructor(mcu, port, wires) {
    this.#mcu = mcu;
    this.#port = port;
    this.#wires = wires;
    this.#senderAlarm = mcu.clock.createAlarm(() => this.#endSenderStep());
    this.uart = new Pl011(mcu, FIRST_IRQ + port, {
      transmit: (character) => this.#lowSince === undefined && this.#transmit(character),
      setBreak: (isLow) => {
        this.#uartBreaks = isLow;
        this.pinsChanged();
      },
      setRts: (isAsserted) => {
        this.#rtsLevel = isAsserted ? 0 : 1;
        this.#showRts();
      },
      isClearToSend: () => !this.#pin(CTS)?.inputValue,
    });
  }

  get unsent() {
    return this.#bursts.reduce((sum, { characters, sent }) => sum + characters.length - sent, 0);
  }

  send(characters, pauseMs) {
    if (characters.length) this.#bursts.push({ characters, sent: 0, pauseNs: pauseMs * 1e6 });
    this.#startSenderStep();
  }

  /** A pin's level or function has changed, which can begin or end a break, or let either side go on. */
  pinsChanged() {
    const now = this.#mcu.clock.nanos;
    if (this.#uartBreaks || this.#pin(TX)?.outputOverride === FORCED_LOW) this.#lowSince ??= now;
    else if (this.#lowSince !== undefined) {
      const wasBreak = now - this.#lowSince >= this.uart.characterNs;
      this.#lowSince = undefined;
      this.#transmit(wasBreak ? BREAK : 0xff);
    }
    this.#showRts();
    this.uart.sampleCts();
    this.#startSenderStep();
  }

  #pin(signal) {
    for (const first of TX_PINS[this.#port]) {
      const pin = this.#mcu.gpio[first + signal];
      if (pin?.functionSelect === UART_FUNCTION) return pin;
    }
    return undefined;
  }

  #showRts() {
    const pin = this.#pin(RTS);
    if (pin) this.#wires.onPin(pin.index, this.#rtsLevel);
  }

  #transmit(character) {
    if (!this.#pin(TX)) return;
    this.#wires.onCharacter(this.#port, character);
    if (this.loopsBack) this.#arrive(character);
  }

  #arrive(character) {
    if (this.#pin(RX)) this.uart.receive(character);
  }

  /** A step is a pause or a character. */
  #startSenderStep() {
    const [burst] = this.#bursts;
    if (this.#senderBusy || !burst || (!burst.pauseNs && this.isHeld())) return;
    const { characterNs } = this.uart;
    this.#senderBusy = true;
    this.#pausing = burst.pauseNs > 0;
    this.#senderAlarm.schedule(
      burst.pauseNs || (characterNs < Infinity ? characterNs : DEFAULT_CHARACTER_NS),
    );
    burst.pauseNs = 0;
  }

  #endSenderStep() {
    const [burst] = this.#bursts;
    if (!this.#pausing) this.#arrive(burst.characters[burst.sent++]);
    if (burst.sent === burst.characters.length) this.#bursts.shift();
    this.#senderBusy = false;
    this.#startSenderStep();
  }
}
