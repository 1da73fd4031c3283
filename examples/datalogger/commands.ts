import { type IoError, isError, WouldBlock, writeHex, writeInteger, writeText } from "steadyio";
import type { Command, CommandOutput } from "steadyio/console";
import { LogNotMounted, type NorFlash } from "steadyio/flash";
import type { I2cBus } from "steadyio/hal";
import { scan } from "steadyio/i2c";
import { writeCsvRow } from "./csv.js";
import { DumpCommand } from "./dump-command.js";
import type { Recorder, RecorderParts } from "./recorder.js";

/** A whole scan would block for 10 ms, so each step probes a few of the addresses. */
const FIRST_ADDRESS = 0x08;
const LAST_ADDRESS = 0x77;
const PROBES_PER_STEP = 8;

function writeCount(out: CommandOutput, before: string, count: number, after: string): void {
  writeText(out, before);
  writeInteger(out, count);
  writeText(out, after);
}

function writeError(out: CommandOutput, label: string, error: IoError | undefined): void {
  if (!error) return;
  writeText(out, label);
  writeText(out, error.message);
  writeText(out, "\n");
}

function status(recorder: Recorder, out: CommandOutput, step: number): IoError | undefined {
  if (step === 0) {
    writeCount(out, "sentences  ", recorder.sentences, "");
    writeCount(out, " good, ", recorder.badSentences, " bad\n");
    writeCount(out, "fixes      ", recorder.fixes, "");
    writeCount(out, " seen, ", recorder.stored, "");
    writeCount(out, " stored, ", recorder.waiting, "");
    writeCount(out, " waiting, ", recorder.refused, " refused\n");
    writeCount(out, "dropped    ", recorder.dropped, "");
    writeCount(out, " bytes in ", recorder.gaps, " gaps\n");
    if (recorder.fixes) {
      writeText(out, "latest     ");
      writeCsvRow(out, recorder.latest);
    }
  } else if (step === 1) writeError(out, "flash      ", recorder.flashError);
  else if (step === 2) writeError(out, "sensor     ", recorder.sensorError);
  else writeError(out, "gps        ", recorder.gpsError);
  const more = step === 0 ? recorder.flashError || recorder.sensorError || recorder.gpsError : step < 3;
  return more ? WouldBlock : undefined;
}

/** Clearing takes one erase, so no fix is lost to it. Only flash that holds something else is erased whole. */
function erase(recorder: Recorder, out: CommandOutput, step: number): IoError | undefined {
  const log = recorder.log;
  if (step === 0) {
    const refusal = log.startClear();
    const error = refusal === LogNotMounted ? log.startFormat() : refusal;
    if (error) return error;
    recorder.flashError = undefined;
  }
  // The recorder polls the log too, and may be the one to see it fail.
  const error = recorder.flashError || log.poll();
  if (!error) writeText(out, "erased\n");
  return error;
}

function identify(flash: NorFlash & { readonly jedecId?: number }, out: CommandOutput): void {
  if (flash.jedecId === undefined) writeText(out, "no JEDEC ID");
  else {
    writeText(out, "JEDEC ID ");
    writeHex(out, flash.jedecId, 6);
  }
  writeCount(out, ", ", flash.size, " bytes");
  writeCount(out, " in blocks of ", flash.eraseSize, "\n");
}

class ScanCommand implements Command {
  readonly name: string = "i2c scan";
  readonly help: string = "list the I2C addresses that answer";
  private readonly bus: I2cBus;
  private readonly found: Uint8Array = new Uint8Array(PROBES_PER_STEP);
  private total: number = 0;

  constructor(bus: I2cBus) {
    this.bus = bus;
  }

  run(_args: unknown, out: CommandOutput, step: number): IoError | undefined {
    const first = FIRST_ADDRESS + step * PROBES_PER_STEP;
    if (step === 0) this.total = 0;
    if (first > LAST_ADDRESS) {
      writeCount(out, "", this.total, this.total === 1 ? " device\n" : " devices\n");
      return undefined;
    }
    const count = scan(this.bus, this.found, first, first + PROBES_PER_STEP - 1);
    if (isError(count)) return count;
    for (let i = 0; i < count; i++) {
      writeText(out, "0x");
      writeHex(out, this.found[i], 2);
      writeText(out, "\n");
    }
    this.total += count;
    return WouldBlock;
  }
}

/** The logger's command table. @allocates */
export function loggerCommands(recorder: Recorder, parts: RecorderParts): Command[] {
  return [
    {
      name: "status",
      help: "show the counts since the start, and any fault",
      run: (_args, out, step) => status(recorder, out, step),
    },
    new DumpCommand(recorder.log),
    { name: "erase", help: "drop all stored fixes", run: (_args, out, step) => erase(recorder, out, step) },
    new ScanCommand(parts.i2c),
    {
      name: "flash id",
      help: "show the flash's ID and size",
      run: (_args, out) => identify(parts.flash, out),
    },
  ];
}
