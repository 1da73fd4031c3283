// Prints what the library costs on both engines.
import { espruinoSizes } from "./espruino/size.js";
import { addedRom, imagesUnavailable } from "./moddable/size.js";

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

function reportModdable(): void {
  const reason = imagesUnavailable();
  if (reason) console.log(`\nModdable skipped: ${reason}`);
  else
    printTable("Moddable (what each app adds to a linked RP2040 image)", [
      ["app", "ROM bytes"],
      ...Object.entries(addedRom()),
    ]);
}

reportEspruino();
reportModdable();
