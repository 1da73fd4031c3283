export type { ConformanceCheck, ConformanceOptions, Fixture } from "./conformance.js";
export { FaultyStream, type FaultyStreamOptions } from "./faulty-stream.js";
export { NeverReadyStream } from "./never-ready-stream.js";
export { NullStream } from "./null-stream.js";
export { readConformance, type ReadFixture } from "./read-conformance.js";
export { ScriptedStream, type StreamScript } from "./scripted-stream.js";
export { writeConformance, type WriteFixture } from "./write-conformance.js";
