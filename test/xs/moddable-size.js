// Loads the script that its argument names, and prints what that added to the heap, as JSON.
import { argument, heapInUse, print, readFile } from "./host.js";

const source = String.fromArrayBuffer(new Uint8Array(readFile(argument(0))).buffer);
const before = heapInUse();
(0, eval)(source);
const after = heapInUse();
print(
  JSON.stringify({ slots: after.slots - before.slots, chunkBytes: after.chunkBytes - before.chunkBytes }),
);
