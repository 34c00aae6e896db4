import { freshPostgresUrl } from "../../support/postgres.js";
import { findOdbcDriver } from "../prepare.js";

/** The connection string for the database that a URL names. */
export function connectionString(url, driver = "psqlodbcw.so") {
  const { hostname, port, pathname, username, password } = new URL(url);
  const place = `Server=${hostname};Port=${port};Database=${pathname.slice(1)}`;
  return `Driver=${findOdbcDriver(driver)};${place};UID=${username};PWD=${password}`;
}

export const freshOdbcUrl = async () => `odbc:${connectionString(await freshPostgresUrl())};Dialect=postgres`;
