// MariaDB and MySQL merge a plain CTE into its reader, and some of their faults come of that.
import { type Expr, mayBeConstant } from "./expr.js";
import type { From, Select } from "./select.js";

export const isMergeable = ({ groupBy, limit, windowed }: Select): boolean => !groupBy && !limit && !windowed.size;

/** The select of a CTE that the engine may merge into its reader. */
export function mergedSelect({ source }: From): Select | undefined {
  const select = "body" in source && !source.materialized && source.body.kind === "select" ? source.body : undefined;
  return select && isMergeable(select) ? select : undefined;
}

type ValueTest = (value: Expr) => boolean;

/** The merged values that MySQL can keep in a row that an outer join has made null. */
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
