// Which parts of a file are in tidychain's language, and which are JavaScript again.
import { findMacroUses } from "../read/macro-uses.js";
import { parse } from "../read/project.js";
import { ts } from "../typescript.js";

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** The arguments of a `chain` or a `define`. */
export interface ChainRegion extends Range {
  /** What follows each `!!` in them. */
  readonly values: readonly Range[];
}

export interface ChainRegions {
  /** An outer one comes before those within its values. */
  readonly regions: readonly ChainRegion[];
  /** The offset of a line and column, both from 1. */
  offsetOf(line: number, column: number): number;
}

const negated = (node: ts.Node | undefined): ts.Expression | undefined =>
  node && ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken
    ? node.operand
    : undefined;

function valuesIn(node: ts.Node, found: Range[]): void {
  let value = negated(negated(node));
  if (!value) return ts.forEachChild(node, (child) => valuesIn(child, found));
  // In `!!!x`, the last two marks are the ones that bring in the value.
  while (negated(value)) value = negated(value)!;
  while (ts.isParenthesizedExpression(value)) value = value.expression;
  found.push({ start: value.getStart(), end: value.end });
}

export function chainRegions(path: string, text: string): ChainRegions {
  const file = parse(path, text);
  const regions = findMacroUses(file).calls.map(({ node }) => {
    const values: Range[] = [];
    for (const argument of node.arguments) valuesIn(argument, values);
    return { start: node.arguments.pos, end: node.end, values };
  });
  return { regions, offsetOf: (line, column) => (file.getLineStarts()[line - 1] ?? text.length) + column - 1 };
}
