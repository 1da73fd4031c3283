// Rewrites modern JavaScript as the dialect that Espruino runs correctly. Classes and getters stay.
import { transformSync } from "@babel/core";
import presetEnv from "@babel/preset-env";
import { minify_sync as minifySync } from "terser";
import { lateFunctions, variablesNeedingHoisting } from "./scopes.js";

const BABEL = { babelrc: false, configFile: false, browserslistConfigFile: false, sourceType: "script" };

const SYNTAX = {
  ...BABEL,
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
          "nullish-coalescing-operator",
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

/** Mends classes. It runs before Babel's own plugins, which name classes after their bindings. */
function mendClasses({ types }) {
  return {
    visitor: {
      // A class expression's own name is not visible in its methods.
      ClassExpression(path) {
        const { node, parent } = path;
        if (!node.id || !types.isVariableDeclarator(parent)) return;
        path.scope.rename(node.id.name, parent.id.name);
        node.id = null;
      },
    },
  };
}

/** Mends what other tools, the minifier among them, may write. It must run last. */
function mendOutput({ types, template }) {
  function hoist(path, block) {
    const names = variablesNeedingHoisting(path).map(({ identifier }) => types.identifier(identifier.name));
    const late = lateFunctions(block.body);
    block.body = block.body.filter((statement) => !late.includes(statement));
    if (names.length) {
      const declarators = names.map((name) => types.variableDeclarator(name));
      const afterFunctions = block.body.findIndex((statement) => !types.isFunctionDeclaration(statement));
      block.body.splice(afterFunctions, 0, types.variableDeclaration("var", declarators));
    }
    block.body.unshift(...late);
  }

  return {
    visitor: {
      Program: (path) => hoist(path, path.node),
      Function: (path) => hoist(path, path.node.body),
      // `super` is resolved from the instance, not from the class that it is written in.
      CallExpression(path) {
        const { callee, arguments: args } = path.node;
        if (!types.isSuper(callee) && !types.isSuper(callee.object)) return;
        const member = path.findParent((parent) => parent.isClassMethod());
        const base = types.cloneNode(member.parentPath.parent.superClass);
        const holder = member.node.static ? base : template.expression.ast`${base}.prototype`;
        const target = callee.object
          ? types.memberExpression(holder, callee.property, callee.computed)
          : base;
        path.node.callee = template.expression.ast`${target}.call`;
        args.unshift(types.thisExpression());
      },
      // Without braces, an `if` in the body takes the semicolon that `do` then looks for.
      DoWhileStatement: (path) => void path.ensureBlock(),
      // 1e3 would be a float.
      NumericLiteral({ node }) {
        if (/e/i.test(node.extra?.raw) && !/^0x/i.test(node.extra.raw)) node.extra.raw = String(node.value);
      },
    },
  };
}

/** Returns `code`, a script, as Espruino can run it. With `minify`, terser's options, it is also minified. */
export function lower(code, { minify } = {}) {
  let result = transformSync(code, {
    ...SYNTAX,
    plugins: [mendClasses],
    compact: true,
    comments: false,
  }).code;
  if (minify)
    result = minifySync(result, {
      ...minify,
      ecma: 5,
      compress: { passes: 2, arrows: false, ...minify.compress },
      format: { ascii_only: true, comments: false, wrap_func_args: false },
    }).code;
  return transformSync(result, { ...BABEL, plugins: [mendOutput], compact: true }).code;
}
