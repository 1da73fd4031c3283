// A modem driver as it is usually written on Moddable: strings, a table of prefixes and a timer.
import Timer from "timer";
import type { Conversation } from "../conversation.js";
import type { Serial } from "../host.js";

type Open = Parameters<Conversation["peer"]>[0];
type OnLine = (fields: string[]) => void;

export interface Job {
  readonly prefix?: string;
  readonly onLine?: OnLine;
  readonly payload?: Uint8Array;
  onDone(error?: string): void;
}

/** It refuses what would need an escape, because a regular expression would cost more than all the rest. */
export function quoted(text: string): string {
  if (text.includes('"') || text.includes("\\") || text.includes("\r")) throw new Error("unsafe text");
  return `"${text}"`;
}

/** For modems that send only text. */
export class TextModem {
  private readonly serial: Serial;
  private readonly timer: Timer;
  private readonly unsolicited: Record<string, OnLine>;
  private pending = "";
  private job: Job | undefined;

  constructor(open: Open, unsolicited: Record<string, OnLine>) {
    this.unsolicited = unsolicited;
    this.serial = open({ onReadable: () => this.receive() });
    this.timer = Timer.repeat(() => this.finish("timeout"), 1000);
  }

  send(command: string, job: Job): void {
    if (this.job) throw new Error("busy");
    this.job = job;
    Timer.schedule(this.timer, 1000, 1000);
    this.serial.write(ArrayBuffer.fromString(`${command}\r`));
  }

  private receive(): void {
    const text = this.pending + String.fromArrayBuffer(this.serial.read());
    let start = 0;
    for (let end; (end = text.indexOf("\r\n", start)) >= 0; start = end + 2)
      if (end > start) this.take(text.slice(start, end));
    this.pending = start ? text.slice(start) : text;
    if (this.job?.payload && this.pending === "> ") {
      this.pending = "";
      this.serial.write(this.job.payload);
    }
  }

  private take(line: string): void {
    if (line === "OK" || line === "SEND OK") return this.finish();
    if (line === "ERROR" || line.startsWith("+CME ERROR:")) return this.finish(line);
    const colon = line.indexOf(":");
    const name = line.slice(0, colon);
    const onLine = name === this.job?.prefix ? this.job.onLine : this.unsolicited[name];
    if (onLine) onLine(line.slice(colon + 2).split(","));
  }

  private finish(error?: string): void {
    const job = this.job;
    this.job = undefined;
    Timer.schedule(this.timer);
    job?.onDone(error);
  }
}

/** For `+IPD,length:` and its bytes, which a string cannot hold. */
export function receiveData(open: Open, onData: (data: Uint8Array, length: number) => void): void {
  const chunk = new Uint8Array(128);
  const data = new Uint8Array(512);
  let line = "";
  let filled = 0;
  let remaining = 0;
  open({
    onReadable() {
      const count = this.read(chunk);
      for (let at = 0; at < count;) {
        if (remaining) {
          const part = Math.min(remaining, count - at);
          data.set(chunk.subarray(at, (at += part)), filled);
          filled += part;
          if (!(remaining -= part)) onData(data, filled);
          continue;
        }
        const byte = chunk[at++];
        if (byte === 0x3a && line.startsWith("+IPD,")) {
          remaining = parseInt(line.slice(5));
          filled = 0;
          line = "";
        } else line = byte === 0x0a ? "" : line + String.fromCharCode(byte);
      }
    },
  });
}
