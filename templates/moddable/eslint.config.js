import steadyio from "steadyio/eslint";
import ts from "typescript-eslint";

export default [
  { ignores: ["build/"] },
  {
    ...steadyio.configs.recommended,
    files: ["*.ts"],
    // With types, the rule also finds strings that are built or boxed.
    languageOptions: { parser: ts.parser, parserOptions: { projectService: true } },
  },
];
