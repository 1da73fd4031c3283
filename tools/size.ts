// Prints the code size and RAM of each part on both engines, and fails if Espruino's byte budget is exceeded.
import { BUDGET } from "./espruino/parts.js";
import { espruinoSizes } from "./espruino/size.js";
import { moddableSizes } from "./moddable/size.js";

function printTable(title: string, rows: (string | number | undefined)[][]): void {
  console.log(`\n${title}\n`);
  for (const [name, ...cells] of rows)
    console.log(String(name).padEnd(28) + cells.map((cell) => String(cell ?? "-").padStart(12)).join(""));
}

function reportEspruino(): void {
  const { blockSize, parts } = espruinoSizes();
  const counted = parts.filter(({ name }) => BUDGET.modules.includes(name));
  const bytes = counted.reduce((sum, part) => sum + part.bytes, 0);
  const blocks = blockSize && counted.reduce((sum, part) => sum + (part.blocks ?? 0), 0);
  const ram = blockSize
    ? `blocks of ${blockSize} bytes, loaded from Storage`
    : "set ESPRUINO_BIN to measure RAM";
  printTable(`Espruino (${ram})`, [
    ["module", "bytes", "blocks"],
    ...parts.map((part) => [part.name, part.bytes, part.blocks]),
    ["core + UART + NMEA", bytes, blocks],
    ["their budget", BUDGET.bytes, BUDGET.blocks],
  ]);
  if (bytes <= BUDGET.bytes) return;
  console.error(`${BUDGET.modules.join(" + ")} are ${bytes - BUDGET.bytes} bytes over their budget`);
  process.exitCode = 1;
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
