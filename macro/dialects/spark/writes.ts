// Spark's plain tables only take new rows. The runtime counts them, and fills in each DEFAULT.
import { CELL_LIST, withoutDefault } from "../../../runtime/contract/spark-writes.js";
import type { DeclaredColumn, DeclaredTable } from "../../plan/table.js";
import { BIGINT, isNested } from "../../plan/types.js";
import type { WriteOf } from "../../plan/write.js";
import { type Dialect, type PrintedWrite, Unsupported } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { printQuery } from "../../sql/statement.js";
import { atom, bind, fn, joined, marked, pieces, sql, type Sql, surrounded } from "../../sql/text.js";
import { cellsOf } from "../../sql/writes.js";
import { cast, fromText, quote, typeName } from "./types.js";

const storedType = ({ type, storedAs }: DeclaredColumn): string =>
  typeName(storedAs && storedAs !== "withoutZone" ? BIGINT : type);

function head({ name, schema }: DeclaredTable, written: readonly DeclaredColumn[]): Sql {
  const columns = written.map((column) => [column.field, storedType(column)] as const);
  const text = `${tableName({ quote }, { name, schema })} (${written.map(({ field }) => quote(field)).join(", ")})`;
  return pieces(["INSERT INTO ", marked({ kind: "target", name, schema, columns }, atom(text)), "\n"]);
}

const defaultOf = ({ name, field, type, nullable }: DeclaredColumn): Sql =>
  marked({ kind: "default", column: field, fallback: withoutDefault(name, type.kind, nullable) }, atom("DEFAULT"));

/** One statement takes all the rows, whichever cells they leave out, as no transaction could join several. */
function insertRows(write: WriteOf<"insertRows">, dialect: Dialect): PrintedWrite {
  const { table } = write;
  const width = table.columns.length;
  const lists: { readonly name: string; readonly list: Sql }[] = [];
  function itemOf(name: string, placeholder: Sql): Sql {
    lists.push({ name, list: surrounded(CELL_LIST, placeholder) });
    return atom(name);
  }

  const alwaysGiven = { ...table, columns: table.columns.map((column) => ({ ...column, generated: false })) };
  const cells = cellsOf(
    dialect,
    { ...write, table: alwaysGiven },
    (placeholder, column) => fromText(itemOf(`tc_${alwaysGiven.columns.indexOf(column)}`, placeholder), column.type),
    "whole",
  );
  const written = table.columns.filter(({ computed }) => !computed);
  const values = written.map((column) => {
    const i = table.columns.indexOf(column);
    if (!column.generated) return cells[i]!;
    const flag = itemOf(`tc_given_${i}`, bind(width + i, "integer[]"));
    return sql`IF(${flag} = '1', ${cells[i]!}, ${defaultOf(column)})`;
  });

  const rows = fn("INLINE", fn("ARRAYS_ZIP", ...lists.map(({ list }) => list)));
  const names = lists.map(({ name }) => name).join(", ");
  const select = pieces(["SELECT ", joined(values, ",\n  "), "\nFROM ", rows, ` AS tc_rows (${names})`]);
  return {
    text: marked({ kind: "step", role: "writeRows" }, pieces([head(table, written), select])),
    bulk: { layout: "whole", width },
  };
}

function insertQuery({ table, columns, query }: WriteOf<"insertQuery">, dialect: Dialect): PrintedWrite {
  const omitted = table.columns.filter((column) => column.generated && !column.computed && !columns.includes(column));
  // The rows are counted in a table of their own, where a column needs a type that files can hold.
  const rows = printQuery(query, dialect, (value, i) =>
    isNested(value.type) ? value : cast(value, storedType(columns[i]!)),
  );
  const items = joined([atom("*"), ...omitted.map(defaultOf)]);
  const select = pieces(["SELECT ", items, " FROM (\n", marked({ kind: "plan" }, rows), "\n)"]);
  return { text: pieces([head(table, [...columns, ...omitted]), select]) };
}

export const write: Dialect["write"] = (plan, dialect) => {
  if (plan.kind === "update" || plan.kind === "remove") {
    throw new Unsupported(`\`${plan.kind}\`, as its plain tables only take new rows`);
  }
  if (plan.conflict) throw new Unsupported("`upsert`, as it has no unique keys");
  if (plan.skips) throw new Unsupported("`$onConflict`, as it has no unique keys");
  if (plan.returning) throw new Unsupported("`returning`");
  return plan.kind === "insertRows" ? insertRows(plan, dialect) : insertQuery(plan, dialect);
};
