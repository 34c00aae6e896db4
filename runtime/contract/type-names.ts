// Each engine's name for each type: what `copyTo` creates, and what a dialect casts to.
// A decimal's digits and an enum's labels are added by whoever uses the name.
import type { ScalarKind, TypeKind } from "./column-types.js";

type TypeNames = Readonly<Record<ScalarKind, string>>;

/** On an engine that keeps lists and objects as JSON. */
export const storedKind = (kind: TypeKind): ScalarKind => (kind === "list" || kind === "struct" ? "json" : kind);

/** A name with TEXT in it keeps SQLite from turning "1.10" into a number, and the rest of it tells `pull` the type. */
export const SQLITE_TYPES: TypeNames = {
  text: "TEXT",
  uuid: "UUID_TEXT",
  integer: "INTEGER",
  bigint: "BIGINT",
  real: "REAL",
  decimal: "DECIMAL_TEXT",
  boolean: "BOOLEAN",
  date: "DATE_TEXT",
  timestamp: "TIMESTAMP_TEXT",
  enum: "TEXT",
  json: "JSON_TEXT",
  bytes: "BLOB",
};

export const POSTGRES_TYPES: TypeNames = {
  text: "text",
  uuid: "uuid",
  integer: "bigint",
  bigint: "bigint",
  real: "float8",
  decimal: "numeric",
  boolean: "boolean",
  date: "date",
  timestamp: "timestamptz",
  enum: "text",
  json: "jsonb",
  bytes: "bytea",
};

export const DUCKDB_TYPES: TypeNames = {
  text: "VARCHAR",
  uuid: "UUID",
  integer: "BIGINT",
  bigint: "BIGINT",
  real: "DOUBLE",
  decimal: "DECIMAL",
  boolean: "BOOLEAN",
  date: "DATE",
  timestamp: "TIMESTAMP",
  enum: "VARCHAR",
  json: "JSON",
  bytes: "BLOB",
};

export const MYSQL_TYPES: TypeNames = {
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

export const CLICKHOUSE_TYPES: TypeNames = {
  text: "String",
  uuid: "UUID",
  integer: "Int64",
  bigint: "Int64",
  real: "Float64",
  decimal: "Decimal",
  boolean: "Bool",
  date: "Date32",
  timestamp: "DateTime64(3, 'UTC')",
  enum: "Enum16",
  json: "String",
  bytes: "String",
};

export const SPARK_TYPES: TypeNames = {
  text: "STRING",
  uuid: "STRING",
  integer: "BIGINT",
  bigint: "BIGINT",
  real: "DOUBLE",
  decimal: "DECIMAL",
  boolean: "BOOLEAN",
  date: "DATE",
  timestamp: "TIMESTAMP",
  enum: "STRING",
  json: "STRING",
  bytes: "BINARY",
};
