// Tells the JavaScript in a chain or a definition from its columns, verbs and functions.
import type { Span } from "../diagnostics/diagnostic.js";
import type { Declarations, Declared } from "../read/declarations.js";
import { spanOf } from "../read/project.js";
import { COLUMN_TYPES } from "../read/schema.js";
import { declarationOf, isReference } from "../read/scopes.js";
import { type Call, calledName, mapParts, type Syntax } from "../read/syntax.js";
import { FUNCTIONS } from "../resolve/functions/index.js";
import { SOURCES } from "../resolve/sources.js";
import { VERBS } from "../resolve/verbs/index.js";
import { ts } from "../typescript.js";

export type Mention =
  /** A `!!` value. */
  | { readonly kind: "value"; readonly syntax: Syntax }
  /** A table, a chain or a definition. */
  | { readonly kind: "declared"; readonly syntax: Syntax; readonly declared: Declared }
  /** The columns of `inline` and its like. */
  | { readonly kind: "columns"; readonly syntax: Syntax }
  /** What stands where a source must, and is none: perhaps half of a table's name. */
  | { readonly kind: "unresolved"; readonly syntax: Syntax };

/** In source order. `columns` are the places where a name is known to be a column, whatever else has that name. */
export function mentionsIn(declarations: Declarations, call: Call, columns: readonly Span[] = []): Mention[] {
  const found: Mention[] = [];
  const columnStarts = new Set(columns.map(({ start }) => start));

  function visitCall(syntax: Call): void {
    const { callee, args } = syntax;
    const macro = declarations.macroOf(syntax);
    const declaresColumns = SOURCES.has(calledName(syntax)!) && args.length > 1;
    const word = VERBS.get(calledName(syntax)!) ?? FUNCTIONS.get(calledName(syntax)!);
    const takesSource = macro === "chain" || /\(other\b/.test(word?.usage ?? "");
    // A verb or a function may share its name with a table or a chain.
    const isBuiltIn = callee.kind === "name" && declarations.peek(callee)?.kind !== "define";
    if (!macro && !isBuiltIn) visit(callee);
    args.forEach((arg, i) => {
      const before = found.length;
      if (declaresColumns && i === 1) found.push({ kind: "columns", syntax: arg });
      else visit(arg);
      const isName = arg.kind === "name" || arg.kind === "member";
      if (takesSource && i === 0 && isName && found.length === before) found.push({ kind: "unresolved", syntax: arg });
    });
  }

  function visit(syntax: Syntax): Syntax {
    if (syntax.kind === "name" && columnStarts.has(syntax.span.start)) return syntax;
    const named = syntax.kind === "name" || syntax.kind === "member" || syntax.kind === "call";
    const declared = named && !declarations.macroOf(syntax) ? declarations.peek(syntax) : undefined;
    if (syntax.kind === "value") found.push({ kind: "value", syntax });
    else if (declared && declared.kind !== "other") found.push({ kind: "declared", syntax, declared });
    else if (syntax.kind === "call") visitCall(syntax);
    else mapParts(syntax, visit);
    return syntax;
  }

  visitCall(call);
  return found;
}

/** In a chain, `text()` is the column type, whatever else is called `text` but for its import. */
const isColumnType = (name: ts.Identifier, declaration: ts.Node): boolean =>
  COLUMN_TYPES.includes(name.text) &&
  ts.isCallExpression(name.parent) &&
  name.parent.expression === name &&
  !ts.isImportSpecifier(declaration);

/** The identifiers under `node` that name a variable declared outside it. */
export function variablesIn(node: ts.Node): ts.Identifier[] {
  const found: ts.Identifier[] = [];
  const pending = [node];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (!ts.isIdentifier(next)) ts.forEachChild(next, (child) => void pending.push(child));
    else if (isReference(next) && !ts.findAncestor(next, (each) => (each === node ? "quit" : ts.isTypeNode(each)))) {
      const declaration = declarationOf(next.text, next);
      const isOutside = declaration && !(declaration.pos >= node.pos && declaration.end <= node.end);
      if (isOutside && !isColumnType(next, declaration)) found.push(next);
    }
  }
  return found.reverse();
}

/** The outermost types that are written under `node`, such as the `T` of `json<T>()`. */
export function typesIn(node: ts.Node): Span[] {
  if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) {
    return ts.isConstTypeReference(node) ? [] : [spanOf(node)];
  }
  const found: Span[] = [];
  ts.forEachChild(node, (child) => void found.push(...typesIn(child)));
  return found;
}
