import { checkStoredDecimal } from "../../compiled/checks.js";
import { fail } from "../../contract/errors.js";
import { plain } from "../../contract/request.js";
import { parseTimestamp } from "../../contract/spellings.js";
import type { Scalar } from "../../contract/statement.js";
import { SQLITE_TYPES, storedKind } from "../../contract/type-names.js";
import type { ColumnSpec } from "../../schema/column.js";
import { createIndex, nameFor, partsOf, withoutTrigrams } from "../indexes.js";
import { repeatTuple } from "../repeat-tuple.js";
import { quoteName, quoteText, type Storage } from "../storage.js";
import { storedTimestamp } from "../timestamps.js";

const TIMESTAMP_TYPES = {
  unixSeconds: "UNIX_SECONDS_INT",
  unixMillis: "UNIX_MILLIS_INT",
  withoutZone: "DATETIME_TEXT",
};

const randomHex = (digits: number): string => `substr(lower(hex(randomblob(6))), 1, ${digits})`;
const RANDOM_UUID = [
  randomHex(8),
  randomHex(4),
  `'4' || ${randomHex(3)}`,
  `substr('89ab', 1 + (random() & 3), 1) || ${randomHex(3)}`,
  randomHex(12),
].join(" || '-' || ");

const NOW = {
  iso: "strftime('%Y-%m-%dT%H:%M:%fZ', 'now')",
  unixSeconds: "unixepoch()",
  unixMillis: "CAST(round(unixepoch('subsec') * 1000) AS INTEGER)",
  withoutZone: "datetime('now')",
};

function storeDecimal(cell: unknown, precision: bigint, scale: bigint, name: string): Scalar {
  const check = checkStoredDecimal(Number(precision), Number(scale));
  return cell === null ? null : check(cell, `Column ${JSON.stringify(name)}`);
}

function storeTimestamp(cell: unknown, storedAs: ColumnSpec["storedAs"] | null, name: string): Scalar {
  if (cell === null) return null;
  const label = `Column ${JSON.stringify(name)}`;
  const instant = parseTimestamp(String(cell)) ?? fail("BAD_CELL", `${label} holds a value that is no timestamp.`);
  return storedTimestamp(instant.toISOString(), storedAs ?? undefined, label);
}

export const sqliteStorage: Storage = {
  quote: quoteName,
  literal: quoteText,
  defaultSchema: "main",
  temporarySchema: "temp",
  autoNumber: "INTEGER",
  functions: [
    { name: "tidychain_store_decimal", scalar: storeDecimal },
    { name: "tidychain_store_timestamp", scalar: storeTimestamp },
  ],

  typeOf({ type, storedAs, precision, scale }) {
    if (storedAs) return TIMESTAMP_TYPES[storedAs];
    return type === "decimal" ? `${SQLITE_TYPES.decimal}(${precision}, ${scale})` : SQLITE_TYPES[storedKind(type)];
  },

  defaultOf({ type, storedAs }) {
    if (type === "timestamp") return NOW[storedAs ?? "iso"];
    return type === "uuid" ? RANDOM_UUID : type === "date" ? "date('now')" : undefined;
  },

  store(value, { type, precision, scale, storedAs, name = "" }) {
    if (type === "decimal") return `tidychain_store_decimal(${value}, ${precision}, ${scale}, ${quoteText(name)})`;
    if (type !== "timestamp") return value;
    return `tidychain_store_timestamp(${value}, ${storedAs ? quoteText(storedAs) : "NULL"}, ${quoteText(name)})`;
  },

  misfit(value, { type, primaryKey }) {
    if (type !== "integer" && type !== "bigint") return undefined;
    // SQLite overflows from an integer to a real, and makes up a number for a null key.
    return `abs(${value} + 0.0) >= 9223372036854775808.0 AND typeof(${value}) = 'real'${primaryKey ? ` OR ${value} IS NULL` : ""}`;
  },

  insert(table, columns, run) {
    const names = columns.map(({ name }) => quoteName(name)).join(", ");
    // A failure rolls everything back anyway, and OR FAIL spares each statement its own journal.
    const head = `INSERT OR FAIL INTO ${table} (${names}) VALUES `;
    const text = `${head}(${columns.map(() => "?").join(", ")})`;
    const marks = [{ kind: "row", start: head.length, end: text.length } as const];
    return repeatTuple({ statement: { text, slots: run.given, marks }, values: [] }, run);
  },

  addIndexes: (target) =>
    withoutTrigrams(target).map((index) => {
      const name = `${quoteName(target.schema!)}.${nameFor(target, index)}`;
      return `${createIndex(index)} ${name} ON ${quoteName(target.table.name)} (${partsOf(index)})`;
    }),

  // Dropping a table deletes its rows first, and with ON DELETE CASCADE those of other tables too.
  dependents: (name, schema) =>
    plain(
      `SELECT DISTINCT child.name FROM ${quoteName(schema)}.sqlite_master AS child, ` +
        `pragma_foreign_key_list(child.name, ?) AS link WHERE child.type = 'table' ` +
        `AND link."table" = ? COLLATE NOCASE AND child.name <> ? COLLATE NOCASE`,
      schema,
      name,
      name,
    ),
};
