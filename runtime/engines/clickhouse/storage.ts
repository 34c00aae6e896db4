import { listsOf } from "../../contract/blocks.js";
import { CLICKHOUSE_TYPES, storedKind } from "../../contract/type-names.js";
import type { ColumnSpec } from "../../schema/column.js";
import { assemble } from "../../contract/assemble.js";
import type { Fragment } from "../../contract/statement.js";
import type { Storage, Target, TargetColumn } from "../storage.js";
import { clickhouseDrafts, keysOf } from "./drafts.js";
import {
  conversionTo,
  FROM_LISTS,
  LIST_TYPE,
  OWN_TABLE,
  PREFIXES,
  quoteName,
  quoteText,
} from "../../contract/clickhouse.js";

const isCount = ({ storedAs }: ColumnSpec): boolean => storedAs === "unixSeconds" || storedAs === "unixMillis";

function typeOf(column: ColumnSpec): string {
  const { type, labels = [] } = column;
  if (type === "decimal") return `Decimal(${column.precision}, ${column.scale})`;
  if (type === "enum") {
    return `Enum16(${labels.map((label, index) => `${quoteText(label)} = ${index + 1}`).join(", ")})`;
  }
  return isCount(column) ? "Int64" : CLICKHOUSE_TYPES[storedKind(type)];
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
  const kind = storedKind(column.type);
  // String holds JSON and bytes as well as text, and the comment tells `pull` which.
  const comment = kind === "json" || kind === "bytes" ? ` COMMENT '${kind}'` : "";
  return `${quoteName(column.name)} ${type}${fallback ? ` DEFAULT ${fallback}` : ""}${comment}`;
}

/** What follows CREATE. */
function tableDefinition({ sqlName, columns, temporary }: Target): string {
  const table = `${temporary ? "TEMPORARY " : ""}TABLE ${sqlName} (${columns.map(definitionOf).join(", ")})`;
  const comment = temporary ? "" : ` COMMENT '${OWN_TABLE}'`;
  return `${table} ENGINE = MergeTree ORDER BY tuple(${keysOf(columns)})${comment}`;
}

export const clickhouseStorage: Storage = {
  quote: quoteName,
  literal: quoteText,
  temporarySchema: "",
  autoNumber: "Int64",
  typeOf,
  defaultOf,
  store,

  createTable: (target) => `CREATE ${tableDefinition(target)}`,

  insert(table, columns, run) {
    const cells = columns.map((column, index) =>
      conversionTo(isCount(column) ? "bigint" : storedKind(column.type), column.scale).join(`c${index}`),
    );
    const lists = columns.flatMap((_, index): Fragment[] => [
      index ? ", CAST(" : "CAST(",
      { meaning: { kind: "parameter", type: "String", isList: true }, parts: ["{", index, ":String}"] },
      ` AS ${LIST_TYPE}) AS c${index}`,
    ]);
    const names = columns.map(({ name }) => quoteName(name)).join(", ");
    const template = [`INSERT INTO ${table} (${names})\nSELECT ${cells.join(", ")}${FROM_LISTS}`, ...lists];
    return [{ statement: assemble({ template, placeholder: "p{n}" }, []), values: listsOf(run), writes: true }];
  },

  // ClickHouse has no such indexes, so the rows are only checked.
  addIndexes: ({ table, sqlName }) =>
    table.indexes
      .filter(({ unique }) => unique)
      .map(({ parts }) => {
        const keys = parts.map(({ field, form }) => (form ? `lowerUTF8(${quoteName(field)})` : quoteName(field)));
        const present = keys.map((key) => `${key} IS NOT NULL`).join(" AND ");
        const failure = `throwIf(count() > 1, '${PREFIXES.CONSTRAINT}two rows have the same key of a unique index.')`;
        return `SELECT ${failure} FROM ${sqlName} WHERE ${present} GROUP BY ${keys.join(", ")} HAVING count() > 1`;
      }),

  drafts: clickhouseDrafts(tableDefinition),
};
