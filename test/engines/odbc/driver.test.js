import test from "ava";
import { connect } from "tidychain";
import { freshPostgresUrl } from "../../support/postgres.js";
import { onServer, testDriver } from "../../support/suite.js";
import { freshMysqlUrl } from "../mysql/server.js";
import { connectionString } from "./url.js";

const through = (driver, dialect) => (url, options) =>
  connect(`odbc:${connectionString(url, driver)}`, { dialect, ...options });

const postgres = onServer(await freshPostgresUrl(), through("psqlodbcw.so", "postgres"));
const mysql = onServer(await freshMysqlUrl(), through("libmaodbc.so", "mysql"));

testDriver(test, "Postgres", { dialect: "postgres", ...postgres });
testDriver(test, "MariaDB", { dialect: "mysql", lacks: ["long decimals"], ...mysql });
