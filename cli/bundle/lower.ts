// Rewrites modern JavaScript as the dialect that Espruino runs correctly. Classes and getters stay.
import { minify_sync as minifySync } from "terser";
import { presetEnv, transform } from "./babel.js";
import { mendOutput, mendSource } from "./mend.js";
import { shorten } from "./shorten.js";

const SYNTAX = {
  // The minifier reads this one.
  shouldPrintComment: (comment: string): boolean => comment.includes("@__NOINLINE__"),
  targets: { chrome: "120" },
  assumptions: {
    noDocumentAll: true,
    setPublicClassFields: true,
    setComputedProperties: true,
    setSpreadProperties: true,
    objectRestNoSymbols: true,
    iterableIsArray: true,
    ignoreToPrimitiveHint: true,
    ignoreFunctionLength: true,
    noNewArrows: true,
  },
  presets: [
    [
      presetEnv,
      {
        modules: false,
        include: [
          // An arrow can lose `this` to an inner function, and `let` in a loop is not per iteration.
          "arrow-functions",
          "block-scoping",
          "block-scoped-functions",
          // A field's initial value would be shared by all instances.
          "class-properties",
          "class-static-block",
          "computed-properties",
          "destructuring",
          "exponentiation-operator",
          "for-of",
          "logical-assignment-operators",
          "numeric-separator",
          "object-rest-spread",
          "optional-chaining",
          "parameters",
          "spread",
          "template-literals",
          "unicode-escapes",
        ].map((name) => `transform-${name}`),
      },
    ],
  ],
};

const FORMAT = { ascii_only: true, comments: false, keep_numbers: true, wrap_func_args: false };
/** On more source than this, a second pass takes seconds and saves little. */
const SECOND_PASS_BELOW = 40000;
// Only functions that have no `this` become arrows again.
const COMPRESS = { ecma: 2015, unsafe_arrows: true, computed_props: false } as const;

/** Short names that no member may get: Espruino refuses a keyword for a method, and every object has `on`. */
export const TAKEN_NAMES: readonly string[] = ["do", "if", "in", "of", "on"];

export interface LowerOptions {
  /** Whether to minify too, top-level names included. */
  readonly minify?: boolean;
  /** The names of members that the minifier may change. */
  readonly shortenable?: readonly string[];
}

/** Returns `code`, a script, as Espruino can run it. */
export function lower(code: string, { minify = false, shortenable = [] }: LowerOptions = {}): string {
  const lowered = transform(code, [mendSource], SYNTAX);
  if (!minify) return transform(lowered, [mendOutput], { comments: false });
  const compressed = minifySync(lowered, {
    toplevel: true,
    compress: { ...COMPRESS, passes: code.length < SECOND_PASS_BELOW ? 2 : 1 },
    mangle: false,
    format: { ...FORMAT },
  });
  // The last run of the minifier only renames and prints, so it cannot undo what was mended.
  const mended = transform(compressed.code ?? "", [mendOutput, shorten]);
  const properties = shortenable.length > 0 && {
    regex: new RegExp(`^(${shortenable.join("|")})$`),
    reserved: [...TAKEN_NAMES],
    builtins: true,
  };
  return (
    minifySync(mended, { toplevel: true, compress: false, mangle: { properties }, format: { ...FORMAT } })
      .code ?? ""
  );
}
