// The example agent on XS, with standard input and output as its link. At the end of the input it prints what it
// has allocated since it started.
import { startSimulatedAgent } from "../hil/simulated-hardware.js";
import { exit, measure, now, outsideHeap, print, readInput, writeOutput } from "./host.js";

globalThis.main = () => {
  let listener;
  const link = { listen: (given) => (listener = given), write: writeOutput, close() {} };
  print("rst:0x1 (POWERON_RESET), boot messages come first");
  const clock = startSimulatedAgent(link, "xs", outsideHeap(0x10000));
  const buf = new Uint8Array(128);
  const allocated = measure(() => {
    for (let last = now(), count; (count = readInput(buf, 0, buf.length, 1000)) >= 0;) {
      const time = now();
      clock.run(time - last);
      last = time;
      listener.received(buf, 0, count);
    }
  });
  print(`allocated ${allocated.slots} slots and ${allocated.chunkBytes} chunk bytes`);
  exit(0);
};
