import type { Dialect } from "../../dialect.js";
import { atom, pieces, sql } from "../../text.js";
import { standardWrite, type WriteStyle } from "../../writes.js";
import { callRegistered } from "./registered.js";

const STYLE: WriteStyle = {
  layout: "row",
  // Numbers bind as reals, and a column with no affinity would keep them so.
  cell: (placeholder, { type }) => (type.kind === "integer" ? sql`CAST(${placeholder} AS INTEGER)` : placeholder),
  assigned: (value, { type }) =>
    type.kind === "decimal" && value.expr.kind !== "parameter"
      ? callRegistered("sqliteDecimalText", value, atom(String(type.scale ?? 0)))
      : value,
  onlyDefaults: () => atom(" DEFAULT VALUES"),
  // Without a WHERE, SQLite would read ON CONFLICT as the start of a join's condition.
  beforeConflict: (query) => pieces(["SELECT * FROM (", query, ") WHERE 1"]),
};

export const write: Dialect["write"] = (plan, dialect) => standardWrite(dialect, plan, STYLE);
