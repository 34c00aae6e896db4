// An enum column may be text or an enum of the database, and a foreign one has some other type. The schema does not
// name those types, and text does not convert to them by itself, so these spellings borrow the type from the column.
import type { DeclaredColumn, DeclaredTable } from "../../plan/table.js";
import { isNested } from "../../plan/types.js";
import type { Dialect } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { atom, bareOf, fn, sql, type Sql } from "../../sql/text.js";
import { standardWrite, type WriteStyle } from "../../sql/writes.js";
import { within } from "../as-read.js";
import { constantOf, doubleQuoted as quote, isConstant } from "../standard.js";
import { READING } from "./as-read.js";
import { nestedAssigned } from "./nested.js";
import { cast, quotedText, typeName } from "./types.js";

const nameOf = (table: DeclaredTable): string => tableName({ quote }, table);

function inOwnType(value: Sql, { field }: DeclaredColumn, table: DeclaredTable): Sql {
  const blank = sql`(SELECT tc_row FROM ${nameOf(table)} AS tc_row WHERE FALSE)`;
  return sql`(JSON_POPULATE_RECORD(${blank}, JSON_BUILD_OBJECT(${quotedText(field)}, ${value}))).${quote(field)}`;
}

const STYLE: WriteStyle = {
  layout: "columns",
  within: (stored, given) => within(READING, stored, given),
  cell(list, column, table) {
    const { type, field, foreign } = column;
    if (type.kind === "enum" || foreign === "text") {
      return sql`UNNEST(COALESCE(${list}, ARRAY(SELECT ${quote(field)} FROM ${nameOf(table)} WHERE FALSE)))`;
    }
    if (isNested(type)) return inOwnType(sql`UNNEST(${list}::text[])::json`, column, table);
    const value =
      type.kind === "json" ? sql`UNNEST(${list}::text[])::jsonb` : fn("UNNEST", cast(list, `${typeName(type)}[]`));
    return column.native ? inOwnType(value, column, table) : value;
  },
  assigned(value, column, table) {
    const { type, foreign } = column;
    if (constantOf(value) === null) return atom("NULL");
    if (isNested(type)) return inOwnType(nestedAssigned(value), column, table);
    if (type.kind === "enum" && isConstant(value)) return bareOf(value);
    const converts = type.kind === "enum" || foreign === "text" || column.native;
    return converts ? inOwnType(value, column, table) : value;
  },
  overriding: " OVERRIDING SYSTEM VALUE",
  returnsJoined: true,
  onlyDefaults: (list) => sql`\nSELECT FROM UNNEST(${list}::text[])`,
};

export const write: Dialect["write"] = (plan, dialect) => {
  const printed = standardWrite(dialect, plan, STYLE);
  const { columns } = plan.table;
  const converts = columns.some(({ storedAs, type }) => storedAs ?? isNested(type));
  const skips = plan.kind === "insertRows" && plan.skips;
  if (!printed.bulk || printed.bulk.key || skips || plan.returning || converts) return printed;
  const copy = { table: nameOf(plan.table), columns: columns.map(({ field }) => quote(field)) };
  return { ...printed, bulk: { ...printed.bulk, copy } };
};
