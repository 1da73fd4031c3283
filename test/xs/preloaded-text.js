// Run preloaded, where no array of the library's can be written. Prints what sinks got, and what that allocated.
import { writeFixed, writeText } from "steadyio";
import { collect, measure, print } from "./host.js";

function sinkOf(first) {
  const heard = new Uint8Array(400);
  return {
    heard,
    length: 0,
    kept: undefined,
    write(buf, offset, length) {
      first?.();
      for (let i = 0; i < length; i++) heard[this.length++] = buf[offset + i];
      this.kept = buf;
      return length;
    },
  };
}

globalThis.main = () => {
  const long = "-".repeat(300);
  const inner = sinkOf();
  const outer = sinkOf(() => writeText(inner, "prefix "));
  const broken = sinkOf(() => broken.missing());
  const first = measure(() => writeFixed(outer, 1.5, 1));
  try {
    writeText(broken, "lost");
  } catch {
    collect();
  }
  const second = measure(() => writeText(outer, long));
  collect();
  const textOf = (sink) => String.fromArrayBuffer(sink.heard.buffer.slice(0, sink.length));
  const kept = outer.kept.subarray(1, 3).length;
  print(JSON.stringify({ outer: textOf(outer), inner: textOf(inner), kept, allocated: [first, second] }));
};
