import { checkInteger } from "../../src/io/check.js";
import type { Trace, TraceEvent } from "./trace.js";
import { Waveform } from "./waveform.js";

/** How to draw a trace. */
export interface VcdOptions {
  /** The rate at which serial ports are drawn, up to 250000. 115200 by default. */
  readonly baud?: number;
}

// All in microseconds.
const I2C_HALF_PERIOD = 5;
const SPI_HALF_PERIOD = 1;
const GAP = 10;

/** Each byte makes some 25 lines of VCD, and the result must fit in a string. */
const MAX_BYTES = 512 * 1024;
const NO_BYTES = new Uint8Array(0);

function drawI2c(wave: Waveform, { unit, op, address = 0, send, received, error }: TraceEvent): void {
  const scl = wave.wire(`${unit}.scl`, 1);
  const sda = wave.wire(`${unit}.sda`, 1);
  /** One clock pulse. Data that changes while the clock is high makes a start or a stop. */
  const pulse = (level: number, changesTo: number = level): void => {
    scl(0);
    wave.time += 1;
    sda(level);
    wave.time += I2C_HALF_PERIOD - 1;
    scl(1);
    wave.time += I2C_HALF_PERIOD;
    sda(changesTo);
    if (changesTo !== level) wave.time += I2C_HALF_PERIOD;
  };
  const byte = (value: number, acknowledged: boolean): void => {
    for (let bit = 7; bit >= 0; bit--) pulse((value >> bit) & 1);
    pulse(acknowledged ? 0 : 1);
  };

  sda(0);
  wave.time += I2C_HALF_PERIOD;
  byte((address << 1) | (op === "i2c.read" ? 1 : 0), !error);
  if (!error) send?.forEach((value) => byte(value, true));
  if (send && received) {
    pulse(1, 0);
    byte((address << 1) | 1, true);
  }
  received?.forEach((value, index) => byte(value, index < received.length - 1));
  pulse(0, 1);
}

function drawSpi(wave: Waveform, { unit, op, send = NO_BYTES, received = NO_BYTES }: TraceEvent): void {
  const select = wave.wire(`${unit}.cs`, 1);
  const clock = wave.wire(`${unit}.sck`, 0);
  const mosi = wave.wire(`${unit}.mosi`, 1);
  const miso = wave.wire(`${unit}.miso`, 1);
  const receivedFrom = op === "spi.transfer" ? 0 : send.length;
  select(0);
  wave.time += SPI_HALF_PERIOD;
  for (let index = 0; index < receivedFrom + received.length; index++)
    for (let bit = 7; bit >= 0; bit--) {
      mosi(((send[index] ?? 0xff) >> bit) & 1);
      miso(((received[index - receivedFrom] ?? 0xff) >> bit) & 1);
      wave.time += SPI_HALF_PERIOD;
      clock(1);
      wave.time += SPI_HALF_PERIOD;
      clock(0);
    }
  wave.time += SPI_HALF_PERIOD;
  select(1);
}

function drawUart(wave: Waveform, { unit, send, result, received }: TraceEvent, baud: number): void {
  const tx = wave.wire(`${unit}.tx`, 1);
  const rx = wave.wire(`${unit}.rx`, 1);
  for (const value of send?.subarray(0, result) ?? received ?? NO_BYTES)
    // A low start bit, the data from its lowest bit, and a high stop bit.
    for (let bits = (value << 1) | 0x200; bits; bits >>= 1) {
      (send ? tx : rx)(bits & 1);
      wave.time += 1e6 / baud;
    }
}

function drawPulse(wave: Waveform, name: string): void {
  const wire = wave.wire(name, 0);
  wire(1);
  wave.time += GAP;
  wire(0);
}

function draw(wave: Waveform, event: TraceEvent, baud: number): void {
  const [type, action] = event.op.split(".");
  if (event.error) {
    if (type === "i2c" && event.error.kind === "NoAcknowledge") drawI2c(wave, event);
    else if (event.error.kind !== "WouldBlock") drawPulse(wave, `${event.unit}.error`);
  } else if (type === "i2c") drawI2c(wave, event);
  else if (type === "spi") drawSpi(wave, event);
  else if (type === "uart") drawUart(wave, event, baud);
  else if (type === "pin") wave.wire(event.unit, 0)(event.level ?? event.result ?? 0);
  else drawPulse(wave, `${event.unit}.${action}`);
}

/**
 * Draws a trace as a value change dump, for PulseView or sigrok-cli. The bytes are the recorded ones, but the
 * edges are made up: I2C is drawn at 100 kHz, and SPI in mode 0 at 500 kHz. Throws above 512 KiB of traffic.
 */
export function traceToVcd(trace: Trace, options: VcdOptions = {}): string {
  const baud = options.baud ?? 115200;
  checkInteger("baud", baud, 1, 250000);
  const bytes = trace.events
    .filter((event) => !event.op.startsWith("flash."))
    .reduce((sum, event) => sum + (event.send?.length ?? 0) + (event.received?.length ?? 0), 0);
  if (bytes > MAX_BYTES)
    throw new Error(`the trace has ${bytes} bytes of traffic, and a VCD takes ${MAX_BYTES}`);
  const wave = new Waveform();
  for (const event of trace.events) {
    wave.time = Math.ceil(Math.max(wave.time + GAP, event.time * 1000));
    draw(wave, event, baud);
  }
  return wave.toString();
}
