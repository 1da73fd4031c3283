// The services of the XS test host, for scripts that run on it.

/** print(text) writes a line. */
export const print = native("measure_print");
/** argument(index) gives an argument after the script's name, or undefined. */
export const argument = native("host_argument");
/** now() gives real time, in milliseconds. */
export const now = native("host_now");
/** exit(status) */
export const exit = native("host_exit");
/** collect() runs the collector. */
export const collect = native("host_collect");
/** collections() gives how often the collector has run since the first call. */
export const collections = native("host_collections");
/** measure(action) runs it with the collector off, and gives the { slots, chunkBytes } that it allocated. */
export const measure = native("measure_allocation");
/** heapInUse() collects, and gives the live { slots, chunkBytes }. */
export const heapInUse = native("host_heap_in_use");
/** readInput(buf, offset, length, timeoutMs) reads standard input: a count, 0 on timeout, -1 at its end. */
export const readInput = native("host_read_input");
/** writeOutput(buf, offset, length) writes standard output, and gives a count. */
export const writeOutput = native("host_write_output");

const outsideBuffer = native("host_outside_buffer");
const mapFile = native("host_map_file");

/** Zeroed bytes outside the XS heap, for what a board keeps in other chips. */
export function outsideHeap(size) {
  return new Uint8Array(outsideBuffer(size));
}

/** A file's bytes: read-only, and outside the XS heap. */
export function readFile(path) {
  return new Uint8Array(mapFile(path));
}
