// Finds what allocates on XS, in code that can run after construction.

const ALLOCATING_METHODS = new Set(
  "subarray slice concat map filter split join bind apply toString toFixed substring substr keys values entries from".split(
    " ",
  ),
);
const isFunction = (node) => /Function(Declaration|Expression)$/.test(node.type);

export const noAllocation = {
  meta: { type: "problem", schema: [] },
  create(context) {
    const { sourceCode } = context;
    const { program, esTreeNodeToTSNodeMap } = sourceCode.parserServices;
    const checker = program.getTypeChecker();

    function isString(node) {
      const type = checker.getBaseTypeOfLiteralType(
        checker.getTypeAtLocation(esTreeNodeToTSNodeMap.get(node)),
      );
      return checker.typeToString(checker.getNonNullableType(type)) === "string";
    }

    /** Constructors allocate, and so do functions whose comment has the tag `@allocates`. */
    function constructs(fn) {
      const owner = /^(MethodDefinition|Property|ExportNamedDeclaration)$/.test(fn.parent.type)
        ? fn.parent
        : fn;
      if (owner.kind === "constructor") return true;
      return sourceCode.getCommentsBefore(owner).some((comment) => /@allocates\b/.test(comment.value));
    }

    function check(node, what) {
      const ancestors = sourceCode.getAncestors(node);
      const fn = ancestors.findLast(isFunction);
      // A throw is a programming mistake, which is outside the promise.
      if (!fn || constructs(fn) || ancestors.some((ancestor) => ancestor.type === "ThrowStatement")) return;
      context.report({
        node,
        message: `${what} allocates on XS. Do it in a constructor or an @allocates function.`,
      });
    }

    const flag = (what) => (node) => check(node, what);
    return {
      ObjectExpression: flag("An object literal"),
      ArrayExpression: flag("An array literal"),
      NewExpression: flag("`new`"),
      ":function": flag("A closure"),
      "ForOfStatement, ForInStatement": flag("An iterator"),
      ArrayPattern: flag("Array destructuring"),
      "RestElement, SpreadElement": flag("Rest or spread"),
      "TemplateLiteral[expressions.length>0]": flag("Building a string"),
      "Literal[regex]": flag("A regular expression"),
      "BinaryExpression[operator='+'], AssignmentExpression[operator='+=']"(node) {
        if (isString(node)) check(node, "Building a string");
      },
      MemberExpression(node) {
        if (isString(node.object)) check(node, "A member of a string, which boxes it,");
        else if (node.parent.callee === node && ALLOCATING_METHODS.has(node.property.name))
          check(node, `\`${node.property.name}\``);
      },
    };
  },
};
