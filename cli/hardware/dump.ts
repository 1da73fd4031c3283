// What `log dump` and `settings dump` share.
import { type Command, Option } from "commander";
import { readImage } from "./files.js";
import { addFlashOptions, type FlashOptions, readPart, withFlash } from "./flash.js";
import { parseLength, parseSize } from "./numbers.js";

export interface DumpOptions extends FlashOptions {
  readonly format: "hex" | "json";
}

/** Adds a `dump` command with the options that say where to look and how to print. */
export function addDumpCommand(parent: Command, description: string): Command {
  return addFlashOptions(parent.command("dump [image]"))
    .description(`${description}, from a board or an image file`)
    .addOption(
      new Option("--format <format>", "how to print each line").choices(["hex", "json"]).default("hex"),
    )
    .option("-a, --address <n>", "where to start looking", parseSize)
    .option("-l, --length <n>", "how far to look", parseLength);
}

/** Reads the part of the image, or else of the board's flash, that the options name. */
export async function readDumped(
  file: string | undefined,
  options: DumpOptions,
): Promise<{ address: number; bytes: Uint8Array }> {
  if (file === undefined) {
    if (!options.port && !process.env.STEADYIO_PORT)
      throw new Error("name an image file, or a board with --port");
    return withFlash(options, (flash) => readPart(flash, options));
  }
  if (options.port) throw new Error("give an image or --port, not both");
  const { address = 0, length } = options;
  const image = readImage(file);
  if (address + (length ?? 1) > image.length)
    throw new Error(`the range lies outside the image, which has ${image.length} bytes`);
  return { address, bytes: image.subarray(address, length && address + length) };
}
