import type { Command } from "commander";
import { hexOf } from "../../hardware-test/client/text.js";
import { MAX_VALUE_LENGTH } from "../../src/flash/stores/settings.js";
import { unwrap } from "../../src/index.js";
import { addDumpCommand, type DumpOptions, readDumped } from "./dump.js";
import { findSettings } from "./find-store.js";

async function dump(image: string | undefined, options: DumpOptions): Promise<void> {
  const { address, bytes } = await readDumped(image, options);
  const { settings, damaged } = findSettings(bytes, address) ?? {};
  const value = new Uint8Array(MAX_VALUE_LENGTH);
  let count = 0;
  for (
    let key = settings?.nextKey();
    settings && typeof key === "number";
    key = settings.nextKey(key), count++
  ) {
    const length = unwrap(settings.get(key, value));
    const hex = hexOf(value.subarray(0, length));
    console.log(options.format === "json" ? JSON.stringify({ key, length, hex }) : `${key} ${hex}`);
  }
  if (damaged)
    throw new Error("a stored change is damaged: a setting may be older than it should be, or missing");
  if (!count) console.error("There are no settings.");
}

export function addSettingsCommands(program: Command): void {
  const parent = program.command("settings").description("work with FlashSettings");
  addDumpCommand(parent, "print each key and its value").action(dump);
}
