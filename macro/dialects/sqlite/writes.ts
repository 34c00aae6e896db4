import type { Expr } from "../../plan/expr.js";
import type { Dialect } from "../../sql/dialect.js";
import { atom, choice, pieces, sql, type Sql } from "../../sql/text.js";
import { standardWrite, uncastSlot, type WriteStyle } from "../../sql/writes.js";
import { within } from "./instants.js";
import { raised } from "./raise.js";
import { callRegistered } from "./registered.js";

const GROWING = new Set(["add", "subtract", "multiply", "divide", "power", "exp", "sum"]);

/** SQLite overflows to Infinity, which would take the place of the stored number. */
const mayOverflow = (expr: Expr): boolean =>
  ("fn" in expr && GROWING.has(expr.fn)) || ("args" in expr && expr.args.some(mayOverflow));

const finite = (value: Sql): Sql =>
  sql`IIF(ABS(${value}) = 9e999, ${raised("OVERFLOW", "Overflow: a number is past the range of a real.")}, ${value})`;

const STYLE: WriteStyle = {
  layout: "row",
  within,
  // Numbers bind as reals, and a column with no affinity would keep them so.
  cell: (placeholder, { type }, { columns }) =>
    type.kind === "integer"
      ? choice(uncastSlot(columns.length), [sql`CAST(${placeholder} AS INTEGER)`, placeholder])
      : placeholder,
  assigned(value, { type }) {
    if (type.kind === "real" && mayOverflow(value.expr)) return finite(value);
    return type.kind === "decimal" && value.expr.kind !== "parameter"
      ? callRegistered("sqliteDecimalText", value, atom(String(type.scale ?? 0)))
      : value;
  },
  onlyDefaults: () => atom(" DEFAULT VALUES"),
  // With a FROM, SQLite works out all new values first. Without, a subquery would see the rows changed so far.
  afterSubqueries: "\nFROM (SELECT 1)",
  // Without a WHERE, SQLite would read ON CONFLICT as the start of a join's condition.
  beforeConflict: (query) => pieces(["SELECT * FROM (", query, ") WHERE 1"]),
};

export const write: Dialect["write"] = (plan, dialect) => {
  const printed = standardWrite(dialect, plan, STYLE);
  const columns = plan.table.columns.filter(({ type }) => type.kind === "integer").map(({ field }) => field);
  if (!printed.bulk || !columns.length) return printed;
  return { ...printed, bulk: { ...printed.bulk, integers: { table: plan.table.name, columns } } };
};
