import js from "@eslint/js";
import globals from "globals";
import { tsImport } from "tsx/esm/api";
import ts from "typescript-eslint";

const { layers } = await tsImport("./tools/eslint/layers.ts", import.meta.url);
const { noAllocation } = await tsImport("./devtools/eslint/no-allocation.ts", import.meta.url);

const PORTABLE = [
  "kernels/*.ts",
  "kernels/portable/*.ts",
  "src/**/*.ts",
  "targets/sim/**/*.ts",
  "examples/**/*.ts",
];
const HOST_ENTRIES = ["examples/*/node*.ts", "examples/*/node/**"];

const ban = (selector, message) => ({ selector, message });
const missing = (object, property) => ({ object, property, message: "Espruino lacks it." });

// The Espruino build lowers newer syntax. These are what it cannot mend.
const espruinoRules = {
  "no-restricted-syntax": [
    "error",
    ban("PrivateIdentifier", "Espruino has no #private: use TypeScript's `private`."),
    ban(":function[async=true], :function[generator=true]", "Espruino has no async functions or generators."),
    ban(
      ":matches(BinaryExpression, AssignmentExpression)[operator=/^[*][*]/]",
      "On Espruino powers are inexact.",
    ),
    ban("LabeledStatement", "Espruino has no labels."),
    ban("ForOfStatement", "Espruino has no iterators to lower this to: use an index."),
    ban("Property[computed=true]", "Espruino has no computed keys."),
    ban("ClassDeclaration[superClass.name='Error']", "Espruino cannot extend Error."),
    ban("MemberExpression[object.type='Super']", "On Espruino, super.f() can recurse for ever."),
    ban(":function FunctionDeclaration", "Espruino does not hoist functions."),
    ban(
      "NewExpression[callee.name=/Array$/][arguments.length=3][arguments.2.value=0]",
      "On Espruino this view is not empty.",
    ),
  ],
  "default-case-last": "error",
  "no-loop-func": "error",
  "no-restricted-globals": [
    "error",
    "Symbol",
    "Map",
    "Set",
    "WeakMap",
    "RangeError",
    "BigInt",
    "process",
    "Buffer",
  ],
  "no-restricted-properties": [
    "error",
    missing("Object", "freeze"),
    { object: "Math", property: "pow", message: "On Espruino it is inexact." },
    missing("Math", "imul"),
    missing("Math", "trunc"),
    missing("Number", "isInteger"),
    missing("ArrayBuffer", "isView"),
    { property: "copyWithin", message: "Espruino lacks it." },
  ],
};

export default ts.config(
  { ignores: ["dist/", "build/", "**/node_modules/"] },
  js.configs.recommended,
  { linterOptions: { reportUnusedDisableDirectives: "error" }, rules: { eqeqeq: "error" } },
  { files: ["**/*.{js,mjs}"], languageOptions: { globals: globals.node } },
  {
    files: ["test/**/*.js", "templates/*/test/*.js"],
    languageOptions: { globals: { ...globals.mocha, testHost: "readonly", native: "readonly" } },
  },
  // A template has a configuration of its own, which test/package runs.
  { files: ["templates/**"], linterOptions: { reportUnusedDisableDirectives: "off" } },
  {
    files: ["**/*.ts"],
    extends: [ts.configs.recommended],
    plugins: { steadyio: { rules: { layers, "no-allocation": noAllocation } } },
    rules: {
      "steadyio/layers": "error",
      // A method that is a kernel is declared in an interface beside its class.
      "@typescript-eslint/no-unsafe-declaration-merging": "off",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    files: [...PORTABLE, "kernels/espruino/*.ts", "targets/espruino/**/*.ts"],
    ignores: [...HOST_ENTRIES, "examples/*/moddable.ts"],
    rules: espruinoRules,
  },
  {
    files: [...PORTABLE, "kernels/native/*.ts", "targets/moddable/**/*.ts"],
    // Promises allocate by nature, and Espruino's entry files never run on XS.
    ignores: [...HOST_ENTRIES, "examples/*/espruino.ts", "src/async/**", "**/*.d.ts"],
    languageOptions: { parserOptions: { project: ["tsconfig.json", "targets/moddable/tsconfig.json"] } },
    rules: { "steadyio/no-allocation": "error" },
  },
);
