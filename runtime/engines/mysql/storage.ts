import { rowsOf, type Run } from "../../contract/blocks.js";
import type { Scalar } from "../../contract/statement.js";
import { fail } from "../../contract/errors.js";
import type { ColumnSpec, ColumnType } from "../../schema/column.js";
import { quoteText, type Storage, type StoredColumn } from "../storage.js";
import type { Target } from "../storage.js";
import type { Request } from "../../contract/request.js";
import { assertionAround } from "../../contract/mysql.js";
import { EXACT_COLLATION } from "./settings.js";

const TYPES: Readonly<Record<ColumnType, string>> = {
  text: "LONGTEXT",
  uuid: "VARCHAR(36)",
  integer: "BIGINT",
  bigint: "BIGINT",
  real: "DOUBLE",
  decimal: "DECIMAL",
  boolean: "BOOLEAN",
  date: "DATE",
  // TIMESTAMP ends in 2038.
  timestamp: "DATETIME(3)",
  enum: "VARCHAR",
  json: "JSON",
  bytes: "LONGBLOB",
};

/** Four such columns fit the 3,072 bytes of an index. */
const KEY_LENGTH = 191;
const STATEMENT_VALUES = 4000;
const STATEMENT_LENGTH = 500_000;

const quote = (name: string): string => `\`${name.replaceAll("`", "``")}\``;
const literal = (text: string): string => quoteText(text.replaceAll("\\", "\\\\"));
const asserting = (condition: string, code: string, message: string): string =>
  assertionAround(code, message).join(`(${condition})`);

const isCounted = ({ storedAs }: ColumnSpec): boolean => storedAs === "unixSeconds" || storedAs === "unixMillis";

function typeOf(column: ColumnSpec): string {
  const { type, primaryKey, precision = 0, scale = 0, labels = [] } = column;
  if (isCounted(column)) return "BIGINT";
  if (type === "bytes" && primaryKey) return `VARBINARY(${KEY_LENGTH * 4})`;
  if (type === "decimal") {
    if (precision <= 65 && scale <= 30) return `DECIMAL(${precision}, ${scale})`;
    fail("UNSUPPORTED", "A decimal of MySQL has at most 65 digits, and at most 30 of them after the point.");
  }
  if (type !== "text" && type !== "uuid" && type !== "enum") return TYPES[type];
  const length = type === "enum" ? Math.max(1, ...labels.map((label) => label.length)) : KEY_LENGTH;
  const name = type === "enum" || (type === "text" && primaryKey) ? `VARCHAR(${length})` : TYPES[type];
  return `${name} CHARACTER SET utf8mb4 COLLATE ${EXACT_COLLATION}`;
}

function store(value: string, column: ColumnSpec): string {
  if (column.type === "decimal") {
    const message = "The chain gives a value with more digits after the point than its decimal column can hold.";
    return `IF(${asserting(`${value} <=> ROUND(${value}, ${column.scale})`, "BAD_VALUE", message)}, ${value}, NULL)`;
  }
  if (!isCounted(column)) return value;
  const factor = column.storedAs === "unixSeconds" ? "0.000001" : "0.001";
  return `FLOOR(TIMESTAMPDIFF(MICROSECOND, TIMESTAMP '1970-01-01 00:00:00', ${value}) * ${factor})`;
}

function insert(table: string, columns: readonly StoredColumn[], { blocks, width, given }: Run): Request[] {
  const rows = rowsOf(blocks, width);
  const head = `INSERT INTO ${table} (${columns.map(({ name }) => quote(name)).join(", ")}) VALUES `;
  const tuple = `(${columns.map(() => "?").join(", ")})`;
  const requests: Request[] = [];
  let values: Scalar[] = [];
  let length = 0;
  rows.forEach((row, index) => {
    given.forEach((column, i) => {
      const cell = row[column] as Scalar;
      if (typeof cell === "string" || ArrayBuffer.isView(cell)) length += cell.length;
      values.push(typeof cell === "string" && columns[i]!.type === "timestamp" ? cell.replace("Z", "") : cell);
    });
    if (values.length < STATEMENT_VALUES && length < STATEMENT_LENGTH && index < rows.length - 1) return;
    const sent =
      head +
      Array<string>(values.length / columns.length)
        .fill(tuple)
        .join(", ");
    requests.push({ text: head + tuple, sent, values, slots: values.map((_, slot) => slot) });
    [values, length] = [[], 0];
  });
  return requests;
}

/** Foreign keys would follow the old table to its new name, and a view would be renamed as a table is. */
function requireReplaceable({ table, schema }: Target): string {
  const [name, database] = [literal(table.name), schema ? literal(schema) : "DATABASE()"];
  const isIt = `table_schema = ${database} AND table_name = ${name}`;
  const referring = `referenced_table_schema = ${database} AND referenced_table_name = ${name} AND NOT (${isIt})`;
  const isFree =
    `NOT EXISTS (SELECT 1 FROM information_schema.key_column_usage WHERE ${referring}) ` +
    `AND NOT EXISTS (SELECT 1 FROM information_schema.views WHERE ${isIt})`;
  const message = "Cannot overwrite a view, or a table that foreign keys refer to. Use remove() and insert() instead.";
  return `SET @tidychain = ${asserting(isFree, "DATABASE", message)}`;
}

function swap(draft: string, table: string, target: Target): string[] {
  const { overwrite, temporary } = target;
  if (temporary) {
    return [
      ...(overwrite ? [`DROP TEMPORARY TABLE IF EXISTS ${table}`] : []),
      `ALTER TABLE ${draft} RENAME TO ${table}`,
    ];
  }
  if (!overwrite) return [`RENAME TABLE ${draft} TO ${table}`];
  // One RENAME is atomic. It leaves the old table under the draft's name, which is dropped afterwards.
  const aside = draft.replace(/`$/, "_old`");
  return [
    requireReplaceable(target),
    `CREATE TABLE IF NOT EXISTS ${table} LIKE ${draft}`,
    `RENAME TABLE ${table} TO ${aside}, ${draft} TO ${table}, ${aside} TO ${draft}`,
  ];
}

export const mysqlStorage: Storage = {
  quote,
  literal,
  temporarySchema: "",
  autoNumber: "BIGINT AUTO_INCREMENT",
  defaultRow: "() VALUES ()",
  typeOf,
  store,
  insert,
  swap,
  defaultOf(column) {
    if (column.type === "uuid") return "UUID()";
    if (column.type === "date") return "UTC_DATE()";
    return column.type === "timestamp" ? store("UTC_TIMESTAMP(3)", column) : undefined;
  },
};
