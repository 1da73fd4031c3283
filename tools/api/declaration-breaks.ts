// Writes, for each accepted declaration, the code that a user could have written, and compiles it against today's.
import { join } from "node:path";
import ts from "typescript";
import { root } from "../files.js";

type Named = ts.DeclarationStatement | ts.VariableDeclaration;

/** One line of code, and what is broken if it does not compile. */
interface Use {
  readonly subject: string;
  readonly code: string;
}

const parse = (text: string): ts.SourceFile =>
  ts.createSourceFile("report.d.ts", text, ts.ScriptTarget.Latest, true);
const textOf = (nodes: readonly ts.Node[] | undefined): string =>
  (nodes ?? []).map((node) => node.getText()).join(", ");
const angled = (text: string): string => text && `<${text}>`;
const nameOf = (node: Named | ts.ClassElement | ts.TypeElement): string => node.name?.getText() ?? "";
const has = (node: ts.Declaration, flags: ts.ModifierFlags): boolean =>
  !!(ts.getCombinedModifierFlags(node) & flags);

function declarationsIn(file: ts.SourceFile): Named[] {
  return file.statements.flatMap((statement): readonly Named[] => {
    if (ts.isVariableStatement(statement)) return statement.declarationList.declarations;
    return "name" in statement && !ts.isModuleDeclaration(statement) ? [statement as Named] : [];
  });
}

/** Each export as "entry.name", with the name of its declaration. */
function exportsIn(file: ts.SourceFile): Map<string, string> {
  const found = new Map<string, string>();
  for (const entry of file.statements.filter(ts.isModuleDeclaration))
    for (const { exportClause } of (entry.body as ts.ModuleBlock).statements.filter(ts.isExportDeclaration))
      for (const { name, propertyName = name } of (exportClause as ts.NamedExports).elements)
        found.set(`${entry.name.text}.${name.text}`, propertyName.text);
  return found;
}

/** As a function type, whose parameters the compiler compares strictly, unlike a method's. */
function signatureOf({ typeParameters, parameters, type }: ts.SignatureDeclaration): string {
  return `${angled(textOf(typeParameters))}(${textOf(parameters)}) => ${type?.getText() ?? "void"}`;
}

function usesOfMembers(owner: ts.ClassDeclaration | ts.InterfaceDeclaration, isInput: boolean): Use[] {
  const name = nameOf(owner);
  const parameters = angled(textOf(owner.typeParameters));
  const self = name + angled(textOf(owner.typeParameters?.map((one) => one.name)));
  const members: readonly (ts.ClassElement | ts.TypeElement)[] = owner.members;
  const use = (subject: string, body: string): Use => ({
    subject,
    code: `(function ${parameters}(it: ${self}) { ${body} });`,
  });
  const bases = (owner.heritageClauses ?? []).flatMap(({ types }) => types.map((base) => base.getText()));
  return [
    ...(isInput ? [] : bases.map((base) => use(`${name} as a ${base}`, `const use: ${base} = it;`))),
    ...members
      .filter((member) => !has(member, ts.ModifierFlags.Protected))
      .flatMap((member) => {
        if (ts.isConstructorDeclaration(member))
          return use(
            `new ${name}`,
            `const use: abstract new (${textOf(member.parameters)}) => ${self} = ${self};`,
          );
        if (!member.name) return [];
        const holder = has(member, ts.ModifierFlags.Static) ? name : "it";
        const place = holder + (ts.isIdentifier(member.name) ? "." : "") + nameOf(member);
        const subject = `${name}.${nameOf(member)}`;
        // What users hand in may accept more, so it only has to be there.
        if (isInput) return use(subject, `${place};`);
        if (ts.isSetAccessor(member))
          return use(subject, `${place} = null! as ${member.parameters[0].type?.getText()};`);
        const isMethod = ts.isMethodDeclaration(member) || ts.isMethodSignature(member);
        const declared = isMethod
          ? signatureOf(member)
          : ((member as ts.PropertyDeclaration).type?.getText() ?? "unknown");
        const type = `(${declared.replace(/(?<![(,] ?)\bthis\b(?!:)/g, self)})${(member as ts.TypeElement).questionToken ? " | undefined" : ""}`;
        const isWritable = !isMethod && !ts.isGetAccessor(member) && !has(member, ts.ModifierFlags.Readonly);
        return use(
          subject,
          `const use: ${type} = ${place}; ${isWritable ? `${place} = null! as ${type};` : ""}`,
        );
      }),
  ];
}

function usesOf(node: Named, isClass: boolean): Use[] {
  const subject = nameOf(node);
  if (ts.isFunctionDeclaration(node))
    return [{ subject, code: `{ const use: ${signatureOf(node)} = ${subject}; }` }];
  if (ts.isVariableDeclaration(node))
    return [{ subject, code: `{ const use: ${(node.type ?? node.initializer)?.getText()} = ${subject}; }` }];
  if (ts.isClassDeclaration(node)) return usesOfMembers(node, false);
  if (!ts.isInterfaceDeclaration(node) && !ts.isTypeAliasDeclaration(node)) return [];
  if (ts.isInterfaceDeclaration(node) && isClass) return usesOfMembers(node, false);
  // Users make values of an interface or an alias, so what fitted the old one must fit the new.
  const given = angled(textOf(node.typeParameters?.map((one) => one.name)));
  const old = node.getText().replace(/^(export )?(declare )?(\w+) \w+/, "$3 Old");
  const made = {
    subject: `a value made as ${subject}`,
    code: `{ ${old} (function ${angled(textOf(node.typeParameters))}(it: Old${given}) { const use: ${subject}${given} = it; }); }`,
  };
  return ts.isInterfaceDeclaration(node) ? [made, ...usesOfMembers(node, true)] : [made];
}

function complaints(source: string, types: string[]): readonly ts.Diagnostic[] {
  const path = join(root, "build/api/uses.ts");
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2022.d.ts"],
    types,
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === path ? source : readFile(name));
  const program = ts.createProgram([path], options, host);
  return program.getSemanticDiagnostics(program.getSourceFile(path));
}

/** What compiled against the report `accepted`, and does not against `current`. `types` names the global types. */
export function brokenDeclarations(accepted: string, current: string, types: string[]): string[] {
  const [before, after] = [parse(accepted), parse(current)];
  const [oldExports, newExports] = [exportsIn(before), exportsIn(after)];
  const gone = [...oldExports.keys()]
    .filter((name) => !newExports.has(name))
    .map((name) => `${name} is gone`);

  const names = declarationsIn(after).map(nameOf);
  const texts = declarationsIn(after).map((node) => node.getText());
  const old = declarationsIn(before);
  const classes = old.filter(ts.isClassDeclaration).map(nameOf);
  const dropped = old.filter((node) => !names.includes(nameOf(node)));
  const uses = old
    .filter((node) => !dropped.includes(node) && !texts.includes(node.getText()))
    .flatMap((node) => usesOf(node, classes.includes(nameOf(node))));
  // A type that was never exported may go, but the old signatures still name it.
  const scope = [
    current,
    ...dropped.map((node) => (ts.isVariableDeclaration(node) ? `const ${node.getText()};` : node.getText())),
  ]
    .join("\n")
    .replace(/^(export )?((abstract )?class|function|const) /gm, "declare $2 ");
  const firstLine = scope.split("\n").length;
  const source = [scope, ...uses.map(({ code }) => code.replaceAll("\n", " "))].join("\n");
  const broken = complaints(source, types).flatMap(({ file, start = 0, messageText }) => {
    const use = uses[(file?.getLineAndCharacterOfPosition(start).line ?? 0) - firstLine];
    return use ? `${use.subject}: ${ts.flattenDiagnosticMessageText(messageText, " ")}` : [];
  });
  return [...gone, ...broken];
}
