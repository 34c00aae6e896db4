// What each of Drizzle's column builders is in tidychain's types.
import type { DeclaredColumn } from "../../plan/table.js";
import { BIGINT, BOOLEAN, type ColumnType, DATE, INTEGER, REAL, TEXT, TIMESTAMP } from "../../plan/types.js";
import type { Constant } from "../constants.js";

export type Form = Pick<DeclaredColumn, "type" | "storedAs" | "foreign"> & { readonly serial?: boolean };

/** Reads one setting of the builder's configuration object. */
export type Setting = (name: string) => Constant | undefined;

/** Gives nothing for a configuration that has no counterpart. */
type Builder = (setting: Setting) => Form | undefined;

const plain =
  (type: ColumnType): Builder =>
  () => ({ type });
const each = (names: string, builder: Builder): [string, Builder][] => names.split(" ").map((name) => [name, builder]);
const wide = (setting: Setting): ColumnType => (setting("mode") === "number" ? INTEGER : BIGINT);

function text(setting: Setting): Form {
  const labels = setting("enum");
  if (setting("mode") === "json") return { type: { kind: "json" } };
  return { type: Array.isArray(labels) && labels.length ? { kind: "enum", labels: labels.map(String) } : TEXT };
}

function decimal(setting: Setting): Form {
  if (setting("mode") === "number") return { type: REAL, foreign: "real" };
  const [precision, scale = 0] = [setting("precision"), setting("scale")] as (number | undefined)[];
  return { type: precision === undefined ? { kind: "decimal" } : { kind: "decimal", precision, scale } };
}

const POSTGRES = new Map<string, Builder>([
  ...each("integer smallint", plain(INTEGER)),
  ...each("serial smallserial", () => ({ type: INTEGER, serial: true })),
  ["bigint", (setting) => ({ type: wide(setting) })],
  ["bigserial", (setting) => ({ type: wide(setting), serial: true })],
  ["doublePrecision", plain(REAL)],
  ["real", () => ({ type: REAL, foreign: "real" })],
  ...each("numeric decimal", decimal),
  ...each("text varchar char", text),
  ["uuid", plain({ kind: "uuid" })],
  ["boolean", plain(BOOLEAN)],
  ["date", plain(DATE)],
  ["timestamp", (setting) => ({ type: TIMESTAMP, storedAs: setting("withTimezone") ? undefined : "withoutZone" })],
  ...each("json jsonb", plain({ kind: "json" })),
  ["bytea", plain({ kind: "bytes" })],
  ...each("time interval inet cidr macaddr macaddr8 bit", () => ({ type: TEXT, foreign: "text" })),
]);

const SQLITE_INTEGERS: Readonly<Record<string, Form>> = {
  number: { type: INTEGER },
  boolean: { type: BOOLEAN },
  timestamp: { type: TIMESTAMP, storedAs: "unixSeconds" },
  timestamp_ms: { type: TIMESTAMP, storedAs: "unixMillis" },
};

const SQLITE = new Map<string, Builder>([
  ...each("integer int", (setting) => SQLITE_INTEGERS[String(setting("mode") ?? "number")]),
  ["real", plain(REAL)],
  ["numeric", decimal],
  ["text", text],
  ["blob", (setting) => ((setting("mode") ?? "buffer") === "buffer" ? { type: { kind: "bytes" } } : undefined)],
]);

export const BUILDERS = { pg: POSTGRES, sqlite: SQLITE };
export type Flavor = keyof typeof BUILDERS;
