import { listsOf } from "../../contract/blocks.js";
import type { ColumnSpec, ColumnType } from "../../schema/column.js";
import type { Storage } from "../storage.js";
import type { TargetColumn } from "../storage.js";
import { conversionTo, FROM_LISTS, LIST_TYPE, OWN_TABLE, PREFIXES, quoteName, quoteText } from "../../contract/clickhouse.js";

const TYPES: Readonly<Record<Exclude<ColumnType, "decimal" | "enum">, string>> = {
  text: "String",
  uuid: "UUID",
  integer: "Int64",
  bigint: "Int64",
  real: "Float64",
  boolean: "Bool",
  date: "Date32",
  timestamp: "DateTime64(3, 'UTC')",
  json: "String",
  bytes: "String",
};

const isCount = ({ storedAs }: ColumnSpec): boolean => storedAs === "unixSeconds" || storedAs === "unixMillis";

function typeOf(column: ColumnSpec): string {
  const { type, labels = [] } = column;
  if (type === "decimal") return `Decimal(${column.precision}, ${column.scale})`;
  if (type === "enum") {
    return `Enum16(${labels.map((label, index) => `${quoteText(label)} = ${index + 1}`).join(", ")})`;
  }
  return isCount(column) ? "Int64" : TYPES[type];
}

function store(value: string, { type, storedAs, precision, scale }: ColumnSpec): string {
  if (type === "bytes") return `unhex(${value})`;
  if (storedAs === "unixMillis") return `toUnixTimestamp64Milli(${value})`;
  if (storedAs === "unixSeconds") return `toInt64(floor(toUnixTimestamp64Milli(${value}) / 1000))`;
  if (type === "integer" || type === "bigint") return `accurateCast(${value}, 'Nullable(Int64)')`;
  if (type !== "decimal") return value;
  // ClickHouse would cut off further digits, and does not hold a column to its precision.
  const exact = `toDecimal256(${value}, ${scale})`;
  const misfit = `${exact} <> ${value} OR length(toString(toInt256(abs(${exact})))) > ${precision! - scale!} AND abs(${exact}) >= 1`;
  const problem = `${PREFIXES.OVERFLOW}the chain gives a value that decimal(${precision}, ${scale}) cannot hold.`;
  return `${exact} + throwIf(ifNull(${misfit}, false), '${problem}')`;
}

function defaultOf(column: ColumnSpec): string | undefined {
  if (column.type === "uuid") return "generateUUIDv4()";
  if (column.type === "date") return "toDate32(now('UTC'))";
  return column.type === "timestamp" ? store("now64(3, 'UTC')", column) : undefined;
}

/** `rand()` keeps the check from being evaluated when the table is created. */
const unnumbered = (key: string): string =>
  `throwIf(rand() >= 0, ${quoteText(`${PREFIXES.CONSTRAINT}ClickHouse cannot number rows. Give each a value for ${JSON.stringify(key)}, or use a generated uuid().`)})`;

function definitionOf(column: TargetColumn): string {
  const type = column.nullable && !column.primaryKey ? `Nullable(${typeOf(column)})` : typeOf(column);
  const fallback = column.autoNumbers ? unnumbered(column.key) : column.hasDefault && defaultOf(column);
  // String holds JSON and bytes as well as text, and the comment tells `pull` which.
  const comment = column.type === "json" || column.type === "bytes" ? ` COMMENT '${column.type}'` : "";
  return `${quoteName(column.name)} ${type}${fallback ? ` DEFAULT ${fallback}` : ""}${comment}`;
}

const keysOf = (columns: readonly TargetColumn[]): string =>
  columns.flatMap(({ primaryKey, name }) => (primaryKey ? [quoteName(name)] : [])).join(", ");

export const clickhouseStorage: Storage = {
  quote: quoteName,
  literal: quoteText,
  temporarySchema: "",
  autoNumber: "Int64",
  typeOf,
  defaultOf,
  store,

  createTable: ({ sqlName, columns, temporary }) =>
    `CREATE ${temporary ? "TEMPORARY " : ""}TABLE ${sqlName} (${columns.map(definitionOf).join(", ")}) ` +
    `ENGINE = MergeTree ORDER BY tuple(${keysOf(columns)}) COMMENT '${OWN_TABLE}'`,

  insert(table, columns, run) {
    const cells = columns.map((column, index) =>
      conversionTo(isCount(column) ? "bigint" : column.type, column.scale).join(`c${index}`),
    );
    const lists = columns.map((_, index) => `CAST({p${index + 1}:String} AS ${LIST_TYPE}) AS c${index}`);
    const names = columns.map(({ name }) => quoteName(name)).join(", ");
    return [
      {
        text: `INSERT INTO ${table} (${names})\nSELECT ${cells.join(", ")}${FROM_LISTS}${lists.join(", ")}`,
        slots: columns.map((_, index) => index),
        values: listsOf(run),
      },
    ];
  },

  swap(draft, table, { overwrite, temporary, columns }) {
    const keys = keysOf(columns);
    // A key only sorts the rows in ClickHouse.
    const problem = `${PREFIXES.CONSTRAINT}two rows have the same primary key.`;
    const check = keys
      ? [`SELECT throwIf(count() > 1, '${problem}') FROM ${draft} GROUP BY ${keys} HAVING count() > 1`]
      : [];
    // A temporary table cannot be renamed.
    if (temporary) {
      const create = `CREATE ${overwrite ? "OR REPLACE " : ""}TEMPORARY TABLE ${table} (${columns.map(definitionOf).join(", ")})`;
      return [...check, `${create} ENGINE = MergeTree ORDER BY tuple(${keys}) AS SELECT * FROM ${draft}`];
    }
    if (!overwrite) return [...check, `RENAME TABLE ${draft} TO ${table}`];
    return [...check, `CREATE TABLE IF NOT EXISTS ${table} AS ${draft}`, `EXCHANGE TABLES ${draft} AND ${table}`];
  },
};
