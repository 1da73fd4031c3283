// Prints what the library costs on both engines, and fails if Espruino's GPS app is over its budget.
import { BUDGET, bundledGpsApp, gpsAppFromStorage } from "./espruino/gps-app.js";
import { espruinoSizes } from "./espruino/size.js";
import { stm32Unavailable } from "./espruino/stm32.js";
import { addedRom, imagesUnavailable } from "./moddable/size.js";

function printTable(title: string, rows: (string | number | undefined)[][]): void {
  console.log(`\n${title}\n`);
  for (const [name, ...cells] of rows)
    console.log(String(name).padEnd(28) + cells.map((cell) => String(cell ?? "-").padStart(12)).join(""));
}

async function reportGpsApp(): Promise<void> {
  const reason = stm32Unavailable();
  const rows = Object.entries({ bundled: await bundledGpsApp(), "from Storage": gpsAppFromStorage() }).map(
    ([name, app]) => [name, app.bytes, reason ? undefined : app.blocks()] as const,
  );
  printTable(`Espruino's GPS app, running (${reason ?? "blocks of 13 bytes, as on a Puck.js"})`, [
    ["", "bytes", "blocks"],
    ...rows.map((row) => [...row]),
    ["budget, bundled", BUDGET.bytes, BUDGET.blocks],
  ]);
  const [, bytes, blocks = 0] = rows[0];
  if (bytes <= BUDGET.bytes && blocks <= BUDGET.blocks) return;
  console.error("the bundled GPS app is over its budget");
  process.exitCode = 1;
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

await reportGpsApp();
reportEspruino();
reportModdable();
