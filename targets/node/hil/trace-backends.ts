import type { Backend } from "./backend.js";
import { Queue } from "./queue.js";
import { loadTrace, saveTrace } from "./trace/file.js";
import { TraceRecorder } from "./trace/recorder.js";
import { TraceReplay } from "./trace/replay.js";

/** Records the calls to `backend`, and saves them to `path` when it is closed. */
export function recording(backend: Backend, path: string): Backend {
  const recorder = new TraceRecorder();
  const queue = new Queue();
  backend.units.forEach((unit) => recorder.declare(unit));
  return {
    ...backend,
    // Overlapping calls are recorded in the order in which they began, as a replay will meet them.
    async call(call, waitMs) {
      const record = recorder.begin(call);
      const answer = backend.call(call, waitMs);
      return queue.run(async () => record(await answer));
    },
    async close() {
      await backend.close();
      await queue.run(async () => saveTrace(path, recorder.trace));
    },
  };
}

/** Answers calls from the trace at `path`. Closing it throws unless the whole trace was played. */
export function replaying(path: string): Backend {
  const trace = loadTrace(path);
  const replay = new TraceReplay(trace);
  return {
    source: "replay",
    name: "replay",
    units: trace.units,
    call: async (call) => replay.answer(call),
    close: async () => replay.finish(),
  };
}
