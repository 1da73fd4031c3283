// The portable kernels. Code imports them as "#kernels", which each build points at its engine's fastest set.
export * from "./bytes.js";
export * from "./crc.js";
export * from "./ring.js";
