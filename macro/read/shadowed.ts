// The JavaScript variable that a bare column may have been meant for.
import { ts } from "../typescript.js";
import type { Declarations } from "./declarations.js";
import { hasModifier, isFunction, unwrap } from "./nodes.js";
import { declarationOf, referencesTo } from "./scopes.js";
import type { Name } from "./syntax.js";

const isWithin = (node: ts.Node, outer: ts.Node): boolean => outer.pos <= node.pos && node.end <= outer.end;

/** Whether it is something that `!!` could bring in, as far as its declaration shows. */
function holdsValue(declaration: ts.Node, use: ts.Node): boolean {
  if (ts.isVariableDeclaration(declaration)) {
    const { initializer } = declaration;
    return !initializer || !(isWithin(use, initializer) || isFunction(unwrap(initializer)));
  }
  const from = ts.findAncestor(declaration, ts.isImportDeclaration)?.moduleSpecifier;
  // Column types have such names as `text` and `date`.
  if (from) return !ts.isNamespaceImport(declaration) && !/^.(tidychain|drizzle-orm)\b/.test(from.getText());
  return ts.isParameter(declaration) || ts.isBindingElement(declaration);
}

/** The declaration of a value that has the name of this bare column. Tables, chains and functions do not count. */
export function shadowedVariable(declarations: Declarations, syntax: Name): ts.Node | undefined {
  const declaration = syntax.exact ? undefined : declarationOf(syntax.name, syntax.node);
  if (!declaration || !holdsValue(declaration, syntax.node)) return undefined;
  const kind = declarations.peek(syntax)?.kind ?? "other";
  return kind === "other" ? declaration : undefined;
}

/** Whether the variable can be read, or has a purpose, with no mention of its name in the file. */
function isUsedUnseen(declaration: ts.Node): boolean {
  if (ts.isParameter(declaration)) return ts.isParameterPropertyDeclaration(declaration, declaration.parent);
  // `{ password, ...rest }` names the first to leave it out.
  const siblings = ts.isObjectBindingPattern(declaration.parent) ? declaration.parent.elements : [];
  if (siblings.some((each) => each.dotDotDotToken && each !== declaration)) return true;
  const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  return ts.isVariableDeclaration(root) && hasModifier(root.parent.parent, ts.SyntaxKind.ExportKeyword);
}

/** Whether nothing reads the variable, given that the identifiers in `columns` are columns. */
export const isUnused = (name: string, declaration: ts.Node, columns: ReadonlySet<ts.Node>): boolean =>
  !isUsedUnseen(declaration) && referencesTo(name, declaration).every((each) => columns.has(each));
