import { type Command, Option } from "commander";
import { lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ownPackage } from "../devtools/own-package.js";
import { ownSource } from "./own-source.js";

interface InitOptions {
  readonly target: string;
  readonly from?: string;
}

/** Each file of a target's template, by its path in the new project. */
function templateFiles(options: InitOptions): Map<string, string> {
  const template = join(ownPackage().folder, "templates", options.target);
  const files = new Map<string, string>();
  for (const entry of readdirSync(template, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const path = join(entry.parentPath, entry.name);
    // npm leaves files named .gitignore out of a package.
    files.set(relative(template, path).replace(/^gitignore$/, ".gitignore"), readFileSync(path, "utf8"));
  }
  const project = JSON.parse(files.get("package.json") ?? "{}") as { dependencies?: object };
  project.dependencies = { ...project.dependencies, steadyio: options.from ?? ownSource() };
  return files.set("package.json", `${JSON.stringify(project, null, 2)}\n`);
}

function init(folder: string, options: InitOptions): void {
  const files = templateFiles(options);
  mkdirSync(folder, { recursive: true });
  const taken = [...files.keys()].filter((name) => lstatSync(join(folder, name), { throwIfNoEntry: false }));
  if (taken.length) throw new Error(`${folder} already has ${taken.join(", ")}, so nothing was written`);
  for (const [name, content] of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content, { flag: "wx" });
  }
  console.log(
    `Wrote ${[...files.keys()].join(", ")}.\nIn that folder, run "npm install", then "npm run build".`,
  );
}

/** Adds `steadyio init`. */
export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write a minimal TypeScript project that reads a UART; no file is overwritten")
    .argument("<dir>", "the project's folder")
    .addOption(
      new Option("--target <engine>", "the board's engine")
        .choices(["moddable", "espruino"])
        .makeOptionMandatory(),
    )
    .option("--from <spec>", "where npm gets steadyio (default: where this copy came from)")
    .action(init);
}
