// MariaDB and MySQL merge a plain CTE into its reader, and some of their faults come of that.
import { type Expr, mayBeConstant } from "../../plan/expr.js";
import type { From, Select } from "../../plan/select.js";

export const isMergeable = ({ groupBy, limit, windowed }: Select): boolean => !groupBy && !limit && !windowed.size;

/** The select of a CTE that the engine may merge into its reader. */
export function mergedSelect({ source }: From): Select | undefined {
  const select = "body" in source && !source.materialized && source.body.kind === "select" ? source.body : undefined;
  return select && isMergeable(select) ? select : undefined;
}

type ValueTest = (value: Expr) => boolean;

/**
 * On MariaDB 10.11 a window takes a merged value as it is, even in a row that an outer join has made null. This is 5
 * for a row of `a` with no match:
 *
 *     WITH c AS (SELECT id, 5 AS mark FROM b)
 *     SELECT FIRST_VALUE(mark) OVER (PARTITION BY a.id ORDER BY mark DESC) FROM a LEFT JOIN c ON a.id = c.id
 */
export const mayReachWindow: ValueTest = () => true;

/**
 * MySQL 8.4 can keep a merged date or constant in a row that an outer join has made null. This is 2020 for a row of `a`
 * with no match:
 *
 *     WITH c AS (SELECT id, CASE WHEN k IS NULL THEN DATE '2020-01-02' ELSE DATE '2021-01-02' END AS d FROM b)
 *     SELECT YEAR(d) FROM a LEFT JOIN c ON a.id = c.id
 */
export const mayOutliveItsRow: ValueTest = (value) =>
  value.type.kind === "date" || value.type.kind === "timestamp" || mayBeConstant(value);

function computes(from: From, matters: ValueTest): boolean {
  const { source } = from;
  const select = mergedSelect(from);
  if (!select) {
    const fields = "body" in source && !source.materialized && source.body.kind === "scan" ? source.body.fields : [];
    return fields.some(({ column }) => matters(column));
  }
  return (
    [...select.definitions.values()].some((value) => value.kind !== "column" && matters(value)) ||
    select.froms.some((below) => computes(below, matters))
  );
}

/** Keeps each side that an outer join can make null from merging, if it computes a value that matters. */
export function keepNullSides(select: Select, matters: ValueTest, seen = new Set<Select>()): void {
  const { froms, joins } = select;
  const lastRight = joins.findLastIndex(({ how }) => how === "right");
  froms.forEach((from, index) => {
    const isNullSide = index <= lastRight || joins[index - 1]?.how === "left";
    if (isNullSide && "body" in from.source && computes(from, matters)) from.source.materialized = true;
    const below = mergedSelect(from);
    if (below && !seen.has(below)) keepNullSides(below, matters, seen.add(below));
  });
}
