// How a semi join is tied to the select around it, for the dialects that spell it as something other than EXISTS.
import { type Column, columnsIn, type Expr } from "./expr.js";
import type { Condition, Select } from "./select.js";

export interface KeyPair {
  readonly outer: Expr;
  readonly inner: Expr;
  readonly nullsMatch: boolean;
}

/** Types whose values are equal just when they are stored the same. */
const PLAIN_KEYS = new Set(["integer", "bigint", "text", "date", "boolean"]);

export const hasPlainType = ({ outer, inner }: KeyPair): boolean =>
  outer.type.kind === inner.type.kind && PLAIN_KEYS.has(inner.type.kind);

/** How the conditions of a semi join's subquery tie it to the select around it. */
export interface Correlation {
  /** The columns that it reads from outside. */
  readonly reads: readonly Column[];
  /** The conditions that read none of them. */
  readonly own: readonly Condition[];
  /** The other conditions, if all are equalities between the sides. */
  readonly keys?: readonly KeyPair[];
}

export function correlationOf({ where, owners }: Select): Correlation {
  const isOuter = ({ id }: Column): boolean => !owners.has(id);
  const ties = where.flatMap((each) => ("expr" in each && columnsIn([each.expr]).some(isOuter) ? [each] : []));
  const keys = ties.flatMap(({ expr }): KeyPair[] => {
    if (expr.kind !== "call" || (expr.fn !== "equal" && expr.fn !== "matches")) return [];
    const inner = expr.args.find((arg) => !columnsIn([arg]).some(isOuter));
    const outer = expr.args.find((arg) => arg !== inner && columnsIn([arg]).every(isOuter));
    return inner && outer ? [{ outer, inner, nullsMatch: expr.fn === "matches" }] : [];
  });
  const reads = columnsIn(ties.map(({ expr }) => expr)).filter(isOuter);
  return {
    reads: [...new Map(reads.map((column) => [column.id, column])).values()],
    own: where.filter((each) => !ties.some((tie) => tie === each)),
    keys: keys.length === ties.length ? keys : undefined,
  };
}
