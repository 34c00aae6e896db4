import { isNested } from "../../plan/types.js";
import type { Dialect } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { atom, fn, marked, pieces, type Sql } from "../../sql/text.js";
import { standardWrite, type WriteStyle } from "../../sql/writes.js";
import { within } from "../as-read.js";
import { batchingOf, keepingNullKeys, requireSupported, skipsOnlyBy } from "./conflicts.js";
import { READING } from "./dates.js";
import { fromText, listOf } from "./types.js";

const STYLE: Omit<WriteStyle, "onlyDefaults"> = {
  layout: "columns",
  within: (stored, given) => within(READING, stored, given),
  cell: (list, { type }) => fromText(fn("UNNEST", listOf(list, "VARCHAR")), type),
  assigned: (value) => value,
  skipsOnlyBy,
};

export const write: Dialect["write"] = (plan, dialect) => {
  const { columns } = plan.table;
  if (plan.kind === "insertRows" || plan.kind === "insertQuery") requireSupported(plan);
  const first = columns.find(({ computed }) => !computed) ?? columns[0]!;
  // Only VALUES can ask for defaults, so the runtime repeats this tuple.
  const onlyDefaults = (): Sql =>
    pieces([` (${dialect.quote(first.field)}) VALUES `, marked({ kind: "row" }, atom("(DEFAULT)"))]);
  const style = { ...STYLE, onlyDefaults };
  const printed = standardWrite(dialect, plan.kind === "insertQuery" ? keepingNullKeys(plan) : plan, style);
  if (plan.kind === "insertRows" && plan.skips) return { ...printed, bulk: { ...printed.bulk!, ...batchingOf(plan) } };
  if (
    !printed.bulk ||
    plan.returning ||
    printed.bulk.key ||
    columns.some(({ storedAs, type }) => storedAs ?? isNested(type))
  ) {
    return printed;
  }
  const copy = {
    table: tableName(dialect, plan.table),
    columns: columns.map(({ field }) => dialect.quote(field)),
    types: columns.map(({ type }) => type.kind),
  };
  return { ...printed, bulk: { ...printed.bulk, copy } };
};
