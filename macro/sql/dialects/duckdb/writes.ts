import type { Dialect } from "../../dialect.js";
import { tableName } from "../../select-scope.js";
import { fn, sql } from "../../text.js";
import { standardWrite, type WriteStyle } from "../../writes.js";
import { fromText, listOf } from "./types.js";

const STYLE: WriteStyle = {
  layout: "columns",
  cell: (list, { type }) => fromText(fn("UNNEST", listOf(list, "VARCHAR")), type),
  assigned: (value) => value,
  onlyDefaults: () => sql` DEFAULT VALUES`,
};

export const write: Dialect["write"] = (plan, dialect) => {
  const printed = standardWrite(dialect, plan, STYLE);
  const { columns } = plan.table;
  if (!printed.bulk || plan.returning || printed.bulk.key || columns.some(({ storedAs }) => storedAs)) return printed;
  const copy = { table: tableName(dialect, plan.table), columns: columns.map(({ field }) => dialect.quote(field)) };
  return { ...printed, bulk: { ...printed.bulk, copy } };
};
