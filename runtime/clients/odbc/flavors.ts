import { fail } from "../../contract/errors.js";
import type { Flavor } from "./connection.js";
import { mysqlFlavor } from "./mysql.js";
import { postgresFlavor } from "./postgres.js";

const FLAVORS = { postgres: postgresFlavor, mysql: mysqlFlavor };

/** The dialects whose values come through ODBC unchanged. */
export type OdbcDialect = keyof typeof FLAVORS;

export function flavorOf(dialect: unknown): Flavor {
  if (typeof dialect === "string" && Object.hasOwn(FLAVORS, dialect)) return FLAVORS[dialect as OdbcDialect];
  const names = Object.keys(FLAVORS).join(" or ");
  if (dialect === "sqlite" || dialect === "duckdb" || dialect === "clickhouse") {
    fail("UNSUPPORTED", `ODBC works with the dialects ${names}. Connect to ${dialect} with a "${dialect}:" URL.`);
  }
  const advice = 'Pass { dialect: "postgres" }, or add Dialect=postgres to the connection string.';
  return fail("BAD_OPTION", `ODBC needs the database's dialect: ${names}. ${advice}`);
}
