// Prints the code size and RAM of each part on both engines.
import { espruinoSizes } from "./espruino/size.js";
import { moddableSizes } from "./moddable/size.js";

function printTable(title: string, rows: (string | number | undefined)[][]): void {
  console.log(`\n${title}\n`);
  for (const [name, ...cells] of rows)
    console.log(String(name).padEnd(28) + cells.map((cell) => String(cell ?? "-").padStart(12)).join(""));
}

function reportEspruino(): void {
  const { blockSize, parts } = espruinoSizes();
  const ram = blockSize
    ? `blocks of ${blockSize} bytes, loaded from Storage`
    : "set ESPRUINO_BIN to measure RAM";
  printTable(`Espruino (${ram})`, [
    ["module", "bytes", "blocks"],
    ...parts.map((part) => [part.name, part.bytes, part.blocks]),
  ]);
}

async function reportModdable(): Promise<void> {
  const sizes = await moddableSizes();
  printTable(`XS (${sizes[0].method}). Each part is on top of the core.`, [
    ["part", "code bytes", "RAM bytes"],
    ...sizes.map(({ part, codeBytes, ramBytes }) => [part, codeBytes, ramBytes]),
  ]);
}

reportEspruino();
await reportModdable();
