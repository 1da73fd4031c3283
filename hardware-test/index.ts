/**
 * Tests on a PC that drive a board or the simulator: the client, mocha hooks, the self-test, traces and the agent.
 * @packageDocumentation
 */
export * from "../src/hil/index.js";
export type { Bytes } from "./client/arguments.js";
export type { Board, LinkStats } from "./client/board.js";
export type { TraceAnswer, TraceCall, TraceOperation } from "./client/call.js";
export { connect, type ConnectOptions } from "./client/connect.js";
export { HilError, type HilOutcome } from "./client/error.js";
export { useBoard } from "./client/mocha.js";
export type { RemoteFlash, RemoteFlashOptions } from "./client/remote-flash.js";
export type { RemoteI2c } from "./client/remote-i2c.js";
export type { RemotePin } from "./client/remote-pin.js";
export type { RemoteSpi } from "./client/remote-spi.js";
export type { LinePattern } from "./client/lines.js";
export type { RemoteUart, RemoteUartOptions, SendLineOptions } from "./client/remote-uart.js";
export type { SelfTestGroup, SelfTestOptions, SelfTestResult } from "./selftest/check.js";
export { selfTest } from "./selftest/run.js";
export type { Simulation } from "./client/simulator.js";
export { standardSimulation, type StandardSimulationOptions } from "./client/standard-simulation.js";
export { formatTrace, loadTrace, saveTrace } from "./trace/file.js";
export { TraceMismatch } from "./trace/mismatch.js";
export { parseTrace } from "./trace/parse.js";
export { TraceRecorder, type TraceRecorderOptions } from "./trace/recorder.js";
export { TraceReplay } from "./trace/replay.js";
export { type Trace, TRACE_VERSION, type TraceEvent } from "./trace/trace.js";
export { traceToVcd, type VcdOptions } from "./trace/vcd.js";
export type { FlashInfo, I2cInfo, PinInfo, PortInfo, UnitInfo } from "./client/unit-info.js";
