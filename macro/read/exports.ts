import { ts } from "../typescript.js";
import { hasModifier } from "./nodes.js";
import { bindingsOf } from "./scopes.js";

/** An export is a declaration or expression of the file, or a name (all of them, if none) of another module. */
export type Export = { readonly node: ts.Node } | { readonly from: ts.StringLiteralLike; readonly name?: string };

export interface Exports {
  readonly named: ReadonlyMap<string, Export>;
  /** The modules of `export * from`. */
  readonly stars: readonly ts.StringLiteralLike[];
  /** The right side of `module.exports =`. */
  readonly whole?: ts.Expression;
}

const exportsByFile = new WeakMap<ts.SourceFile, Exports>();

export function exportsOf(file: ts.SourceFile): Exports {
  let exports = exportsByFile.get(file);
  if (!exports) exportsByFile.set(file, (exports = collect(file)));
  return exports;
}

function collect(file: ts.SourceFile): Exports {
  const named = new Map<string, Export>();
  const stars: ts.StringLiteralLike[] = [];
  let whole: ts.Expression | undefined;
  for (const [name, node] of bindingsOf(file)!) {
    const statement = ts.findAncestor(node, (ancestor) => ancestor.parent === file)!;
    if (!hasModifier(statement, ts.SyntaxKind.ExportKeyword)) continue;
    if (!hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) named.set(name, { node });
  }
  for (const statement of file.statements) {
    if (hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) named.set("default", { node: statement });
    else if (ts.isExportAssignment(statement)) {
      if (statement.isExportEquals) whole = statement.expression;
      else named.set("default", { node: statement.expression });
    } else if (ts.isExportDeclaration(statement) && !statement.isTypeOnly) {
      const from = statement.moduleSpecifier as ts.StringLiteralLike | undefined;
      const clause = statement.exportClause;
      if (clause && ts.isNamedExports(clause)) {
        for (const { name, propertyName = name } of clause.elements) {
          named.set(name.text, from ? { from, name: propertyName.text } : { node: propertyName });
        }
      } else if (from && clause) named.set(clause.name.text, { from });
      else if (from) stars.push(from);
    } else if (ts.isExpressionStatement(statement) && ts.isBinaryExpression(statement.expression)) {
      const { left, operatorToken, right } = statement.expression;
      if (operatorToken.kind !== ts.SyntaxKind.EqualsToken || !ts.isPropertyAccessExpression(left)) continue;
      if (left.getText(file) === "module.exports") whole = right;
      else if (/^(module\.)?exports$/.test(left.expression.getText(file))) named.set(left.name.text, { node: right });
    }
  }
  return { named, stars, whole };
}
