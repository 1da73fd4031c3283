import { join } from "node:path";
import ts from "typescript";
import { root } from "../../tools/files.js";

/** Type-checks `files` with a project's options, and returns the compiler's complaints as text. */
export function typeErrors(
  files,
  { project = "tsconfig.json", withProjectFiles = false, ...overrides } = {},
) {
  const config = ts.getParsedCommandLineOfConfigFile(
    join(root, project),
    { noEmit: true, ...overrides },
    ts.sys,
  );
  const program = ts.createProgram(
    withProjectFiles ? [...config.fileNames, ...files] : files,
    config.options,
  );
  const diagnostics = files.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  return ts.formatDiagnostics(diagnostics, ts.createCompilerHost(config.options));
}
