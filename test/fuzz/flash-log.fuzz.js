import { EndOfStream, unwrap } from "steadyio";
import { FlashLog, FlashLogReader } from "steadyio/flash";
import { SimNorFlash } from "steadyio/sim";
import { append, appendRecords, finish, mounted, record } from "../flash/support.js";
import { ok } from "../support/assert.js";

const OPTIONS = { whenFull: "overwrite" };
const blankFlash = () => new SimNorFlash({ size: 1024, eraseSize: 256 });

export const seeds = [3, 20, 60].map((count) => {
  const flash = blankFlash();
  const log = mounted(flash, OPTIONS);
  appendRecords(log, 0, count - 2);
  if (count === 20) unwrap(log.consume(log.endPosition));
  appendRecords(log, count - 2, count);
  return flash.storage;
});

export function run(input) {
  const flash = blankFlash();
  flash.storage.set(input.subarray(0, flash.size));
  const log = new FlashLog(flash, OPTIONS);
  if (log.mount()) unwrap(log.startFormat() || finish(log));
  const reader = new FlashLogReader(log);
  for (let calls = 0; reader.next() !== EndOfStream; calls++) ok(calls < 200, "the log ends");
  log.consume(reader.position);
  if (typeof append(log, record(1)) !== "number") return;
  // Whatever the flash held, a record that was acknowledged is the last one read.
  let last;
  for (let result = reader.next(); result !== EndOfStream; result = reader.next()) last = result;
  ok(last === record(1).length, "the new record is read");
}
