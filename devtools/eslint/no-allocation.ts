// Finds what allocates on XS, in code that can run after start-up.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { type MessageId, MESSAGES, METHODS } from "./advice.js";

type Node = TSESTree.Node;

const isFunction = (node: Node): boolean => /Function(Declaration|Expression)$/.test(node.type);
const OWNS_COMMENT = /^(MethodDefinition|Property|PropertyDefinition|VariableDecla\w+|Export\w+)$/;

export const noAllocation: TSESLint.RuleModule<MessageId, [{ preloaded?: boolean }?]> = {
  defaultOptions: [],
  meta: {
    type: "problem",
    docs: { description: "Disallow what allocates on XS, outside start-up code" },
    schema: [{ type: "object", properties: { preloaded: { type: "boolean" } }, additionalProperties: false }],
    messages: MESSAGES,
  },
  create(context) {
    const { sourceCode } = context;
    // Without type information, only what the syntax shows is found.
    const { program, esTreeNodeToTSNodeMap: nodes } = sourceCode.parserServices ?? {};
    const checker = program?.getTypeChecker();

    function isString(node: Node): boolean {
      if (node.type === "TemplateLiteral" || (node.type === "Literal" && typeof node.value === "string"))
        return true;
      if (!checker || !nodes) return false;
      const type = checker.getBaseTypeOfLiteralType(checker.getTypeAtLocation(nodes.get(node)));
      return checker.typeToString(checker.getNonNullableType(type)) === "string";
    }

    /** Start-up is a constructor, a module's default export, and any function whose comment has the tag `@allocates`. */
    function isStartUp(fn: Node): boolean {
      for (let owner = fn; ; owner = owner.parent as Node) {
        if (owner.type === "ExportDefaultDeclaration") return true;
        if (owner.type === "MethodDefinition" && owner.kind === "constructor") return true;
        if (sourceCode.getCommentsBefore(owner).some((comment) => /@allocates\b/.test(comment.value)))
          return true;
        if (!OWNS_COMMENT.test(owner.parent?.type ?? "")) return false;
      }
    }

    function check(node: Node, messageId: MessageId, name?: string): void {
      const ancestors = sourceCode.getAncestors(node);
      const fn = ancestors.filter(isFunction).pop();
      // A throw is a programming mistake, which is outside the promise. Types are not there at run time.
      const isExempt = ({ type }: Node): boolean => /^(ThrowStatement|TSType\w+|TSLiteralType)$/.test(type);
      if (fn && !isStartUp(fn) && !ancestors.some(isExempt))
        context.report({ node, messageId, data: { name } });
    }

    function checkCall(node: TSESTree.CallExpression): void {
      const { callee } = node;
      const name = sourceCode.getText(callee.type === "MemberExpression" ? callee.property : callee);
      const signature = nodes && checker?.getResolvedSignature(nodes.get(node) as ts.CallExpression);
      const file = signature?.declaration?.getSourceFile();
      const isBuiltIn =
        !file || program?.isSourceFileDefaultLibrary(file) || file.fileName.endsWith("/xs.d.ts");
      const method = callee.type === "MemberExpression" && !isString(callee.object) && METHODS.get(name);
      if (isBuiltIn && (method || name === "String")) check(node, method || "text", name);
      else if (signature?.getJsDocTags().some((tag) => tag.name === "allocates")) check(node, "tagged", name);
    }

    const flag =
      (messageId: MessageId) =>
      (node: Node): void =>
        check(node, messageId);
    return {
      ObjectExpression: flag("object"),
      ArrayExpression: flag("array"),
      NewExpression: flag("construct"),
      ":function": flag("closure"),
      "AwaitExpression, YieldExpression": flag("suspends"),
      "ForOfStatement, ForInStatement": flag("iterator"),
      ArrayPattern: flag("destructuring"),
      "RestElement, SpreadElement": flag("spread"),
      "TemplateLiteral[expressions.length>0]": flag("text"),
      "Literal[regex]": flag("pattern"),
      "Literal, TemplateLiteral[expressions.length=0]"(node: Node) {
        const isKey = (node.parent as { key?: Node }).key === node;
        if (context.options[0]?.preloaded && isString(node) && !isKey) check(node, "literal");
      },
      "BinaryExpression[operator='+'], AssignmentExpression[operator='+=']"(node: TSESTree.BinaryExpression) {
        if (isString(node) || isString(node.left) || isString(node.right)) check(node, "text");
      },
      MemberExpression(node) {
        if (isString(node.object)) check(node, "stringMember");
      },
      CallExpression: checkCall,
    };
  },
};
