import { ModbusClient, ModbusServer } from "steadyio/modbus";
import { SimClock } from "steadyio/sim";
import { Uart } from "steadyio/uart";

/** The bytes that `hex` gives, and their CRC, worked out bit by bit. */
export function frameOf(hex) {
  const digits = hex.split(" ").join("");
  const frame = new Uint8Array(digits.length / 2 + 2);
  let crc = 0xffff;
  for (let i = 0; i < frame.length - 2; i++) {
    crc ^= frame[i] = parseInt(digits.substr(2 * i, 2), 16);
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0);
  }
  frame[frame.length - 2] = crc & 0xff;
  frame[frame.length - 1] = crc >> 8;
  return frame;
}

export function hexOf(bytes) {
  let text = "";
  for (let i = 0; i < bytes.length; i++) text += (0x100 + bytes[i]).toString(16).slice(1);
  return text;
}

/** `hex` and its CRC, as `sent()` shows them. */
export const sealed = (hex) => hexOf(frameOf(hex));

/** A Uart whose bus is the test. `hear` plays bytes in pieces of `chunk`, and `sent` gives each write since the last call. */
function busRig(chunk) {
  let writes = [];
  const write = (buf, offset, length) => (writes.push(hexOf(buf.subarray(offset, offset + length))), length);
  const rig = { clock: new SimClock(), uart: new Uart({ listen() {}, close() {}, write }), losses: [] };
  rig.onLoss = (error) => rig.losses.push(error.kind);
  rig.sent = () => {
    const text = writes.join();
    writes = [];
    return text;
  };
  rig.hear = (input) => {
    const bytes = typeof input === "string" ? frameOf(input) : input;
    for (let at = 0; at < bytes.length; at += chunk || 256)
      rig.uart.received(bytes, at, Math.min(chunk || 256, bytes.length - at));
    return rig.sent();
  };
  rig.wait = (ms) => (rig.clock.run(ms), rig.sent());
  return rig;
}

/** Server 0x11, which answers at once. Its tables have 200 values each, unless `options` replace them. */
export function serverRig(options = {}) {
  const rig = busRig(options.chunk);
  const tables = {
    coils: new Uint8Array(200),
    discreteInputs: new Uint8Array(200),
    holdingRegisters: new Uint16Array(200),
    inputRegisters: new Uint16Array(200),
  };
  const settings = Object.assign(
    { address: 0x11, pauseMs: 0, baud: 2400, silenceMs: 50, onLoss: rig.onLoss },
    tables,
    options,
  );
  return Object.assign(rig, tables, { server: new ModbusServer(rig.uart, rig.clock, settings) });
}

/** `ends` gets the outcome of each request that is given `done`. */
export function clientRig(options = {}) {
  const rig = busRig(options.chunk);
  const settings = Object.assign({ pauseMs: 0, timeoutMs: 100, retries: 0, onLoss: rig.onLoss }, options);
  rig.client = new ModbusClient(rig.uart, rig.clock, settings);
  rig.ends = [];
  rig.done = (error) => rig.ends.push(error || "ok");
  return rig;
}
