import { bytesOf } from "../../support/bytes.js";

/** A capture of the sentences with these bodies. */
export function captureOf(bodies, lineEnd = "\r\n") {
  let text = "";
  bodies.forEach((body) => {
    let sum = 0;
    for (let i = 0; i < body.length; i++) sum ^= body.charCodeAt(i);
    text += "$" + body + "*" + (0x100 + sum).toString(16).slice(1) + lineEnd;
  });
  return bytesOf(text);
}

/** `count` of the shortest sentences that have a fix, back to back: the hardest input for the logger. */
export function densestCapture(count) {
  const one = captureOf(["GPGGA,,1,N,1,E,1"], "");
  const capture = new Uint8Array(count * one.length);
  for (let i = 0; i < count; i++) capture.set(one, i * one.length);
  return capture;
}
