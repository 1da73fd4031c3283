// The little of Babel that the bundler uses. Only @babel/types ships declarations.
import type * as t from "@babel/types";
import { createRequire } from "node:module";

export interface Binding {
  readonly kind: string;
  readonly identifier: t.Identifier;
  readonly constant: boolean;
  readonly path: Path;
  readonly scope: Scope;
  readonly referencePaths: Path[];
  readonly constantViolations: Path[];
}

export interface Scope {
  readonly path: Path;
  readonly bindings: Record<string, Binding>;
  getBinding(name: string): Binding | undefined;
  crawl(): void;
  generateUidIdentifier(hint: string): t.Identifier;
  rename(from: string, to?: string): void;
}

/** A node in its place in the tree. */
export interface Path<N extends t.Node = t.Node> {
  readonly node: N;
  readonly parent: t.Node;
  readonly parentPath: Path;
  readonly key: string | number;
  readonly inList: boolean;
  readonly scope: Scope;
  get(key: "body"): Path[];
  get(key: string): Path;
  getFunctionParent(): Path | null;
  findParent(test: (path: Path) => boolean): Path | null;
  evaluate(): { value: unknown };
  replaceWith(node: t.Node): void;
  arrowFunctionToExpression(): void;
  remove(): void;
  skip(): void;
  traverse(visitor: Visitor): void;
}

type Kinds = { [N in t.Node as N["type"]]: N } & t.Aliases & {
    ReferencedIdentifier: t.Identifier;
    enter: t.Node;
  };
export type Kind = keyof Kinds;
export type Handler<K extends Kind, R = void> = (path: Path<Kinds[K]>) => R;
export type Visitor = { [K in Kind]?: Handler<K> | { exit: Handler<K> } };

interface Babel {
  types: typeof t;
  transformSync(code: string, options: object): { code: string };
  parseSync(code: string, options: object): t.File;
  traverse: ((ast: t.File, visitor: Visitor) => void) & { visitors: { merge(visitors: Visitor[]): Visitor } };
}

const require = createRequire(import.meta.url);
const babel = require("@babel/core") as Babel;
const NO_CONFIGURATION = { babelrc: false, configFile: false, browserslistConfigFile: false };

export const types: typeof t = babel.types;
export const presetEnv: unknown = require("@babel/preset-env");

/** Runs `visitors` over a script, with any further Babel `options`, and prints it compactly. */
export function transform(code: string, visitors: Visitor[], options: object = {}): string {
  const plugins = visitors.map((visitor) => ({ visitor }));
  return babel.transformSync(code, {
    ...NO_CONFIGURATION,
    sourceType: "script",
    compact: true,
    plugins,
    ...options,
  }).code;
}

/** Runs `visitors` over `code`, only to look at it. */
export function inspect(code: string, visitors: Visitor[]): void {
  const ast = babel.parseSync(code, { ...NO_CONFIGURATION, sourceType: "unambiguous" });
  babel.traverse(ast, babel.traverse.visitors.merge(visitors));
}
