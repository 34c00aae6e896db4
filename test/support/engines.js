// The engines that the language's tests run on. TIDYCHAIN_ENGINES chooses among them, as in "sqlite,postgres".
import { connect } from "tidychain";
import { freshMariadbUrl } from "../engines/mariadb.js";
import { freshPostgresUrl } from "./postgres.js";

const FRESH_URLS = {
  sqlite: () => "sqlite::memory:",
  postgres: freshPostgresUrl,
  clickhouse: () => "clickhouse::memory:",
  duckdb: () => "duckdb::memory:",
  mysql: freshMariadbUrl,
};

export const ENGINES = (process.env.TIDYCHAIN_ENGINES ?? "sqlite,postgres,duckdb").split(",");

/** Connects to a new, empty database. */
export const openDatabase = async (engine) => connect(await FRESH_URLS[engine]());
