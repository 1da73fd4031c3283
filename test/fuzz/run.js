// Fuzzes each parser with mutations of its seeds. A throw or a hang fails, and prints the input.
//
//   npm run fuzz -- [--runs 20000] [--seed N] [--only NAME]
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { runInNewContext } from "node:vm";
import { findFiles } from "../../tools/files.js";
import { seeded } from "../support/bytes.js";

const MAX_INPUT = 8192;
const BATCH = 50;
const BATCH_DEADLINE_MS = 30000;
const EDGES = [0, 1, 0x7f, 0x80, 0xfe, 0xff];

function mutate(input, seeds, random) {
  const at = random(input.length + 1);
  const before = input.subarray(0, at);
  const other = seeds[random(seeds.length)];
  const piece = other.subarray(random(other.length + 1)).subarray(0, 1 + random(32));
  const mutations = [
    () => [before, [random(256)], input.subarray(at + 1)],
    () => [before, [input[at] ^ (1 << random(8))], input.subarray(at + 1)],
    () => [before, [EDGES[random(EDGES.length)]], input.subarray(at + 1)],
    () => [before, input.subarray(at + 1 + random(8))],
    () => [before, piece, input.subarray(at)],
    () => [before, ...Array(1 + random(40)).fill(piece), input.subarray(at)],
    () => (random(4) ? [input, other] : [before]),
  ];
  const parts = mutations[random(mutations.length)]();
  return new Uint8Array(Buffer.concat(parts.map((part) => Uint8Array.from(part))).subarray(0, MAX_INPUT));
}

/** Returns the input that failed, with its error, or undefined. */
function fuzz({ seeds, run }, runs, random) {
  let input;
  const runBatch = () => {
    for (let i = 0; i < BATCH; i++) {
      input = seeds[random(seeds.length)];
      for (let changes = random(8); changes >= 0; changes--) input = mutate(input, seeds, random);
      run(input.slice());
    }
  };
  try {
    // Only a script's timeout can stop a loop that never yields.
    for (let done = 0; done < runs; done += BATCH)
      runInNewContext("runBatch()", { runBatch }, { timeout: BATCH_DEADLINE_MS });
  } catch (error) {
    return { input, error };
  }
  return undefined;
}

const { values } = parseArgs({
  options: {
    runs: { type: "string", default: "20000" },
    seed: { type: "string" },
    only: { type: "string", default: "" },
  },
});
const runs = Number(values.runs);
const seed = Number(values.seed ?? Date.now() % 1e6);
const targets = findFiles("test/fuzz", /\.fuzz\.js$/).filter((file) =>
  basename(file).startsWith(values.only),
);
if (!(runs > 0) || !Number.isInteger(seed) || !targets.length) {
  console.error("--runs and --seed take whole numbers, and --only the name of a file in test/fuzz");
  process.exit(2);
}

let failed = 0;
for (const file of targets) {
  const failure = fuzz(await import(`./${basename(file)}`), runs, seeded(seed));
  console.log(`${failure ? "FAIL" : "ok  "} ${file}: ${runs} runs, seed ${seed}`);
  if (!failure) continue;
  failed++;
  console.log(`input: ${Buffer.from(failure.input).toString("hex")}\n${failure.error.stack}`);
}
console.log(`fuzz: ${targets.length - failed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
