// Describes the built package's public surface, as text.
import { Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";
import type { Command } from "commander";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createProgram } from "../../cli/program.js";
import { shippedModules } from "../espruino/dist.js";
import { root } from "../files.js";

export const SCRATCH = join(root, "build/api");

const { exports: entries } = JSON.parse(readFileSync(join(root, "package.json"), "utf8")) as {
  exports: Record<string, { types?: string }>;
};

/** The declarations of these entry points, each as a namespace, without comments. */
function declarationsOf(name: string, subpaths: string[], types: string[]): string {
  const entry = join(SCRATCH, `${name}.d.ts`);
  const lines = subpaths.map((subpath) => {
    const namespace = `steadyio${subpath.slice(1).replace(/\W/g, "_")}`;
    const file = entries[subpath].types?.replace(/\.d\.ts$/, ".js");
    return `import * as ${namespace} from "../../${file}";\nexport { ${namespace} };\n`;
  });
  writeFileSync(entry, lines.join(""));
  const silent = { default: { logLevel: ExtractorLogLevel.None, addToApiReportFile: false } };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, "package.json"),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          compilerOptions: { strict: true, module: "nodenext", lib: ["es2022"], types },
          files: [entry],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: SCRATCH,
        reportTempFolder: SCRATCH,
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: silent,
        extractorMessageReporting: silent,
        tsdocMessageReporting: silent,
      },
    },
  });
  Extractor.invoke(config, { localBuild: true, messageCallback: (message) => (message.handled = true) });
  const report = readFileSync(join(SCRATCH, `${name}.api.md`), "utf8");
  return report.replace(/^[^]*```ts\n|```\n$/g, "").replace(/^ *(\/\/.*)?\n/gm, "");
}

function usageOf(command: Command, prefix: string = ""): string[] {
  const name = prefix + command.name();
  const operands = command.registeredArguments.map((operand) =>
    operand.required ? ` <${operand.name()}>` : ` [${operand.name()}]`,
  );
  const options = command.options.map(({ flags, mandatory }) => (mandatory ? ` ${flags}` : ` [${flags}]`));
  return [
    name + operands.join("") + options.join(""),
    ...command.commands.flatMap((child) => usageOf(child, `${name} `)),
  ];
}

function namesIn(folder: string): string[] {
  return readdirSync(join(root, folder))
    .sort()
    .map((name) => `${folder}/${name}`);
}

/** Each report, by its file's name in test/api. */
export function makeReports(): Record<string, string> {
  mkdirSync(SCRATCH, { recursive: true });
  const subpaths = Object.keys(entries).filter(
    (subpath) => entries[subpath].types && subpath !== "./espruino",
  );
  const modules = Object.entries(shippedModules()).map(([name, { exports }]) =>
    `require ${name} ${exports
      .map((one) => `[${one}]`)
      .sort()
      .join(" ")}`.trim(),
  );
  return {
    "declarations.txt": declarationsOf("main", subpaths, ["node"]),
    // Espruino's global types conflict with Node's.
    "declarations-espruino.txt": declarationsOf("espruino", ["./espruino"], ["espruino"]),
    "commands-and-files.txt": [
      ...usageOf(createProgram()),
      ...namesIn("manifests"),
      ...namesIn("dist/espruino"),
      ...modules,
      "",
    ].join("\n"),
  };
}
