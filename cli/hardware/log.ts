import { type Command, Option } from "commander";
import { type FlashLog, FlashLogReader } from "../../src/flash/index.js";
import { unwrap } from "../../src/index.js";
import { hexOf } from "../../hardware-test/client/text.js";
import { readImage } from "./files.js";
import { findLog } from "./find-log.js";
import { addFlashOptions, type FlashOptions, readPart, withFlash } from "./flash.js";
import { parseLength, parseSize } from "./numbers.js";

interface Options extends FlashOptions {
  readonly format: "hex" | "json";
  readonly unconsumed?: boolean;
}

function partOfImage(file: string, { address = 0, length }: Options): { address: number; bytes: Uint8Array } {
  const image = readImage(file);
  if (address + (length ?? 1) > image.length)
    throw new Error(`the range lies outside the image, which has ${image.length} bytes`);
  return { address, bytes: image.subarray(address, length && address + length) };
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
  if (image !== undefined && options.port) throw new Error("give an image or --port, not both");
  if (image === undefined && !options.port && !process.env.STEADYIO_PORT)
    throw new Error("name an image file, or a board with --port");
  const { address, bytes } =
    image === undefined
      ? await withFlash(options, (flash) => readPart(flash, options))
      : partOfImage(image, options);
  const log = findLog(bytes, address);
  const { records, damaged } = log ? printRecords(log, options) : { records: 0, damaged: 0 };
  if (damaged) throw new Error(`the log is damaged: ${records} intact records were printed`);
  if (!records) console.error("The log has no records.");
}

export function addLogCommands(program: Command): void {
  const parent = program.command("log").description("work with a FlashLog");
  addFlashOptions(parent.command("dump [image]"))
    .description("print a log's records, oldest first, from a board or an image file")
    .addOption(
      new Option("--format <format>", "how to print each line").choices(["hex", "json"]).default("hex"),
    )
    .option("-a, --address <n>", "where to start looking", parseSize)
    .option("-l, --length <n>", "how far to look", parseLength)
    .option("--unconsumed", "leave out the records that are marked as consumed")
    .action(dump);
}
