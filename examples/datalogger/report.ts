import { EndOfStream, unwrap } from "steadyio";
import { FlashLog, FlashLogReader, type NorFlash } from "steadyio/flash";
import { FixRecord, RECORD_SIZE } from "./record.js";
import type { Recorder } from "./recorder.js";

/** The outcome of a run. `stored` and `last` come from the flash, and `dropped` counts lost bytes. */
export interface Report {
  readonly sentences: number;
  readonly fixes: number;
  readonly stored: number;
  readonly dropped: number;
  readonly last: { readonly lat: number; readonly lon: number } | null;
}

/** Mounts the log anew and reads all of it. The flash must be idle. Any error is thrown. @allocates */
export function readReport(recorder: Recorder, flash: NorFlash): Report {
  const log = new FlashLog(flash);
  unwrap(log.mount());
  const reader = new FlashLogReader(log, { maxLength: RECORD_SIZE });
  const fix = new FixRecord();
  let stored = 0;
  for (let result = reader.next(); result !== EndOfStream; result = reader.next()) {
    if (unwrap(result) !== RECORD_SIZE) throw new Error("the log holds a record that is not a fix");
    fix.bytes.set(reader.frame);
    stored++;
  }
  return {
    sentences: recorder.sentences,
    fixes: recorder.fixes,
    stored,
    dropped: recorder.dropped,
    last: stored ? { lat: fix.latitude, lon: fix.longitude } : null,
  };
}
