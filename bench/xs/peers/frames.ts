// The usual way to do each job on Moddable. Each returns the handler for a Serial's `onReadable`.
import type { Results } from "../../case.js";
import type { Handler } from "../receiving.js";
import Timer from "timer";

const MAX_FRAME = 256;

export function lines(results: Results, lineEnd: string): Handler {
  const endLength = lineEnd.length;
  let pending = "";
  return function () {
    const text = pending + String.fromArrayBuffer(this.read());
    let start = 0;
    let end;
    while ((end = text.indexOf(lineEnd, start)) >= 0) {
      const line = text.slice(start, end);
      start = end + endLength;
      results.count++;
      if (results.inspect) results.inspect(line);
    }
    pending = start ? text.slice(start) : text;
  };
}

export function nmea(results: Results, lineEnd: string): Handler {
  const endLength = lineEnd.length;
  let pending = "";
  return function () {
    const text = pending + String.fromArrayBuffer(this.read());
    let start = 0;
    let end;
    while ((end = text.indexOf(lineEnd, start)) >= 0) {
      const body = text.slice(start + 1, end - 3);
      const length = end - start - 4;
      let sum = 0;
      for (let i = 0; i < length; i++) sum ^= body.charCodeAt(i);
      if (sum === parseInt(text.slice(end - 2, end), 16)) {
        results.count++;
        if (results.inspect) results.inspect(body);
      }
      start = end + endLength;
    }
    pending = start ? text.slice(start) : text;
  };
}

/** Gives `onFields` the fields of each sentence of one type. Others get no checksum loop and no `split`. */
export function sentences(lineEnd: string, type: string, onFields: (fields: string[]) => void): Handler {
  const endLength = lineEnd.length;
  let pending = "";
  return function () {
    const text = pending + String.fromArrayBuffer(this.read());
    let start = 0;
    let end;
    while ((end = text.indexOf(lineEnd, start)) >= 0) {
      if (text.startsWith(type, start + 3)) {
        const body = text.slice(start + 1, end - 3);
        const length = end - start - 4;
        let sum = 0;
        for (let i = 0; i < length; i++) sum ^= body.charCodeAt(i);
        if (sum === parseInt(text.slice(end - 2, end), 16)) onFields(body.split(","));
      }
      start = end + endLength;
    }
    pending = start ? text.slice(start) : text;
  };
}

export function degreesOf(field: string, side: string): number {
  const value = parseFloat(field);
  const degrees = Math.floor(value / 100) + (value % 100) / 60;
  return side === "S" || side === "W" ? -degrees : degrees;
}

/** A modem's replies, each awaited with a deadline. */
export function replies(results: Results): Handler {
  const deadline = Timer.repeat(() => undefined, 1000);
  const found = (index: number): void => {
    results.count++;
    if (results.inspect) results.inspect(index);
    Timer.schedule(deadline, 1000);
  };
  let pending = "";
  return function () {
    const text = pending + String.fromArrayBuffer(this.read());
    let start = 0;
    let end;
    while ((end = text.indexOf("\r\n", start)) >= 0) {
      const line = text.slice(start, end);
      start = end + 2;
      if (line === "OK") found(0);
      else if (line === "ERROR") found(1);
      else if (line.startsWith("+CME ERROR:")) found(2);
      else if (line && results.inspect) results.inspect(line);
    }
    pending = start ? text.slice(start) : text;
  };
}

export function slip(results: Results): Handler {
  const chunk = new Uint8Array(128);
  const frame = new Uint8Array(MAX_FRAME);
  let length = 0;
  let escaped = false;
  return function () {
    const count = this.read(chunk);
    for (let i = 0; i < count; i++) {
      const byte = chunk[i];
      if (escaped) {
        frame[length++] = byte === 0xdc ? 0xc0 : 0xdb;
        escaped = false;
      } else if (byte === 0xdb) escaped = true;
      else if (byte !== 0xc0) frame[length++] = byte;
      else if (length) {
        results.count++;
        if (results.inspect) results.inspect(frame, length);
        length = 0;
      }
    }
  };
}

export function cobs(results: Results): Handler {
  const chunk = new Uint8Array(128);
  const frame = new Uint8Array(MAX_FRAME);
  let length = 0;
  let left = 0;
  let code = 0xff;
  return function () {
    const count = this.read(chunk);
    for (let i = 0; i < count; i++) {
      const byte = chunk[i];
      if (!byte) {
        results.count++;
        if (results.inspect) results.inspect(frame, length);
        length = left = 0;
        code = 0xff;
      } else if (left) {
        frame[length++] = byte;
        left--;
      } else {
        if (code !== 0xff) frame[length++] = 0;
        code = byte;
        left = byte - 1;
      }
    }
  };
}

export function crc32(results: Results): Handler {
  const chunk = new Uint8Array(128);
  const table = new Int32Array(256).map((_, entry) => {
    for (let bit = 0; bit < 8; bit++) entry = (entry >>> 1) ^ (entry & 1 ? 0xedb88320 : 0);
    return entry;
  });
  let register = -1;
  return function () {
    const count = this.read(chunk);
    let crc = register;
    for (let i = 0; i < count; i++) crc = table[(crc ^ chunk[i]) & 0xff] ^ (crc >>> 8);
    register = crc;
    results.count++;
    if (results.inspect) results.inspect(~crc >>> 0);
  };
}
