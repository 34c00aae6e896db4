// The one rule of whether a step can join the current SELECT, or has to start a new one.
import type { Capabilities, Measure } from "./capabilities.js";
import { columnsIn, type Expr } from "./expr.js";
import { changesRowCount, hasHoleInSubquery, rawsIn } from "./raw-text.js";
import type { Select } from "./select.js";
import { spoilsWindows } from "./window-faults.js";

/** A SELECT's clauses, in the order that SQL evaluates them. */
const CLAUSES = ["from", "where", "group", "having", "window", "distinctOn", "limit", "output"] as const;
export type Clause = (typeof CLAUSES)[number];

/** Characters that an expression may gain from the definitions of the columns that it reads. */
const MAX_INLINED = 320;

export interface Addition {
  readonly clause: Clause;
  /** Expressions that the step computes. */
  readonly computes?: readonly Expr[];
  /** Columns that it only sorts or groups by. */
  readonly keys?: readonly Expr[];
}

function lastClause(select: Select): Clause {
  if (select.limit) return "limit";
  if (select.distinctOn) return "distinctOn";
  if (select.windowed.size || select.rowChanging.length) return "window";
  if (select.groupBy) return "having";
  return select.hasRawCondition ? "where" : "from";
}

/** Why the addition cannot join `select`, if it cannot. */
export function obstacle(
  select: Select,
  addition: Addition,
  engine: Capabilities,
  measure: Measure,
): "order" | "copies" | undefined {
  const { clause, computes = [], keys = [] } = addition;
  const last = lastClause(select);
  const reads = columnsIn(computes).map(({ id }) => id);
  if (CLAUSES.indexOf(clause) < CLAUSES.indexOf(last)) return "order";
  if (clause === last && (clause === "limit" || clause === "distinctOn")) return "order";
  // A window or DISTINCT ON would see the rows as they were before an `unnest`. Two such calls go in step, as in SQL.
  const seesRows = clause === "distinctOn" || (clause === "window" && !computes.some(changesRowCount));
  if (seesRows && select.rowChanging.length) return "order";
  // Within a subquery of raw SQL, COUNT(*) would count that subquery's rows.
  if (select.groupBy && rawsIn(computes).some(hasHoleInSubquery)) return "order";
  if (clause === "window" && reads.some((id) => select.windowed.has(id))) return "order";
  if (clause === "window" && computes.length && select.groupBy && engine.losesOrderInGroupedWindows) return "order";
  if (engine.miscomputesWindows && spoilsWindows(select, computes)) return "order";
  if (columnsIn(keys).some(({ id }) => select.volatile.has(id)) && clause !== "limit") return "order";
  if (reads.some((id) => select.pinned.has(id))) return "copies";
  if (!reads.some((id) => select.definitions.has(id))) return undefined;
  return computes.some((expr) => measure(select.inline(expr)) - measure(expr) > MAX_INLINED) ? "copies" : undefined;
}

/** On the null side of an outer join, `x ?? 0` or a constant must be null for a missing row, and only a field is. */
export const hasOnlyFields = (select: Select): boolean =>
  [...select.definitions.values()].every((definition) => definition.kind === "column");
