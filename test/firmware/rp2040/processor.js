// Runs a Moddable image on rp2040js's core, watches it through its symbols, and counts the cycles that do work.
const NS_PER_CYCLE = 8;
/** Entering an interrupt, and leaving it again, which rp2040js does in no time. */
const INTERRUPT_CYCLES = 2 * 15;
const FATAL_FUNCTIONS = ["fxAbort", "panic", "isr_hardfault", "watchdog_reboot"];
const [LR, PC] = [14, 15];

/** An instruction's place in a table that covers the 2 MiB of flash. RAM shares it. */
const slotOf = (address) => (address & 0x1fffff) >> 1;

/** At a function's first instruction, has it return `result` at once. */
export function returnFrom(registers, result) {
  registers[0] = result;
  registers[PC] = registers[LR] & ~1;
}

export class Processor {
  /** If it is set to a Map, it gets the cycles spent at each address. */
  profile;
  #mcu;
  #symbols;
  #hooks = new Map();
  #hooked = new Uint8Array(1 << 20);
  #endNs = 0;
  #lastThrow;
  #idleNs = 0;
  /** The time that this turn of the event loop has taken outside interrupts, and whether it has done anything. */
  #turnNs = 0;
  #turnWorked = true;

  constructor(mcu, symbols) {
    this.#mcu = mcu;
    this.#symbols = symbols;
    const { registers } = mcu.core;
    const ignore = () => {};
    // A Cortex-M0+ faults at an unaligned word, where rp2040js only logs.
    const onMessage = (_, message) => /aligned|invalid memory/.test(message) && this.#crash(message);
    mcu.logger = { debug: ignore, info: ignore, warn: onMessage, error: onMessage };
    mcu.onBreak = () => this.#crash("a breakpoint");
    for (const name of FATAL_FUNCTIONS) this.onCall(name, () => this.#crash(name));
    this.onCall("fxThrowMessage", () => (this.#lastThrow = this.#text(mcu.readUint32(registers[13]))));
    this.onCall("fxBeginHost", () => (this.#turnWorked = true));
    this.onCall("modMessageService", () => this.#beginTurn());
  }

  get cycles() {
    return (this.#mcu.clock.nanos - this.#idleNs - (this.#turnWorked ? 0 : this.#turnNs)) / NS_PER_CYCLE;
  }

  /** Calls `hook` with the registers before the instruction at an address, or at a symbol if the image has it. */
  onCall(place, hook) {
    const address = (typeof place === "string" ? this.#symbols.get(place) : place) & ~1;
    if (!address) return;
    this.#hooked[slotOf(address)] = 1;
    this.#hooks.set(address, [...(this.#hooks.get(address) ?? []), hook]);
  }

  /** Has `body` do the work of a function. It takes the arguments, and gives the milliseconds that they cost. */
  replace(name, body) {
    this.onCall(name, (registers) => {
      this.#mcu.clock.tick(1e6 * body(...registers.subarray(0, 4)));
      returnFrom(registers, 0);
    });
  }

  run(untilMs) {
    const { core, clock } = this.#mcu;
    const { registers } = core;
    const hooked = this.#hooked;
    this.#endNs = untilMs * 1e6;
    while (clock.nanos < this.#endNs) {
      if (core.waiting) {
        this.#sleep(() => !core.waiting);
        continue;
      }
      let cycles = core.interruptsUpdated && core.checkForInterrupts() ? INTERRUPT_CYCLES : 0;
      const address = registers[PC] & ~1;
      if (hooked[slotOf(address)]) this.#hooks.get(address)?.forEach((hook) => hook(registers));
      // A hook may have let time pass. An interrupt that is now due waits, or the hooks would run again after it.
      const pending = core.interruptsUpdated;
      const inThread = !core.IPSR;
      core.interruptsUpdated = false;
      cycles += core.executeInstruction();
      core.interruptsUpdated ||= pending;
      if (inThread) this.#turnNs += cycles * NS_PER_CYCLE;
      this.profile?.set(address, (this.profile.get(address) ?? 0) + cycles);
      clock.tick(cycles * NS_PER_CYCLE);
    }
  }

  /** The function that an address lies in. */
  nameAt(address) {
    let [nearest, start] = ["the boot ROM", 0x4000];
    for (const [name, at] of this.#symbols) if (at <= address && at > start) [nearest, start] = [name, at];
    return nearest;
  }

  /** The SDK's event loop never sleeps. After a turn that did nothing, skip to when the next could do something. */
  #beginTurn() {
    const { core } = this.#mcu;
    const hasMessage = () => this.#mcu.readUint32(this.#symbols.get("gMessageQueue")) !== 0;
    if (!this.#turnWorked) {
      this.#idleNs += this.#turnNs;
      if (!hasMessage()) this.#sleep(() => core.pendingInterrupts & core.enabledInterrupts);
    }
    this.#turnNs = 0;
    this.#turnWorked = hasMessage();
  }

  /** Lets time pass until `isWoken`, the end of the run, or the next millisecond, when a timer may be due. */
  #sleep(isWoken) {
    const { clock } = this.#mcu;
    const startNs = clock.nanos;
    const endNs = Math.min(this.#endNs, 1e6 * (Math.floor(startNs / 1e6) + 1));
    while (clock.nanos < endNs && !isWoken())
      clock.tick(
        Math.max(1, Math.min(endNs - clock.nanos, clock.nextAlarm ? clock.nanosToNextAlarm : Infinity)),
      );
    this.#idleNs += clock.nanos - startNs;
  }

  #text(address) {
    let text = "";
    for (let code; (code = this.#mcu.readUint8(address++)) && text.length < 200;)
      text += String.fromCharCode(code);
    return text;
  }

  #crash(cause) {
    const { registers } = this.#mcu.core;
    const place = `in ${this.nameAt(registers[PC])}, called from ${this.nameAt(registers[LR])}`;
    const thrown = this.#lastThrow ? `; C last threw "${this.#lastThrow}"` : "";
    throw new Error(`the RP2040 crashed: ${cause} ${place}${thrown}`);
  }
}
