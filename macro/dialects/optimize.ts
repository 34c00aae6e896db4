// What the dialects share in choosing among the rewrites of plan/optimize.
import { anyNullable } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import type { Comparison, Order } from "../plan/optimize/conditions.js";
import { spellAsIndexed } from "../plan/optimize/indexed-case.js";
import type { Relation } from "../plan/relation.js";
import { BOOLEAN, type ColumnType } from "../plan/types.js";
import type { Operand, Spelling } from "../sql/dialect.js";
import { fn, infix, LEVEL, type Sql } from "../sql/text.js";
import { named } from "./standard.js";

/** An expression that only this dialect has. It is null when an argument is. */
export const own = (type: ColumnType, args: readonly Expr[], spelling: Spelling): Expr => ({
  kind: "call",
  fn: "own",
  args,
  type,
  nullable: anyNullable(args),
  spelling,
});

const OWN_LOWER = named("LOWER");

export const withOwnLower = (root: Relation, startsWith?: Spelling): Relation =>
  spellAsIndexed(root, { lower: OWN_LOWER, startsWith });

export const isOwnLower = ({ expr }: Operand): boolean => expr.kind === "call" && expr.spelling === OWN_LOWER;

const OPERATORS = { less: "<", lessOrEqual: "<=", greater: ">", greaterOrEqual: ">=" };

/** `(a, b) < (x, y)`. `comparable` gives a subject and its value as a comparison of just those two would have them. */
export function rowsCompared(
  order: Order,
  keys: readonly Comparison[],
  comparable: (a: Operand, b: Operand) => Sql[],
): Expr {
  const args = [...keys.map(({ subject }) => subject), ...keys.map(({ value }) => value)];
  return own(BOOLEAN, args, (...operands) => {
    const pairs = keys.map((_, i) => comparable(operands[i]!, operands[keys.length + i]!));
    const row = (side: number): Sql => fn("", ...pairs.map((pair) => pair[side]!));
    return infix(OPERATORS[order], LEVEL.compare, row(0), row(1));
  });
}
