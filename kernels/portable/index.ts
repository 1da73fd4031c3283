// The portable kernels: the reference for the other sets, and what XS mods run.
export * from "./buses.js";
export * from "./bytes.js";
export * from "./crc.js";
export * from "./frames.js";
export * from "./protocols.js";
export * from "./registers.js";
export * from "./ring.js";
export * from "./storage.js";
export * from "./streams.js";
export * from "./text.js";
export * from "./transfer.js";
