import assert from "node:assert/strict";
import { consoleRig } from "../console/rig.js";
import { bytesOf } from "../support/bytes.js";

export const seeds = [
  'help\r\nhelp led\necho \'a b\' "c\\"d" \xc3\xa9\xf0\x9f\x98\x80\rint -0x1F\nled level .25\nled mode on\n',
  "l\t\tm\toff\r\x1b[A\x1b[D\x1b[D\x7f\x1b[3~\x1b[H\x1bOF\x1b[B\x15count 99\r\x03\xef\xbb\xbf# note\n",
].map(bytesOf);

/* eslint-disable no-control-regex -- control bytes are the subject */
const OWN_CONTROLS = /\r\n|\r\x1b\[K|\x1b\[\d+D|\x08 \x08/g;

/** Whatever came before, the console has sent only text and its own controls, and still answers. */
export function run(input) {
  for (const isTerminal of [false, true]) {
    const { type } = consoleRig({ isTerminal, maxLength: 40, receiveBuffer: input.length + 16, baud: 1e7 });
    const shown = Buffer.from(type(input), "latin1");
    const text = new TextDecoder("utf-8", { fatal: true }).decode(shown);
    assert.doesNotMatch(text.replace(isTerminal ? OWN_CONTROLS : /\n/g, ""), /\p{Cc}/u);
    assert.doesNotMatch(text, /^error: (output is missing|index must|not a range)/m);
    assert.match(type("\x03\x03int 7\n"), /(^|\n)7\r?\n(> )?$/);
  }
}
