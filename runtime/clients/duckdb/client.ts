// The parts of @duckdb/node-api that the driver uses. Only its types are imported, so `wrap` works with any copy.
import type { DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";

export type Client = DuckDBConnection;
export type Instance = DuckDBInstance;

/** The values of the C API's `duckdb_type`, which never change. */
export const TYPE = {
  bigint: 5,
  timestamp: 12,
  date: 13,
  varchar: 17,
  blob: 18,
  timestampSeconds: 20,
  timestampMillis: 21,
  timestampNanos: 22,
  timestampZoned: 31,
};

/** The values of `duckdb_result_type`. */
export const RESULT = { failed: 0, changedRows: 1, nothing: 2 };

export const DAY_MILLIS = 86_400_000;
