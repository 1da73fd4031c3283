export { MAX_EXACT } from "../../kernels/portable/check.js";
