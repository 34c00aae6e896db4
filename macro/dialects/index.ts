import type { DialectName } from "../../runtime/contract/statement.js";
import type { Dialect } from "../sql/dialect.js";
import { clickhouse } from "./clickhouse/index.js";
import { duckdb } from "./duckdb/index.js";
import { mysql } from "./mysql/index.js";
import { postgres } from "./postgres/index.js";
import { spark } from "./spark/index.js";
import { sqlite } from "./sqlite/index.js";

export const DIALECTS: Readonly<Partial<Record<DialectName, Dialect>>> = {
  sqlite,
  postgres,
  duckdb,
  mysql,
  clickhouse,
  spark,
};
