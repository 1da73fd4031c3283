export { hoistStrings } from "../../devtools/xs/hoist-strings.js";
