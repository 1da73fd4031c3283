// A command line as it is usually written on Moddable. It takes no quotes, and gives no reasons.
import type { Conversation } from "../conversation.js";
import type { Serial } from "../host.js";

export const ROWS = 50;
const MAX_LINE = 80;
const HISTORY = 4;
const FIFO_SIZE = 128;

type Print = (text: string) => void;

function commandsFor(print: Print, end: string): (line: string) => void {
  const table: Partial<Record<string, (word: string) => boolean>> = {
    "set rate"(word) {
      const hz = Number(word);
      if (!Number.isInteger(hz) || hz < 1 || hz > 9600) return false;
      print(`rate=${hz}${end}`);
      return true;
    },
    led(word) {
      const state = word === "on" ? 1 : word === "off" ? 0 : -1;
      if (state >= 0) print(`led=${state}${end}`);
      return state >= 0;
    },
    "set name"(word) {
      if (!word || word.length > 16) return false;
      print(`name=${word}${end}`);
      return true;
    },
    dump() {
      for (let row = 0; row < ROWS; row++) print(`${row}: 21,${1000 + row}${end}`);
      return true;
    },
  };
  return (line) => {
    const words = line.trim().split(" ");
    const short = table[words[0]];
    const command = short ?? table[`${words[0]} ${words[1]}`];
    if (!command || !command(words[short ? 1 : 2])) print(`error${end}`);
  };
}

/** A write that does not fit throws, so it keeps count, and here has the FIFO emptied at no cost in waiting. */
function printerOn(open: Parameters<Conversation["peer"]>[0], onReadable: (this: Serial) => void): Print {
  let room = FIFO_SIZE;
  const serial = open({ onReadable, onWritable: () => void (room = FIFO_SIZE) });
  return (text) => {
    const bytes = ArrayBuffer.fromString(text);
    if (bytes.byteLength > room) serial.empty();
    room -= bytes.byteLength;
    serial.write(bytes);
  };
}

export const script: Conversation["peer"] = (open) => {
  let pending = "";
  const print = printerOn(open, function () {
    pending += String.fromArrayBuffer(this.read());
    for (let end; (end = pending.indexOf("\n")) >= 0; pending = pending.slice(end + 1))
      run(pending.slice(0, end));
  });
  const run = commandsFor(print, "\n");
};

export const terminal: Conversation["peer"] = (open) => {
  const chunk = new Uint8Array(FIFO_SIZE);
  const history: string[] = [];
  let line = "";
  let age = 0;
  let escape = 0;
  let shown = "> ";
  const print = printerOn(open, function () {
    const count = this.read(chunk);
    for (let i = 0; i < count; i++) {
      const byte = chunk[i];
      if (escape) {
        escape = escape === 1 || byte < 0x40 ? 2 : 0;
        if (byte === 0x41 && age < history.length) shown += `\r\x1b[K> ${(line = history[age++])}`;
      } else if (byte >= 0x20 && byte < 0x7f) {
        if (line.length === MAX_LINE) continue;
        const character = String.fromCharCode(byte);
        line += character;
        shown += character;
      } else if (byte === 0x0d) {
        if (line && line !== history[0] && history.unshift(line) > HISTORY) history.pop();
        shown += "\r\n";
        run(line);
        shown += "> ";
        line = "";
        age = 0;
      } else if (byte === 0x1b) escape = 1;
      else if ((byte === 0x08 || byte === 0x7f) && line) {
        line = line.slice(0, -1);
        shown += "\b \b";
      }
    }
    if (shown) print(shown);
    shown = "";
  });
  const run = commandsFor((text) => void (shown += text), "\r\n");
};
