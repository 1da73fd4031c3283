import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { findFiles, root } from "../../tools/files.js";
import { typeErrors } from "../support/compile.js";

const FOLDER = join(root, "build/samples");
const PROJECTS = { moddable: "targets/moddable/tsconfig.json", espruino: "targets/espruino/tsconfig.json" };
const NOT_CODE = ["sh", "text", "json", "mermaid"];

const pages = ["README.md", ...findFiles("docs", /\.md$/)].map((path) => ({
  path,
  text: readFileSync(join(root, path), "utf8"),
}));
const blocks = pages.flatMap(({ path, text }) =>
  [...text.matchAll(/^```(\S*) ?(\S*)\n([^]*?)^```$/gm)].map(([, language, mode, code], index) => ({
    language,
    mode,
    code,
    name: `${path}, block ${index + 1}`,
    file: join(FOLDER, `${path.replace(/\W/g, "-")}-${index + 1}.ts`),
  })),
);
const samples = blocks.filter(({ language }) => language === "ts");

describe("the docs", () => {
  before(() => {
    rmSync(FOLDER, { recursive: true, force: true });
    mkdirSync(FOLDER, { recursive: true });
    for (const { file, code } of samples) writeFileSync(file, `${code}\nexport {};\n`);
  });

  it("have no code in a form that goes unchecked", () => {
    for (const { language, mode, code, name } of blocks) {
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
        .map(({ file }) => file);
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
        .map(({ file }) => `console.log("<next sample>");\nawait import(${JSON.stringify(file)});\n`)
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
      .forEach((output, index) => {
        const { code, name } = runnable[index];
        for (const [, promised] of code.matchAll(/console\.log\(.*\); \/\/ (.*)/g))
          assert.ok(
            output.includes(promised.replaceAll(", then ", "\n")),
            `${name} should print ${promised}, not ${output}`,
          );
      });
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
