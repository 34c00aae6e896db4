import { ts } from "../typescript.js";
import { unwrap } from "./nodes.js";
import type { Syntax } from "./syntax.js";

function keysOf(row: ts.Node): string[] {
  const node = unwrap(row);
  if (!ts.isObjectLiteralExpression(node)) return [];
  return node.properties.flatMap(({ name }) => (name && "text" in name ? [name.text] : []));
}

/** The properties that each row of `!!{ a, b }`, `!![{ a, b }]` or `!!list.map((x) => ({ a, b }))` spells out. */
export function spelledRows(rows: Syntax): string[][] {
  let node = unwrap(rows.node);
  while (ts.isPrefixUnaryExpression(node)) node = unwrap(node.operand);
  if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
    const [callback] = node.arguments;
    const isMap = node.expression.name.text === "map" && callback && ts.isArrowFunction(callback);
    return [isMap ? keysOf(callback.body) : []];
  }
  return ts.isArrayLiteralExpression(node) ? node.elements.map(keysOf) : [keysOf(node)];
}
