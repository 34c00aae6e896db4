import { columnsIn, type Expr } from "../plan/expr.js";
import type { Select } from "../plan/select.js";
import type { CteCatalog, Output } from "./ctes.js";

/** Up to this many columns, naming them reads better. */
const MAX_NAMED = 16;

/**
 * A long run of CTEs that each add a column and keep the rest would name every column in every one. If `select` passes
 * on all that it reads from the CTE before it, this makes `*` stand for those, and returns the other outputs.
 */
export function outputsBesideStar(
  catalog: CteCatalog,
  select: Select,
  outputs: readonly Output[],
): Output[] | undefined {
  const { from, joins, groupBy, distinctOn, limit, where, definitions } = select;
  const { source, renames } = from;
  if (outputs.length <= MAX_NAMED || renames || joins.length || groupBy || distinctOn || limit) return undefined;
  if (select.unnest) return undefined;
  if (!("body" in source) || source.body.kind !== "select" || source.body.groupBy?.length === 0) return undefined;
  if (source.body.rowChanging.length) return undefined;
  const computed = outputs.filter(({ column }) => definitions.has(column.id));
  const passed = outputs.filter(({ column }) => !definitions.has(column.id));
  const exprs: Expr[] = computed.map(({ column }) => select.inline(column));
  for (const condition of where) {
    if (!("expr" in condition)) return undefined;
    exprs.push(condition.expr);
  }
  const isPassed = ({ id }: { readonly id: number }): boolean => passed.some(({ column }) => column.id === id);
  if (passed.length <= MAX_NAMED || !columnsIn(exprs).every(isPassed)) return undefined;
  catalog.adopt(source, passed);
  return computed;
}
