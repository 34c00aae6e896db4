// JavaScript's lexical scopes, worked out from syntax alone: the type checker would take ten times as long.
import { ts } from "../typescript.js";

type Bindings = Map<string, ts.Node>;

/** What a name in a chain mostly stands within. Every lookup passes several. */
const NEVER_SCOPES = new Set<ts.SyntaxKind>(
  (
    [
      "Identifier",
      "CallExpression",
      "BinaryExpression",
      "PropertyAssignment",
      "ObjectLiteralExpression",
      "VariableDeclaration",
      "VariableDeclarationList",
      "VariableStatement",
      "ReturnStatement",
    ] as const
  ).map((kind) => ts.SyntaxKind[kind]),
);

const bindingsByScope = new WeakMap<ts.Node, Bindings>();

function bind(bindings: Bindings, name: ts.BindingName | undefined, declaration: ts.Node): void {
  if (!name) return;
  if (ts.isIdentifier(name)) bindings.set(name.text, declaration);
  else for (const element of name.elements) if (ts.isBindingElement(element)) bind(bindings, element.name, element);
}

function bindVariables(bindings: Bindings, list: ts.VariableDeclarationList): void {
  for (const declaration of list.declarations) bind(bindings, declaration.name, declaration);
}

function bindStatement(bindings: Bindings, statement: ts.Statement): void {
  if (ts.isVariableStatement(statement)) bindVariables(bindings, statement.declarationList);
  else if (ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement) || ts.isEnumDeclaration(statement)) {
    bind(bindings, statement.name, statement);
  } else if (ts.isImportEqualsDeclaration(statement)) bind(bindings, statement.name, statement);
  else if (ts.isImportDeclaration(statement) && statement.importClause) {
    const { name, namedBindings } = statement.importClause;
    bind(bindings, name, statement.importClause);
    if (namedBindings && ts.isNamespaceImport(namedBindings)) bind(bindings, namedBindings.name, namedBindings);
    else for (const specifier of namedBindings?.elements ?? []) bind(bindings, specifier.name, specifier);
  }
}

/** A `var` belongs to its whole function, whichever block declares it. */
function bindHoisted(bindings: Bindings, node: ts.Node): void {
  if (ts.isVariableDeclarationList(node)) {
    if (!(node.flags & ts.NodeFlags.BlockScoped)) bindVariables(bindings, node);
  } else if (!ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node)) {
    ts.forEachChild(node, (child) => bindHoisted(bindings, child));
  }
}

function collect(scope: ts.Node): Bindings | undefined {
  const bindings: Bindings = new Map();
  if (ts.isSourceFile(scope) || ts.isBlock(scope) || ts.isModuleBlock(scope)) {
    if (!ts.isBlock(scope) || ts.isFunctionLike(scope.parent)) bindHoisted(bindings, scope);
    for (const statement of scope.statements) bindStatement(bindings, statement);
  } else if (ts.isCaseBlock(scope)) {
    for (const clause of scope.clauses) for (const statement of clause.statements) bindStatement(bindings, statement);
  } else if (ts.isFunctionLike(scope)) {
    if (ts.isFunctionExpression(scope)) bind(bindings, scope.name, scope);
    for (const parameter of scope.parameters) bind(bindings, parameter.name, parameter);
  } else if (ts.isForStatement(scope) || ts.isForInStatement(scope) || ts.isForOfStatement(scope)) {
    const { initializer } = scope;
    if (initializer && ts.isVariableDeclarationList(initializer)) bindVariables(bindings, initializer);
  } else if (ts.isCatchClause(scope) && scope.variableDeclaration) {
    bind(bindings, scope.variableDeclaration.name, scope.variableDeclaration);
  } else return undefined;
  return bindings;
}

export function bindingsOf(scope: ts.Node): ReadonlyMap<string, ts.Node> | undefined {
  if (NEVER_SCOPES.has(scope.kind)) return undefined;
  let bindings = bindingsByScope.get(scope);
  if (!bindings && (bindings = collect(scope))) bindingsByScope.set(scope, bindings);
  return bindings;
}

/** The declaration that `name` refers to at `place`. */
export function declarationOf(name: string, place: ts.Node): ts.Node | undefined {
  for (let scope: ts.Node | undefined = place; scope; scope = scope.parent) {
    const declaration = bindingsOf(scope)?.get(name);
    if (declaration) return declaration;
  }
  return undefined;
}

/** Whether the identifier reads a variable, as opposed to declaring one or naming a property. */
export function isReference(node: ts.Identifier): boolean {
  const parent = node.parent as ts.Node & { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node };
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isExportSpecifier(parent)) {
    return !parent.parent.parent.moduleSpecifier && (parent.propertyName ?? parent.name) === node;
  }
  if (ts.isQualifiedName(parent)) return parent.left === node;
  return parent.name !== node && parent.propertyName !== node && parent.label !== node;
}

const identifiersByFile = new WeakMap<ts.SourceFile, Map<string, ts.Identifier[]>>();

/** Every identifier of the file, by its text. */
export function identifiersIn(file: ts.SourceFile): ReadonlyMap<string, readonly ts.Identifier[]> {
  let index = identifiersByFile.get(file);
  if (index) return index;
  identifiersByFile.set(file, (index = new Map()));
  // A list and not recursion, as generated code can nest deeper than the stack allows.
  const pending: ts.Node[] = [file];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!ts.isIdentifier(node)) ts.forEachChild(node, (child) => void pending.push(child));
    else if (index.has(node.text)) index.get(node.text)!.push(node);
    else index.set(node.text, [node]);
  }
  return index;
}

/** The identifiers that read the variable `name` of `declaration`, in source order. */
export const referencesTo = (name: string, declaration: ts.Node): ts.Identifier[] =>
  (identifiersIn(declaration.getSourceFile()).get(name) ?? [])
    .filter((node) => isReference(node) && declarationOf(name, node) === declaration)
    .sort((a, b) => a.pos - b.pos);
