// The engines that the language's tests run on. TIDYCHAIN_ENGINES chooses among them, as in "sqlite,postgres".
import { connect } from "tidychain";
import { freshMysqlUrl } from "../engines/mysql/server.js";
import { freshOdbcUrl } from "../engines/odbc/url.js";
import { freshPostgresUrl } from "./postgres.js";

const FRESH_URLS = {
  sqlite: () => "sqlite::memory:",
  postgres: freshPostgresUrl,
  clickhouse: () => "clickhouse::memory:",
  duckdb: () => "duckdb::memory:",
  mysql: freshMysqlUrl,
  odbc: freshOdbcUrl,
};

export const ENGINES = (process.env.TIDYCHAIN_ENGINES ?? "sqlite,postgres,duckdb").split(",");

/** ODBC reaches Postgres. */
export const dialectsOf = (engines) => [...new Set(engines.map((engine) => (engine === "odbc" ? "postgres" : engine)))];
export const DIALECTS = dialectsOf(ENGINES);

/** The URL of a new, empty database. */
export const freshUrl = async (engine) => FRESH_URLS[engine]();

/** Connects to a new, empty database. */
export const openDatabase = async (engine) => connect(await freshUrl(engine));
