// MariaDB and MySQL merge a plain CTE into its reader, and some of their faults come of that.
import type { From, Select } from "./select.js";
import type { ColumnType } from "./types.js";

export const isMergeable = ({ groupBy, limit, windowed }: Select): boolean => !groupBy && !limit && !windowed.size;

/** The select of a CTE that the engine may merge into its reader. */
export function mergedSelect({ source }: From): Select | undefined {
  const select = "body" in source && !source.materialized && source.body.kind === "select" ? source.body : undefined;
  return select && isMergeable(select) ? select : undefined;
}

type TypeTest = (type: ColumnType) => boolean;

function computes(from: From, matters: TypeTest): boolean {
  const { source } = from;
  const select = mergedSelect(from);
  if (!select) {
    const fields = "body" in source && !source.materialized && source.body.kind === "scan" ? source.body.fields : [];
    return fields.some(({ column }) => matters(column.type));
  }
  return (
    [...select.definitions.values()].some(({ kind, type }) => kind !== "column" && matters(type)) ||
    select.froms.some((below) => computes(below, matters))
  );
}

/** Keeps each side that an outer join can make null from merging, if it computes a value of a type that matters. */
export function keepNullSides(select: Select, matters: TypeTest, seen = new Set<Select>()): void {
  const { froms, joins } = select;
  const lastRight = joins.findLastIndex(({ how }) => how === "right");
  froms.forEach((from, index) => {
    const isNullSide = index <= lastRight || joins[index - 1]?.how === "left";
    if (isNullSide && "body" in from.source && computes(from, matters)) from.source.materialized = true;
    const below = mergedSelect(from);
    if (below && !seen.has(below)) keepNullSides(below, matters, seen.add(below));
  });
}
