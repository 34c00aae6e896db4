import { fail } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { ts } from "../typescript.js";
import { spanOf } from "./project.js";

export type Constant = string | number | bigint | boolean | null | readonly Constant[];

/** The value of an expression that needs no code run, with `constant` giving those of its parts. */
export function evaluate(node: ts.Node, constant: (part: ts.Node) => Constant | undefined): Constant | undefined {
  const literal = literalValue(node);
  if (literal !== undefined) return literal;
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    const operand = constant(node.operand);
    return typeof operand === "number" ? -operand : undefined;
  }
  if (ts.isArrayLiteralExpression(node)) {
    const items: Constant[] = [];
    for (const element of node.elements) {
      const spread = ts.isSpreadElement(element);
      const item = constant(spread ? element.expression : element);
      if (item === undefined || (spread && !Array.isArray(item))) return undefined;
      for (const each of spread ? (item as Constant[]) : [item]) items.push(each);
      if (items.length > LIMITS.expressions) fail(spanOf(node), `A list may hold at most ${LIMITS.expressions} items.`);
    }
    return items;
  }
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    const [left, right] = [constant(node.left), constant(node.right)];
    return typeof left === "string" && typeof right === "string" ? left + right : undefined;
  }
  if (!ts.isTemplateExpression(node)) return undefined;
  let text = node.head.text;
  for (const { expression, literal: tail } of node.templateSpans) {
    const part = constant(expression);
    if (part === undefined) return undefined;
    text += String(part) + tail.text;
  }
  return text;
}

export function literalValue(node: ts.Node): string | number | bigint | boolean | null | undefined {
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isBigIntLiteral(node)) return BigInt(node.text.slice(0, -1));
  if (node.kind === ts.SyntaxKind.NullKeyword) return null;
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  return node.kind === ts.SyntaxKind.FalseKeyword ? false : undefined;
}
