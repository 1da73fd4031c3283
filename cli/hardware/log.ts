import type { Command } from "commander";
import { type FlashLog, FlashLogReader } from "../../src/flash/index.js";
import { unwrap } from "../../src/index.js";
import { hexOf } from "../../hardware-test/client/text.js";
import { addDumpCommand, type DumpOptions, readDumped } from "./dump.js";
import { findLog } from "./find-store.js";

interface Options extends DumpOptions {
  readonly unconsumed?: boolean;
}

/** Prints each record. Gives how many there were, and at how many places some were damaged. */
function printRecords(log: FlashLog, { format, unconsumed }: Options): { records: number; damaged: number } {
  const reader = new FlashLogReader(log, { maxLength: 0xffff });
  if (!unconsumed) unwrap(reader.seek(log.startPosition));
  let records = 0;
  let damaged = 0;
  for (;;) {
    const length = reader.next();
    if (typeof length === "number") {
      const hex = hexOf(reader.frame.subarray(0, length));
      console.log(format === "json" ? JSON.stringify({ index: records, length, hex }) : hex);
      records++;
    } else if (length.kind === "EndOfStream") return { records, damaged };
    else if (length.kind === "InvalidData") {
      console.error(`Skipped damage after ${records} records.`);
      damaged++;
    } else unwrap(length);
  }
}

async function dump(image: string | undefined, options: Options): Promise<void> {
  const { address, bytes } = await readDumped(image, options);
  const log = findLog(bytes, address);
  const { records, damaged } = log ? printRecords(log, options) : { records: 0, damaged: 0 };
  if (log?.badSectors) console.error(`The log has passed over ${log.badSectors} bad sectors.`);
  if (damaged) throw new Error(`the log is damaged: ${records} intact records were printed`);
  if (!records) console.error("The log has no records.");
}

export function addLogCommands(program: Command): void {
  const parent = program.command("log").description("work with a FlashLog");
  addDumpCommand(parent, "print a log's records, oldest first")
    .option("--unconsumed", "leave out the records that are marked as consumed")
    .action(dump);
}
