// The usual way to read each format on Espruino. Each returns the handler for a Serial's `data` event.
import type { Results } from "../case.js";
import { lineEnd, type OnData } from "./host.js";

function degreesOf(field: string, side: string): number {
  const point = field.indexOf(".");
  const degrees = parseInt(field.substr(0, point - 2), 10) + parseFloat(field.substr(point - 2)) / 60;
  return side === "S" || side === "W" ? -degrees : degrees;
}

/** Only GGA sentences get a checksum loop and a `split`. */
export function nmea(results: Results): OnData {
  const beforeLf = lineEnd.length - 1;
  let pending = "";
  const onGga = (line: string): void => {
    const star = line.length - 3;
    let sum = 0;
    for (let i = 1; i < star; i++) sum ^= line.charCodeAt(i);
    if (sum !== parseInt(line.substr(star + 1), 16)) return;
    const fields = line.split(",");
    if (!(parseInt(fields[6], 10) > 0) || !fields[2] || !fields[4]) return;
    const latitude = degreesOf(fields[2], fields[3]);
    const longitude = degreesOf(fields[4], fields[5]);
    results.count++;
    if (results.inspect) results.inspect(latitude + longitude);
  };
  return (data) => {
    pending += data;
    let end;
    while ((end = pending.indexOf("\n")) >= 0) {
      if (pending.substr(3, 3) === "GGA") onGga(pending.substr(0, end - beforeLf));
      pending = pending.substr(end + 1);
    }
  };
}

export function lines(results: Results): OnData {
  const beforeLf = lineEnd.length - 1;
  let pending = "";
  const onLine = (line: string): void => {
    results.count++;
    if (results.inspect) results.inspect(line);
  };
  return (data) => {
    pending += data;
    let end;
    while ((end = pending.indexOf("\n")) >= 0) {
      onLine(pending.substr(0, end - beforeLf));
      pending = pending.substr(end + 1);
    }
  };
}

/** Gives `onFrame` each piece of the stream that lies between two of `delimiter`. */
function split(delimiter: string, onFrame: (encoded: string) => void): OnData {
  let pending = "";
  return (data) => {
    pending += data;
    let end;
    while ((end = pending.indexOf(delimiter)) >= 0) {
      if (end) onFrame(pending.substr(0, end));
      pending = pending.substr(end + 1);
    }
  };
}

export function slip(results: Results): OnData {
  return split("\xc0", (encoded) => {
    const frame = encoded.replace(/\xdb\xdc/g, "\xc0").replace(/\xdb\xdd/g, "\xdb");
    results.count++;
    if (results.inspect) results.inspect(frame);
  });
}

export function cobs(results: Results): OnData {
  return split("\0", (encoded) => {
    let frame = "";
    for (let at = 0; at < encoded.length;) {
      const code = encoded.charCodeAt(at);
      frame += encoded.substr(at + 1, code - 1);
      at += code;
      if (code < 0xff && at < encoded.length) frame += "\0";
    }
    results.count++;
    if (results.inspect) results.inspect(frame);
  });
}

export function ubx(results: Results): OnData {
  let pending = "";
  return (data) => {
    pending += data;
    for (let start; (start = pending.indexOf("\xb5b")) >= 0 && pending.length >= start + 8;) {
      const end = start + 6 + pending.charCodeAt(start + 4) + 256 * pending.charCodeAt(start + 5);
      if (pending.length < end + 2) return;
      let low = 0;
      let high = 0;
      for (let i = start + 2; i < end; i++) high += low += pending.charCodeAt(i);
      const isGood =
        (low & 0xff) === pending.charCodeAt(end) && (high & 0xff) === pending.charCodeAt(end + 1);
      if (isGood) {
        const payload = pending.substring(start + 6, end);
        results.count++;
        if (results.inspect) results.inspect(payload);
      }
      pending = pending.substr(isGood ? end + 2 : start + 1);
    }
  };
}
