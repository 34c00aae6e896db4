import { listsOf } from "../../contract/blocks.js";
import { isNested, typeOfSpec } from "../../contract/column-types.js";
import { duckdbFromJson } from "../../contract/nested-sql.js";
import type { ColumnSpec } from "../../schema/column.js";
import { createIndex, nameFor, partsOf, withoutTrigrams } from "../indexes.js";
import { quoteName, quoteText, type Storage } from "../storage.js";
import { plain } from "../../contract/request.js";
import { typeName } from "./types.js";

function store(value: string, column: ColumnSpec): string {
  const { storedAs } = column;
  const type = typeOfSpec(column);
  if (isNested(type)) return duckdbFromJson(type).join(`${value}::JSON`);
  if (storedAs === "unixMillis") return `epoch_ms(${value})`;
  return storedAs === "unixSeconds" ? `floor(epoch(${value}))` : value;
}

/** A column's values, from a JSON list. */
function unnested(list: string, column: ColumnSpec): string {
  const texts = `unnest(${list}::JSON::VARCHAR[])`;
  if (isNested(typeOfSpec(column))) return store(texts, column);
  return column.type === "bytes" ? `unhex(${texts})` : `${texts}::${typeName(column)}`;
}

/** `nextval` parses the name that it is given, so this one needs no quotes. */
const sequenceOf = (table: string): string =>
  `tidychain_${table.slice(1, -1).replace(/[^a-z\d]/gi, (char) => `_${char.charCodeAt(0).toString(16)}_`)}_seq`;

export const duckdbStorage: Storage = {
  quote: quoteName,
  literal: quoteText,
  temporarySchema: "temp",
  autoNumber: "BIGINT",
  typeOf: typeName,
  store,

  defaultOf(column) {
    if (column.type === "uuid") return "uuid()";
    // Through the epoch, so that it is in UTC for whoever inserts the row.
    const now = "epoch_ms(epoch_us(now()) // 1000)";
    return column.type === "date" ? `${now}::DATE` : column.type === "timestamp" ? store(now, column) : undefined;
  },

  misfit: (value, { type, scale }) => (type === "decimal" ? `${value} <> round(${value}, ${scale})` : undefined),

  insert(table, columns, run) {
    const names = columns.map(({ name }) => quoteName(name));
    const cells = columns.map((column, index) => unnested(`$${index + 1}`, column));
    return [plain(`INSERT INTO ${table} (${names.join(", ")}) SELECT ${cells.join(", ")}`, ...listsOf(run))];
  },

  addIndexes: (target) =>
    withoutTrigrams(target).map(
      (index) => `${createIndex(index)} ${nameFor(target, index)} ON ${target.sqlName} (${partsOf(index)})`,
    ),

  // DuckDB has no identity columns, and cannot move a sequence. So a new one takes the old one's place.
  async startNumbers(run, { sqlName, temporary }, key) {
    const [column, sequence] = [quoteName(key), sequenceOf(sqlName)];
    const { rows } = await run(`SELECT greatest(max(${column}), 0) + 1 FROM ${sqlName}`);
    const start = BigInt(rows[0]![0] as number);
    await run(`ALTER TABLE ${sqlName} ALTER ${column} DROP DEFAULT`);
    await run(`CREATE OR REPLACE ${temporary ? "TEMPORARY " : ""}SEQUENCE ${sequence} START ${start}`);
    await run(`ALTER TABLE ${sqlName} ALTER ${column} SET DEFAULT nextval('${sequence}')`);
  },
};
