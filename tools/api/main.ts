// Compares the built package's public surface with the reports in test/api. --update accepts additions, never a break.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../files.js";
import { brokenDeclarations } from "./declaration-breaks.js";
import { makeReports, SCRATCH } from "./reports.js";
import { brokenUsages } from "./usage-breaks.js";

const BREAKS: Record<string, (accepted: string, current: string) => string[]> = {
  "declarations.txt": (accepted, current) => brokenDeclarations(accepted, current, ["node"]),
  "declarations-espruino.txt": (accepted, current) => brokenDeclarations(accepted, current, ["espruino"]),
  "commands-and-files.txt": brokenUsages,
};

const changed = Object.entries(makeReports())
  .map(([name, current]) => ({ name, current, accepted: readFileSync(join(root, "test/api", name), "utf8") }))
  .filter(({ current, accepted }) => current !== accepted);
const breaks = changed.flatMap(({ name, current, accepted }) => BREAKS[name](accepted, current));
const accepts = process.argv.includes("--update") && !breaks.length;
for (const { name, current } of changed)
  writeFileSync(join(accepts ? join(root, "test/api") : SCRATCH, name), current);

if (!changed.length) console.log("The public API matches test/api.");
else if (accepts) console.log("The additions are now in test/api.");
else {
  for (const line of breaks) console.error(`break: ${line}`);
  for (const { name } of changed) console.error(`diff test/api/${name} build/api/${name}`);
  console.error(
    breaks.length
      ? "A released program could stop working. Undo the breaks."
      : 'These are additions. Accept them with "npm run api -- --update".',
  );
  process.exitCode = 1;
}
