// Binary packets the usual way: a state machine in a loop over the bytes.
import Timer from "timer";
import type { Results } from "../../case.js";
import type { Handler } from "../receiving.js";

const MAX_PAYLOAD = 256;

export function ubx(results: Results): Handler {
  const chunk = new Uint8Array(128);
  const payload = new Uint8Array(MAX_PAYLOAD);
  let [step, length, filled, a, b] = [0, 0, 0, 0, 0];
  return function () {
    const count = this.read(chunk);
    for (let i = 0; i < count; i++) {
      const byte = chunk[i];
      if (step === 6) {
        b += a += payload[filled] = byte;
        if (++filled === length) step = 7;
      } else if (step === 0) step = byte === 0xb5 ? 1 : 0;
      else if (step === 1) {
        step = byte === 0x62 ? 2 : 0;
        a = b = filled = 0;
      } else if (step < 6) {
        b += a += byte;
        if (step === 4) length = byte;
        else if (step === 5) length |= byte << 8;
        step = step < 5 ? step + 1 : length > MAX_PAYLOAD ? 0 : length ? 6 : 7;
      } else if (step === 7) step = byte === (a & 0xff) ? 8 : 0;
      else {
        step = 0;
        if (byte !== (b & 0xff)) continue;
        results.count++;
        if (results.inspect) results.inspect(payload, length);
      }
    }
  };
}

/** An SDS011's ten bytes: AA C0, six of data, their sum, and AB. */
export function sds011(results: Results): Handler {
  const chunk = new Uint8Array(128);
  const payload = new Uint8Array(6);
  let at = 0;
  let sum = 0;
  return function () {
    const count = this.read(chunk);
    for (let i = 0; i < count; i++) {
      const byte = chunk[i];
      if (at >= 2 && at < 8) sum += payload[at++ - 2] = byte;
      else if (byte !== (at === 0 ? 0xaa : at === 1 ? 0xc0 : at === 8 ? sum & 0xff : 0xab)) at = sum = 0;
      else if (++at === 10) {
        at = sum = 0;
        results.count++;
        if (results.inspect) results.inspect(payload, 6);
      }
    }
  };
}

/** NMEA, UBX and RTCM 3. Each frame is gathered whole, then checked. */
export function mixed(results: Results): Handler {
  const chunk = new Uint8Array(128);
  const frame = new Uint8Array(MAX_PAYLOAD + 8);
  const table = new Int32Array(256).map((_, entry) => {
    entry <<= 16;
    for (let bit = 0; bit < 8; bit++) entry = (entry << 1) ^ (entry & 0x800000 ? 0x1864cfb : 0);
    return entry;
  });
  const digit = (byte: number): number => (byte > 0x39 ? byte - 0x37 : byte - 0x30);
  let [lead, filled, size] = [0, 0, 0];
  const check = (): void => {
    const from = lead === 0xd3 ? 3 : lead === 0xb5 ? 6 : 1;
    const end = filled - (lead === 0xb5 ? 2 : 3);
    let a = 0;
    let b = 0;
    if (lead === 0xd3)
      for (let i = 0; i < filled; i++) a = ((a << 8) & 0xffffff) ^ table[(a >> 16) ^ frame[i]];
    else if (lead === 0xb5) {
      for (let i = 2; i < end; i++) b += a += frame[i];
      a = ((a ^ frame[end]) | (b ^ frame[end + 1])) & 0xff;
    } else {
      for (let i = 1; i < end; i++) a ^= frame[i];
      a ^= (digit(frame[end + 1]) << 4) | digit(frame[end + 2]);
    }
    if (a) return;
    results.count++;
    if (results.inspect) results.inspect(frame.subarray(from, end));
  };
  return function () {
    const count = this.read(chunk);
    for (let i = 0; i < count; i++) {
      const byte = chunk[i];
      if (!filled) {
        if (byte !== 0x24 && byte !== 0xb5 && byte !== 0xd3) continue;
        lead = byte;
        size = 0;
      }
      frame[filled++] = byte;
      if (size) {
        if (filled < size) continue;
        check();
        filled = 0;
      } else if (lead === 0x24) size = byte === 0x2a ? filled + 2 : 0;
      else if (lead === 0xd3) size = filled === 3 ? (((frame[1] & 3) << 8) | byte) + 6 : 0;
      else if (filled === 6) size = (frame[4] | (byte << 8)) + 8;
    }
  };
}

/** Frames that end in silence. Each chunk puts off a timer, whose callback is the second result. */
export function silence(results: Results, timer: Timer): [Handler, () => void] {
  const frame = new Uint8Array(MAX_PAYLOAD);
  let length = 0;
  return [
    function () {
      length += this.read(frame.subarray(length));
      Timer.schedule(timer, 2);
    },
    () => {
      results.count++;
      if (results.inspect) results.inspect(frame, length);
      length = 0;
    },
  ];
}
