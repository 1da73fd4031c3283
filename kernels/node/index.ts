// Node's kernels: the portable ones, with bulk built-ins where they beat a compiled loop.
export * from "../portable/index.js";
export { copyBytes, findByte } from "./bytes.js";
export { ringWrite } from "./ring.js";
