// The code blocks of the docs. A block marked `ts run` is run, and must print what its comments say.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findFiles, root } from "../../tools/files.js";

const ONLY_ON_NODE = /from "(node:|steadyio\/(node|hil|measure)")/;

export const pages = ["README.md", ...findFiles("docs", /\.md$/)].map((path) => ({
  path,
  text: readFileSync(join(root, path), "utf8"),
}));

export const blocks = pages.flatMap(({ path, text }) =>
  [...text.matchAll(/^```(\S*) ?(\S*) ?(\S*)\n([^]*?)^```$/gm)].map(
    ([, language, mode, projectFile, code], index) => ({
      language,
      mode,
      projectFile,
      code,
      name: `${path}, block ${index + 1}`,
      file: `${path.replace(/\W/g, "-")}-${index + 1}.ts`,
    }),
  ),
);

export const portableSamples = blocks.filter(({ mode, code }) => mode === "run" && !ONLY_ON_NODE.test(code));

/** Writes a sample into a folder of the project, and returns its path from the project's top. */
export function writeSample({ file, code }, folder) {
  mkdirSync(join(root, folder), { recursive: true });
  writeFileSync(join(root, folder, file), `${code}\nexport {};\n`);
  return `${folder}/${file}`;
}

export function assertPrinted({ code, name }, output) {
  // Each engine spaces and quotes a list in its own way.
  const plain = (text) => text.replace(/\[[^\]]*\]/g, (list) => list.replace(/[\s'"]/g, ""));
  for (const [, promised] of code.matchAll(/console\.log\(.*\); \/\/ (.*)/g))
    assert.ok(
      plain(output).includes(plain(promised.replaceAll(", then ", "\n"))),
      `${name} should print ${promised}, not ${output}`,
    );
}
