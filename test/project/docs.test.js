import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { root } from "../../tools/files.js";
import { typeErrors } from "../support/compile.js";
import { assertPrinted, blocks, pages, writeSample } from "../support/samples.js";

const FOLDER = join(root, "build/samples");
const PROJECTS = { moddable: "targets/moddable/tsconfig.json", espruino: "targets/espruino/tsconfig.json" };
const NOT_CODE = ["sh", "text", "json", "mermaid"];

// A block that names a file belongs to the tutorial's project, where test/package builds and runs it.
const samples = blocks
  .filter(({ language, projectFile }) => language === "ts" && !projectFile)
  .map((block) => ({ ...block, path: join(FOLDER, block.file) }));

describe("the docs", () => {
  before(() => {
    rmSync(FOLDER, { recursive: true, force: true });
    for (const sample of samples) writeSample(sample, "build/samples");
  });

  it("have no code in a form that goes unchecked", () => {
    for (const { language, mode, code, name, projectFile } of blocks) {
      if (projectFile) assert.match(name, /^docs\/tutorial.md/);
      else
        assert.ok(
          language === "ts"
            ? ["", "run", ...Object.keys(PROJECTS)].includes(mode)
            : NOT_CODE.includes(language),
          name,
        );
      if (language === "json") assert.doesNotThrow(() => JSON.parse(code), name);
    }
  });

  for (const platform of ["portable", ...Object.keys(PROJECTS)])
    it(`have ${platform} samples that compile`, () => {
      const files = samples
        .filter(({ mode }) => (PROJECTS[mode] ? mode : "portable") === platform)
        .map(({ path }) => path);
      assert.ok(files.length > 0);
      const project = PROJECTS[platform];
      assert.equal(
        typeErrors(files, {
          project,
          withProjectFiles: !!project,
          ...(project ? {} : { types: ["node", "mocha"] }),
          noUnusedLocals: false,
          noUnusedParameters: false,
        }),
        "",
      );
    });

  it("have samples that run, and print what their comments say", () => {
    const runnable = samples.filter(({ mode }) => mode === "run");
    const main = join(FOLDER, "main.ts");
    writeFileSync(
      main,
      runnable
        .map(({ path }) => `console.log("<next sample>");\nawait import(${JSON.stringify(path)});\n`)
        .join("") + "export {};\n",
    );
    const env = { ...process.env, STEADYIO_PORT: undefined, FORCE_COLOR: "0" };
    const outputs = execFileSync(process.execPath, ["--import", "tsx", main], {
      cwd: FOLDER,
      env: { ...env, TSX_TSCONFIG_PATH: join(root, "test/project/tsconfig.json") },
      encoding: "utf8",
      timeout: 50000,
    });
    outputs
      .split("<next sample>\n")
      .slice(1)
      .forEach((output, index) => assertPrinted(runnable[index], output));
  });

  it("link only to pages and headings that exist", () => {
    const anchorOf = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-");
    for (const { path, text } of pages)
      for (const [, target, anchor] of text
        .replace(/^```[^]*?^```$|`.*?`/gm, "")
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
        const file = target ? join(root, dirname(path), target) : join(root, path);
        assert.ok(existsSync(file), `${path} links to ${target}`);
        const headings = anchor ? readFileSync(file, "utf8").match(/(?<=^#+ ).*/gm) : [];
        assert.ok(!anchor || headings.map(anchorOf).includes(anchor), `${path} links to ${target}#${anchor}`);
      }
  });

  it("are all listed in the README", () => {
    for (const { path } of pages.slice(1)) assert.ok(pages[0].text.includes(`(${path})`), path);
  });
});
