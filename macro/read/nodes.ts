// Small questions about TypeScript's syntax tree.
import { ts } from "../typescript.js";

/** The expression without parentheses and type assertions, which mean nothing at run time. */
export function unwrap(node: ts.Node): ts.Node {
  while (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  ) {
    node = node.expression;
  }
  return node;
}

const isNot = (node: ts.Node): node is ts.PrefixUnaryExpression =>
  ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken;

/** The `x` of `!!x`. In `!!!x` the inner two marks belong together, so that is a negation. */
export const unquoted = (node: ts.Node): ts.Expression | undefined =>
  isNot(node) && isNot(node.operand) && !isNot(node.operand.operand) ? node.operand.operand : undefined;

export function requiredModule(node: ts.Node): ts.StringLiteralLike | undefined {
  if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression) || node.expression.text !== "require") return;
  const [specifier] = node.arguments;
  return specifier && ts.isStringLiteralLike(specifier) ? specifier : undefined;
}

export type FunctionNode = ts.ArrowFunction | ts.FunctionExpression | ts.FunctionDeclaration | ts.MethodDeclaration;

export const isFunction = (node: ts.Node): node is FunctionNode =>
  ts.isArrowFunction(node) ||
  ts.isFunctionExpression(node) ||
  ts.isFunctionDeclaration(node) ||
  ts.isMethodDeclaration(node);

export const hasModifier = (node: ts.Node, kind: ts.SyntaxKind): boolean =>
  ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);

/** What a plain function returns, if it has one `return` and that is its last statement. */
export function onlyResult(node: FunctionNode): ts.Expression | undefined {
  if (!node.body || node.asteriskToken || hasModifier(node, ts.SyntaxKind.AsyncKeyword)) return undefined;
  if (!ts.isBlock(node.body)) return node.body;
  const returns = (child: ts.Node): boolean | undefined =>
    ts.isReturnStatement(child) ||
    (!ts.isFunctionLike(child) && !ts.isExpression(child) && ts.forEachChild(child, returns));
  const last = node.body.statements.at(-1);
  return last && ts.isReturnStatement(last) && !node.body.statements.slice(0, -1).some(returns)
    ? last.expression
    : undefined;
}

/** The innermost node that holds the position. Between two, the later one. */
export function nodeAt(file: ts.SourceFile, position: number): ts.Node {
  for (let node: ts.Node = file; ;) {
    let inner: ts.Node | undefined;
    ts.forEachChild(node, (child) => {
      if (child.pos < child.end && child.getStart(file) <= position && position <= child.end) inner = child;
    });
    if (!inner) return node;
    node = inner;
  }
}
