import { columnOf, listsOf } from "../../contract/blocks.js";
import { OWN_TABLE } from "../../contract/clickhouse.js";
import { type ColumnType, isNested, typeOfSpec } from "../../contract/column-types.js";
import { plain } from "../../contract/request.js";
import { CELL_LIST, type ColumnNote, failure, withoutDefault } from "../../contract/spark-writes.js";
import { quoteName, quoteText, sparkFromText, sparkType } from "../../contract/spark.js";
import type { ColumnSpec } from "../../schema/column.js";
import { type Storage, suppliedBeside, type Target, type TargetColumn } from "../storage.js";
import { sparkDrafts } from "./drafts.js";

const storedType = (column: ColumnSpec): ColumnType =>
  column.storedAs && column.storedAs !== "withoutZone" ? { kind: "bigint" } : typeOfSpec(column);

/** With a decimal's digits as they are declared, so that Spark refuses too many. */
const typeOf = (column: ColumnSpec): string =>
  column.type === "decimal" ? `DECIMAL(${column.precision}, ${column.scale})` : sparkType(storedType(column));

function converted(value: string, column: ColumnSpec): string {
  const type = typeOfSpec(column);
  if (isNested(type)) return sparkFromText(type).join(value);
  if (column.storedAs === "unixMillis") return `UNIX_MILLIS(${value})`;
  return column.storedAs === "unixSeconds" ? `UNIX_SECONDS(${value})` : value;
}

/** A Parquet table keeps no NOT NULL and no CHECK, and Spark would round a decimal to fit. */
function store(value: string, column: TargetColumn): string {
  const { type, labels, precision, scale } = column;
  const key = JSON.stringify(column.key);
  const refusals: string[] = [];
  if (!column.nullable || column.primaryKey) {
    refusals.push(`WHEN ${value} IS NULL THEN ${failure("CONSTRAINT", `the chain gives null for ${key}.`)}`);
  }
  if (labels) {
    const problem = failure("CONSTRAINT", `the chain gives a value for ${key} that is none of its labels.`);
    refusals.push(`WHEN ${value} NOT IN (${labels.map(quoteText).join(", ")}) THEN ${problem}`);
  }
  if (type === "decimal") {
    const problem = `the chain gives a value for ${key} that decimal(${precision}, ${scale}) cannot hold.`;
    refusals.push(`WHEN ${value} <> ROUND(${value}, ${scale}) THEN ${failure("OVERFLOW", problem)}`);
  }
  return refusals.length ? `CASE ${refusals.join(" ")} ELSE ${converted(value, column)} END` : converted(value, column);
}

function tableDefault(column: ColumnSpec): string | undefined {
  if (column.type === "date") return "CURRENT_DATE()";
  return column.type === "timestamp" ? converted("DATE_TRUNC('MILLISECOND', NOW())", column) : undefined;
}

/** What the table cannot say of the column by itself, for `pull`. */
function notesOn({ type, nullable, primaryKey, hasDefault }: TargetColumn): ColumnNote[] {
  const notes: ColumnNote[] = type === "json" || type === "uuid" ? [type] : [];
  if (!nullable || primaryKey) notes.push("not null");
  if (primaryKey) notes.push("key");
  if (hasDefault) notes.push("generated");
  return notes;
}

function definitionOf(column: TargetColumn): string {
  const parts = [quoteName(column.name), typeOf(column)];
  const fallback = column.hasDefault ? tableDefault(column) : undefined;
  if (fallback) parts.push(`DEFAULT ${fallback}`);
  const notes = notesOn(column);
  if (notes.length) parts.push(`COMMENT '${notes.join(", ")}'`);
  return parts.join(" ");
}

/** Spark has no keys and no indexes, so the rows are only checked. */
function uniquenessChecks({ table, columns, sqlName }: Target): string[] {
  function check(keys: readonly string[], problem: string): string {
    const present = keys.map((key) => `${key} IS NOT NULL`).join(" AND ");
    const repeated = `SELECT 1 FROM ${sqlName} WHERE ${present} GROUP BY ${keys.join(", ")} HAVING COUNT(*) > 1`;
    return `SELECT IF(COUNT(*) > 0, ${failure("CONSTRAINT", problem)}, 0) FROM (${repeated})`;
  }
  const primary = columns.filter(({ primaryKey }) => primaryKey).map(({ name }) => quoteName(name));
  const others = table.indexes
    .filter(({ unique }) => unique)
    .map(({ parts }) => parts.map(({ field, form }) => (form ? `LOWER(${quoteName(field)})` : quoteName(field))));
  return [
    ...(primary.length ? [check(primary, "two rows have the same primary key.")] : []),
    ...others.map((keys) => check(keys, "two rows have the same key of a unique index.")),
  ];
}

export const sparkStorage: Storage = {
  quote: quoteName,
  literal: quoteText,
  temporarySchema: "",
  autoNumber: "BIGINT",
  reportsNoCount: true,
  typeOf,
  store,
  defaultOf: (column) => (column.type === "uuid" ? "UUID()" : tableDefault(column)),

  supplied: (column) =>
    column.hasDefault && !tableDefault(column) ? withoutDefault(column.key, column.type, false) : undefined,

  // The format is the cluster's own default. The draft of a temporary table is a lasting one too.
  createTable: ({ sqlName, columns }) =>
    `CREATE TABLE ${sqlName} (${columns.map(definitionOf).join(", ")}) COMMENT '${OWN_TABLE}'`,

  insert(table, columns, run, all) {
    const filled = [
      ...columns.map((column, i) => [quoteName(column.name), sparkFromText(storedType(column)).join(`tc_${i}`)]),
      ...suppliedBeside(sparkStorage, all, columns),
    ];
    if (!filled.length) filled.push([quoteName(all[0]!.name), tableDefault(all[0]!)!]);
    // Rows that give no column still need a list that is as long as they are many.
    const lists = columns.length ? listsOf(run) : [columnOf(run.blocks, run.width, 0)];
    const zipped = lists.map((_, i) => CELL_LIST.join(`:p${i + 1}`)).join(", ");
    const rows = `INLINE(ARRAYS_ZIP(${zipped})) AS tc_rows (${lists.map((_, i) => `tc_${i}`).join(", ")})`;
    const names = filled.map(([name]) => name).join(", ");
    const values = filled.map(([, value]) => value).join(", ");
    return [plain(`INSERT INTO ${table} (${names}) SELECT ${values} FROM ${rows}`, ...lists)];
  },

  addIndexes: uniquenessChecks,
  drafts: sparkDrafts,
};
