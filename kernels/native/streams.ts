export { flushQueued, writeQueued } from "../portable/streams.js";
