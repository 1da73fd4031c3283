import { defineError, EndOfStream, type IoError, WouldBlock, writeText } from "steadyio";
import type { Arguments, Command, CommandOutput, Parameter } from "steadyio/console";
import { type FlashLog, FlashLogReader, LogDamaged, LogOverrun, LogRecordTooLong } from "steadyio/flash";
import { CSV_HEADER, writeCsvRow } from "./csv.js";
import { FixRecord, RECORD_SIZE } from "./record.js";

const NotAFix = defineError("InvalidData", "records that are not fixes were skipped");

/** Prints the log as CSV, one row a step, while logging goes on. */
export class DumpCommand implements Command {
  readonly name: string = "dump";
  readonly help: string = "print the stored fixes as CSV, oldest first";
  readonly parameters: readonly Parameter[] = [{ name: "count", type: "integer", min: 1, optional: true }];
  private readonly log: FlashLog;
  private readonly reader: FlashLogReader;
  private readonly fix: FixRecord;
  /** Fixes that arrive during a dump are left for the next, so that it always ends. */
  private end: number = 0;
  private left: number = 0;
  /** Reported after the last row, to keep the CSV whole. */
  private skipped: IoError | undefined = undefined;

  constructor(log: FlashLog) {
    this.log = log;
    this.reader = new FlashLogReader(log, { maxLength: RECORD_SIZE });
    this.fix = new FixRecord(this.reader.frame);
  }

  run(args: Arguments, out: CommandOutput, step: number): IoError | undefined {
    if (step === 0) {
      this.reader.rewind();
      this.end = this.log.endPosition;
      this.left = args.count ? args.value(0) : Infinity;
      this.skipped = undefined;
      writeText(out, CSV_HEADER);
    }
    const result = this.left ? this.reader.next() : EndOfStream;
    if (result === EndOfStream || this.reader.position > this.end) {
      return result === LogOverrun || result === LogDamaged ? result : this.skipped;
    }
    if (result === RECORD_SIZE) {
      writeCsvRow(out, this.fix);
      this.left--;
    } else if (typeof result === "number" || result === LogRecordTooLong) this.skipped = NotAFix;
    else if (result === LogDamaged || result === LogOverrun) this.skipped = result;
    else return result;
    return WouldBlock;
  }
}
