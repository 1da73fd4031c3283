// What the docs' samples expect of an engine.
import { print } from "./host.js";

const show = (value) => (Array.isArray(value) ? `[${value}]` : String(value));
globalThis.console = { log: (...values) => print(values.map(show).join(" ")) };
