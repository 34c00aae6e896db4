import { isNested } from "../../plan/types.js";
import type { Dialect } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { atom, fn, marked, pieces, type Sql } from "../../sql/text.js";
import { standardWrite, type WriteStyle } from "../../sql/writes.js";
import { within } from "../as-read.js";
import { READING } from "./dates.js";
import { fromText, listOf } from "./types.js";

const STYLE: Omit<WriteStyle, "onlyDefaults"> = {
  layout: "columns",
  within: (stored, given) => within(READING, stored, given),
  cell: (list, { type }) => fromText(fn("UNNEST", listOf(list, "VARCHAR")), type),
  assigned: (value) => value,
};

export const write: Dialect["write"] = (plan, dialect) => {
  const { columns } = plan.table;
  // Only VALUES can ask for defaults, so the runtime repeats this tuple.
  const onlyDefaults = (): Sql =>
    pieces([` (${dialect.quote(columns[0]!.field)}) VALUES `, marked({ kind: "row" }, atom("(DEFAULT)"))]);
  const printed = standardWrite(dialect, plan, { ...STYLE, onlyDefaults });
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
