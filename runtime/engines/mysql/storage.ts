import { rowsOf, type Run } from "../../contract/blocks.js";
import type { Scalar } from "../../contract/statement.js";
import { fail } from "../../contract/errors.js";
import { MYSQL_TYPES, storedKind } from "../../contract/type-names.js";
import type { ColumnSpec } from "../../schema/column.js";
import type { Storage, StoredColumn } from "../storage.js";
import type { Request } from "../../contract/request.js";
import { mysqlDrafts } from "./drafts.js";
import { addIndexes, boundOf } from "./indexes.js";
import { EXACT_COLLATION } from "./settings.js";
import { asserting, literal, quote } from "./spelling.js";

const STATEMENT_VALUES = 4000;
const STATEMENT_LENGTH = 500_000;

const isCounted = ({ storedAs }: ColumnSpec): boolean => storedAs === "unixSeconds" || storedAs === "unixMillis";

function typeOf(column: ColumnSpec): string {
  const { type, precision = 0, scale = 0, labels = [] } = column;
  const bound = boundOf(column);
  if (isCounted(column)) return "BIGINT";
  if (type === "bytes" && bound) return `VARBINARY(${bound * 4})`;
  if (type === "decimal") {
    if (precision <= 65 && scale <= 30) return `DECIMAL(${precision}, ${scale})`;
    fail("UNSUPPORTED", "A decimal of MySQL has at most 65 digits, and at most 30 of them after the point.");
  }
  if (type !== "text" && type !== "uuid" && type !== "enum") return MYSQL_TYPES[storedKind(type)];
  const length = type === "enum" ? Math.max(1, ...labels.map((label) => label.length)) : bound;
  const name = type === "enum" || (type === "text" && bound) ? `VARCHAR(${length})` : MYSQL_TYPES[type];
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
    const tuples = Array<string>(values.length / columns.length).fill(tuple);
    const statement = { text: head + tuples.join(", "), slots: values.map((_, slot) => slot) };
    requests.push({ statement, values, shown: head + tuple });
    [values, length] = [[], 0];
  });
  return requests;
}

export const mysqlStorage: Storage = {
  quote,
  literal,
  temporarySchema: "",
  namesTemporaryChecks: true,
  autoNumber: "BIGINT AUTO_INCREMENT",
  defaultRow: "() VALUES ()",
  typeOf,
  store,
  insert,
  addIndexes,
  drafts: mysqlDrafts,
  defaultOf(column) {
    if (column.type === "uuid") return "UUID()";
    if (column.type === "date") return "UTC_DATE()";
    return column.type === "timestamp" ? store("UTC_TIMESTAMP(3)", column) : undefined;
  },
};
