import { setImmediate as nextTurn } from "node:timers/promises";
import type { Backend } from "./backend.js";
import { loadTrace, saveTrace } from "../trace/file.js";
import { TraceRecorder } from "../trace/recorder.js";
import { TraceReplay } from "../trace/replay.js";

/** Records the calls to `backend`, and saves them to `path` when it is closed. */
export function recording(backend: Backend, path: string): Backend {
  const recorder = new TraceRecorder();
  backend.units.forEach((unit) => recorder.declare(unit));
  return {
    ...backend,
    unrecorded: backend,
    async call(call, waitMs) {
      const record = recorder.begin(call);
      return record(await backend.call(call, waitMs));
    },
    async close() {
      await backend.close();
      saveTrace(path, recorder.trace);
    },
  };
}

/** Answers calls from the trace at `path`. Closing it throws unless the whole trace was played. */
export function replaying(path: string): Backend {
  const trace = loadTrace(path);
  const replay = new TraceReplay(trace);
  let answered = 0;
  return {
    source: "replay",
    name: "replay",
    units: trace.units,
    async call(call) {
      // Operations that overlap took turns as the board's speed had it. So a call that is not due gives way, for as
      // long as others make progress.
      for (let seen = -1; !replay.isDue(call) && seen !== answered; await nextTurn()) seen = answered;
      answered++;
      return replay.answer(call);
    },
    close: async () => replay.finish(),
  };
}
