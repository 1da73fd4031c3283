// XS's kernels, in C. Their types, and what each must do, are those of the portable ones.
// The XS compiler turns a call of `native` with a literal name into the C function of that name.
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
