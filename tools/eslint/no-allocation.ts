// Finds what allocates on XS, in code that can run after construction.
import { ESLintUtils, type TSESLint, type TSESTree } from "@typescript-eslint/utils";

type Node = TSESTree.Node;

const ALLOCATING_METHODS = new Set(
  "subarray slice concat map filter split join bind apply toString toFixed substring substr keys values entries from".split(
    " ",
  ),
);
const isFunction = (node: Node): boolean => /Function(Declaration|Expression)$/.test(node.type);

export const noAllocation: TSESLint.RuleModule<"allocates"> = {
  defaultOptions: [],
  meta: {
    type: "problem",
    schema: [],
    messages: { allocates: "{{what}} allocates on XS. Do it in a constructor or an @allocates function." },
  },
  create(context) {
    const { sourceCode } = context;
    const { program, esTreeNodeToTSNodeMap } = ESLintUtils.getParserServices(context);
    const checker = program.getTypeChecker();

    function isString(node: Node): boolean {
      const type = checker.getBaseTypeOfLiteralType(
        checker.getTypeAtLocation(esTreeNodeToTSNodeMap.get(node)),
      );
      return checker.typeToString(checker.getNonNullableType(type)) === "string";
    }

    /** Constructors allocate, and so do functions whose comment has the tag `@allocates`. */
    function constructs(fn: Node): boolean {
      const owner =
        fn.parent && /^(MethodDefinition|Property|ExportNamedDeclaration)$/.test(fn.parent.type)
          ? fn.parent
          : fn;
      if (owner.type === "MethodDefinition" && owner.kind === "constructor") return true;
      return sourceCode.getCommentsBefore(owner).some((comment) => /@allocates\b/.test(comment.value));
    }

    function check(node: Node, what: string): void {
      const ancestors = sourceCode.getAncestors(node);
      const fn = ancestors.filter(isFunction).pop();
      // A throw is a programming mistake, which is outside the promise.
      if (!fn || constructs(fn) || ancestors.some((ancestor) => ancestor.type === "ThrowStatement")) return;
      context.report({ node, messageId: "allocates", data: { what } });
    }

    const flag =
      (what: string) =>
      (node: Node): void =>
        check(node, what);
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
      "BinaryExpression[operator='+'], AssignmentExpression[operator='+=']"(node: Node) {
        if (isString(node)) check(node, "Building a string");
      },
      MemberExpression(node) {
        if (isString(node.object)) check(node, "A member of a string, which boxes it,");
        else if (node.parent.type === "CallExpression" && node.parent.callee === node) {
          const name = sourceCode.getText(node.property);
          if (ALLOCATING_METHODS.has(name)) check(node, `\`${name}\``);
        }
      },
    };
  },
};
