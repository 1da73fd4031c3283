export * from "../../../src/kernels/index.js";
