// An enum column may be text or an enum of the database, whose name the schema does not give. Text does not convert
// to an enum by itself, so these spellings borrow the type from the column.
import type { DeclaredTable } from "../../../plan/table.js";
import type { Dialect } from "../../dialect.js";
import { tableName } from "../../select-scope.js";
import { bareOf, fn, pieces, sql } from "../../text.js";
import { standardWrite, type WriteStyle } from "../../writes.js";
import { doubleQuoted as quote, isConstant } from "../standard.js";
import { cast, quotedText, typeName } from "./types.js";

const nameOf = (table: DeclaredTable): string => tableName({ quote }, table);

const STYLE: WriteStyle = {
  layout: "columns",
  cell(list, { type, field }, table) {
    if (type.kind === "enum")
      return sql`UNNEST(COALESCE(${list}, ARRAY(SELECT ${quote(field)} FROM ${nameOf(table)} WHERE FALSE)))`;
    return type.kind === "json" ? sql`UNNEST(${list}::text[])::jsonb` : fn("UNNEST", cast(list, `${typeName(type)}[]`));
  },
  assigned(value, { type, field }, table) {
    if (type.kind !== "enum") return value;
    if (isConstant(value))
      return value.expr.kind === "literal" && value.expr.value === null ? pieces(["NULL"]) : bareOf(value);
    const blank = sql`(SELECT tc_row FROM ${nameOf(table)} AS tc_row WHERE FALSE)`;
    return sql`(JSON_POPULATE_RECORD(${blank}, JSON_BUILD_OBJECT(${quotedText(field)}, ${value}))).${quote(field)}`;
  },
  onlyDefaults: (list) => sql`\nSELECT FROM UNNEST(${list}::text[])`,
};

export const write: Dialect["write"] = (plan, dialect) => {
  const printed = standardWrite(dialect, plan, STYLE);
  const { columns } = plan.table;
  if (!printed.bulk || plan.returning || printed.bulk.key || columns.some(({ storedAs }) => storedAs)) return printed;
  return {
    ...printed,
    bulk: { ...printed.bulk, copy: { table: nameOf(plan.table), columns: columns.map(({ field }) => quote(field)) } },
  };
};
