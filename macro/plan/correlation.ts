// For an engine that cannot be trusted with a correlated subquery, and reads a CTE anew at each mention.
import { type Column, columnsIn, type Expr, partsOf } from "./expr.js";
import type { Condition, Cte, Select } from "./select.js";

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

/** Whether a second reading may give other rows: ties and sums of reals depend on which thread comes first. */
export function mayVary(source: Cte["body"] | Cte, seen = new Set<Cte>()): boolean {
  if ("body" in source) return !seen.has(source) && mayVary(source.body, seen.add(source));
  if (source.kind === "scan") return source.source.kind === "sql";
  if (source.kind === "combine") return source.arms.some(({ select }) => mayVary(select, seen));
  const isUnsteady = (part: Expr): boolean =>
    part.kind === "aggregate" && (part.type.kind === "real" || part.fn === "anyValue");
  return (
    Boolean(source.limit ?? source.distinctOn) ||
    source.windowed.size > 0 ||
    source.hasRawCondition ||
    [...partsOf([...source.definitions.values()])].some(isUnsteady) ||
    source.froms.some((from) => mayVary(from.source, seen)) ||
    source.where.some((each) => "exists" in each && mayVary(each.exists, seen))
  );
}
