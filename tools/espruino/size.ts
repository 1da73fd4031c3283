import { installInStorage, type Modules, shippedModules } from "./dist.js";
import { espruinoUnavailable, runEspruino, sourceCommand } from "./script.js";

export interface EspruinoSizes {
  /** The bytes in a variable block. Without an interpreter it is unknown, and so are `blocks`. */
  readonly blockSize?: number;
  readonly parts: { name: string; bytes: number; blocks?: number }[];
}

/** Loads the modules from Storage one by one, and returns the block size and the blocks that each took. */
function measureBlocks(modules: Modules): { blockSize: number; blocks: Record<string, number> } {
  const names = Object.keys(modules);
  const { data, source } = installInStorage(modules);
  const load = (name: string): string => `require("${name}");`;
  const probe = (name: string): string =>
    `Modules.removeAllCached();${(modules[name]?.requires ?? []).map(load).join("")}` +
    `var before=process.memory().usage;${load(name)}print(process.memory().usage-before);`;
  // The first probe makes the variable.
  const lines = ["print(process.memory().blocksize);", probe("Storage"), ...names.map(probe)];
  const output = runEspruino(sourceCommand(source + lines.join("\n"), { data }));
  const [blockSize, , ...blocks] = output.trim().split("\n").map(Number);
  return { blockSize, blocks: Object.fromEntries(names.map((name, index) => [name, blocks[index]])) };
}

/** The size of each shipped module, and the RAM that loading it takes on top of those that it requires. */
export function espruinoSizes(): EspruinoSizes {
  const modules = shippedModules();
  const measured = espruinoUnavailable() ? undefined : measureBlocks(modules);
  const parts = Object.entries(modules).map(([name, { code }]) => ({
    name,
    bytes: Buffer.byteLength(code),
    blocks: measured?.blocks[name],
  }));
  return { blockSize: measured?.blockSize, parts };
}
