// What the rewrites ask about a condition.
import { type Expr, partsOf, type ScalarName } from "../expr.js";
import type { Condition, Select } from "../select.js";

export type Order = "less" | "lessOrEqual" | "greater" | "greaterOrEqual";

/** Each comparison, as it reads from right to left. */
const MIRRORED: Readonly<Partial<Record<ScalarName, Order | "equal">>> = {
  equal: "equal",
  less: "greater",
  lessOrEqual: "greaterOrEqual",
  greater: "less",
  greaterOrEqual: "lessOrEqual",
};

const isCall = (expr: Expr, names: readonly ScalarName[]): boolean => expr.kind === "call" && names.includes(expr.fn);

/** Whether it is the same for all rows of one statement. */
export function isFixed(expr: Expr): boolean {
  if (expr.kind === "literal" || expr.kind === "parameter") return true;
  if (expr.kind !== "call") return false;
  return [...partsOf([expr])].every(
    (part) => ["literal", "parameter", "call"].includes(part.kind) && !isCall(part, ["random"]),
  );
}

/** Whether it gives a row the same value wherever it stands: it sees no other row, draws nothing and asserts nothing. */
export const isMovable = (expr: Expr): boolean =>
  [...partsOf([expr])].every(
    (part) =>
      ["column", "literal", "parameter", "choice", "call"].includes(part.kind) && !isCall(part, ["random", "assert"]),
  );

const SAFE: readonly ScalarName[] = [
  ...(["equal", "notEqual", "less", "lessOrEqual", "greater", "greaterOrEqual", "isIn", "inList"] as const),
  ...(["isSame", "isNull", "isNotNull", "asRead", "and", "or", "not", "toReal", "toDecimal"] as const),
  ...(["startsWith", "endsWith", "position", "regexTest", "lower", "upper"] as const),
];

/** Whether it fails for no row, so that it may be tried on rows that it would not have seen. */
export const cannotFail = (expr: Expr): boolean =>
  [...partsOf([expr])].every((part) => part.kind === "column" || isCall(part, SAFE) || isFixed(part));

/** A comparison of something that varies, on the left, with something fixed. */
export interface Comparison {
  readonly fn: Order | "equal";
  readonly subject: Expr;
  readonly value: Expr;
}

export function comparisonIn(expr: Expr): Comparison | undefined {
  const mirrored = expr.kind === "call" ? MIRRORED[expr.fn] : undefined;
  if (expr.kind !== "call" || !mirrored) return undefined;
  const [a, b] = expr.args as [Expr, Expr];
  if (isFixed(a) === isFixed(b)) return undefined;
  return isFixed(b) ? { fn: MIRRORED[mirrored]!, subject: a, value: b } : { fn: mirrored, subject: b, value: a };
}

/** The argument of a call of `fn`, or else `expr` itself. */
export const without = (fn: ScalarName, expr: Expr): Expr =>
  expr.kind === "call" && expr.fn === fn ? expr.args[0]! : expr;

/** The column of a table that `expr` reads as it is, or from its stored form. */
export function storedColumnIn(expr: Expr): Expr | undefined {
  const column = without("fromStored", without("asRead", expr));
  return column.kind === "column" && column.stored ? column : undefined;
}

/** Whether the two are sure to have one value in each row. */
export function isAlike(a: Expr, b: Expr): boolean {
  if (a === b) return true;
  if (a.type.kind !== b.type.kind) return false;
  if (a.kind === "column" && b.kind === "column") return a.id === b.id;
  if (a.kind === "literal" && b.kind === "literal") return a.value === b.value;
  if (a.kind === "parameter" && b.kind === "parameter") return (a.sameAs ?? a.slot) === (b.sameAs ?? b.slot);
  if (a.kind !== "call" || b.kind !== "call" || a.fn !== b.fn || a.args.length !== b.args.length) return false;
  // Only the first argument is followed, as shared parts could otherwise be visited without end.
  return a.fn !== "random" && a.args.every((arg, i) => (i === 0 || !("args" in arg)) && isAlike(arg, b.args[i]!));
}

export type Test = Extract<Condition, { expr: Expr }>;

/** Puts what `change` makes of each test of WHERE and ON in its place, under the same guard. */
export function replaceTests(select: Select, change: (test: Test) => readonly Expr[] | undefined): void {
  for (const conditions of [select.where, ...select.joins.map(({ on }) => on)]) {
    const changed = conditions.flatMap((condition): Condition[] => {
      const exprs = "expr" in condition ? change(condition) : undefined;
      return exprs?.map((expr) => ({ expr, guard: condition.guard })) ?? [condition];
    });
    conditions.splice(0, Infinity, ...changed);
  }
}
