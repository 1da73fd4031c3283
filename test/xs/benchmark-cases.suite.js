// The benchmark proves only what its cases call. This fails if they leave out an export that is not known to be cold.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { makeInputs } from "../../bench/inputs.js";
import { findFiles, root } from "../../tools/files.js";
import { xsCommand } from "../../tools/xs/script.js";
import { synchronousExports } from "../support/exports.js";
import { needsXsHost } from "../support/xs.js";
import { COLD } from "./cold-exports.js";

const FOLDER = "build/benchmark-cases";
const PLAN = { only: "", chunkSize: 64, passes: 1, rounds: 0 };
const NO_TIME = "bench/xs/still-time.ts";

function write(name, content) {
  writeFileSync(join(root, FOLDER, name), content);
  return `${FOLDER}/${name}`;
}

/** For each entry point, a module with the same exports, each of which prints its name when it is first called. */
function watchedEntries(wanted) {
  const files = [...new Set(wanted.map(([file]) => file))];
  const moduleOf = (file, index) => {
    const lines = wanted
      .filter(([owner]) => owner === file)
      .map(([, name]) =>
        name.includes(".")
          ? `watchMember(entry, "${name}");`
          : `export const ${name} = watched("${name}", entry.${name});`,
      );
    const head = [
      `export * from "../../${file}";`,
      `import * as entry from "../../${file}";`,
      'import { watched, watchMember } from "../../test/xs/watch.js";',
    ];
    return [
      file.replace("src", "steadyio").replace("/index.ts", ""),
      write(`entry${index}.js`, [...head, ...lines].join("\n")),
    ];
  };
  return Object.fromEntries(files.map(moduleOf));
}

describe("the benchmark's cases", () => {
  needsXsHost();

  it("agree with their peers, and call every export that runs for each byte, field, frame or record", async () => {
    mkdirSync(join(root, FOLDER), { recursive: true });
    const { text } = makeInputs();
    for (const [name, bytes] of Object.entries(makeInputs(text.subarray(0, text.indexOf(10, 2000) + 1))))
      write(name, bytes);
    const wanted = synchronousExports();
    const aliases = { ...watchedEntries(wanted), time: NO_TIME, timer: NO_TIME };
    const lines = [];
    for (const file of findFiles("bench/xs/cases", /\.ts$/)) {
      const { command, args } = await xsCommand([file], { aliases });
      const printed = execFileSync(command, [...args, JSON.stringify(PLAN), join(root, FOLDER), "none"], {
        encoding: "utf8",
      });
      lines.push(...printed.split("\n"));
    }
    const outcomes = lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
    assert.deepEqual(
      outcomes.filter(({ agree, count }) => !agree || !count),
      [],
    );
    const uncalled = wanted.map(([, name]) => name).filter((name) => !lines.includes(name));
    assert.deepEqual(
      uncalled.filter((name) => !COLD.some((pattern) => pattern.test(name))),
      [],
    );
    assert.ok(uncalled.includes("FlashLog.startFormat"), "a call that no case makes must be noticed");
  });
});
