import { fail } from "../diagnostics/diagnostic.js";
import { ts } from "../typescript.js";
import { unwrap } from "./nodes.js";
import { spanOf } from "./project.js";
import { referencesTo } from "./scopes.js";

const MUTATORS = new Set(["push", "pop", "shift", "unshift", "splice", "sort", "reverse", "fill", "copyWithin"]);

const changeByDeclaration = new WeakMap<ts.Node, ts.Node | undefined>();

function changes(reference: ts.Node): boolean {
  let access = reference;
  while (
    (ts.isPropertyAccessExpression(access.parent) || ts.isElementAccessExpression(access.parent)) &&
    access.parent.expression === access
  ) {
    access = access.parent;
  }
  const use = access.parent;
  if (ts.isCallExpression(use)) {
    if (use.expression !== access) return use.arguments[0] === access && use.expression.getText() === "Object.assign";
    return ts.isPropertyAccessExpression(access) && MUTATORS.has(access.name.text);
  }
  if (ts.isDeleteExpression(use) || ts.isPostfixUnaryExpression(use)) return true;
  if (!ts.isBinaryExpression(use) || use.left !== access) return false;
  return (
    use.operatorToken.kind >= ts.SyntaxKind.FirstAssignment && use.operatorToken.kind <= ts.SyntaxKind.LastAssignment
  );
}

/** A const array or object that its file changes would be read as it was first written, which would be wrong. */
export function refuseIfMutated(declaration: ts.VariableDeclaration): void {
  const value = unwrap(declaration.initializer!);
  if (!ts.isIdentifier(declaration.name)) return;
  if (!ts.isArrayLiteralExpression(value) && !ts.isObjectLiteralExpression(value)) return;
  const name = declaration.name.text;
  if (!changeByDeclaration.has(declaration)) {
    changeByDeclaration.set(declaration, referencesTo(name, declaration).find(changes));
  }
  const change = changeByDeclaration.get(declaration);
  if (!change) return;
  fail(
    spanOf(change),
    `\`${name}\` is changed here, so its value is not known in the build.`,
    "Write all of it where it is declared.",
  );
}
