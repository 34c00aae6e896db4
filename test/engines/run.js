// Runs the tests that need MariaDB, ClickHouse or ODBC, beside throwaway servers. Its arguments go on to ava.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { startMariadb, URL_VARIABLE } from "./mariadb.js";
import { installClients, missingPackages } from "./prepare.js";

const SUITES = [
  "test/engines/**/*.test.js",
  "test/language/**/*.test.js",
  "test/random/{found,pipelines,windows}.test.js",
];

const missing = missingPackages();
if (missing.length) {
  console.error(`These tests need system packages. On Debian, run: apt-get install ${missing.join(" ")}`);
  process.exit(1);
}
installClients();

let tests;
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  // Exiting, unlike dying of the signal, still removes the server.
  process.on(signal, () => (tests ? tests.kill(signal) : process.exit(1)));
}

const given = process.argv.slice(2);
const args = given.some((arg) => /(^|\/)test\//.test(arg)) ? given : [...given, ...SUITES];
const server = await startMariadb();
try {
  const env = { TIDYCHAIN_ENGINES: "mysql,clickhouse,odbc", ...process.env, [URL_VARIABLE]: server.url };
  // This one adds the Postgres server.
  tests = spawn(process.execPath, [join(import.meta.dirname, "..", "run.js"), ...args], { env, stdio: "inherit" });
  const [code] = await once(tests, "exit");
  process.exitCode = code ?? 1;
} finally {
  await server.stop();
}
