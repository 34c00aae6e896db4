// Runs the tests that need MariaDB, ClickHouse or ODBC, beside throwaway servers. With `--mysql`, it runs those of
// the mysql dialect on MySQL itself, and with `--shards`, the language's on two shards of ClickHouse where every table
// is Distributed. Its other arguments go on to ava.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { PORTS_VARIABLE, startShards } from "./clickhouse/server.js";
import { findMysqld, PRODUCT_VARIABLE, startMysql, URL_VARIABLE } from "./mysql/server.js";
import { installClients, missingPackages } from "./prepare.js";

const onMysql = process.argv.includes("--mysql");
const onShards = process.argv.includes("--shards");

const LANGUAGE = ["test/language/**/*.test.js", "test/random/{found,pipelines,text,windows,zones}.test.js"];
const MODES = {
  "--mysql": {
    engines: "mysql",
    suites: ["test/engines/mysql/*.test.js", "test/engines/released.test.js", ...LANGUAGE],
  },
  "--shards": { engines: "shards", suites: ["test/language/corpus.test.js", "test/random/{found,pipelines}.test.js"] },
};
const { engines, suites } = MODES[process.argv.find((arg) => Object.hasOwn(MODES, arg))] ?? {
  engines: "mysql,clickhouse,odbc",
  suites: ["test/engines/*.test.js", "test/engines/{clickhouse,mysql,odbc}/*.test.js", ...LANGUAGE],
};

function giveUp(reason) {
  console.error(reason);
  process.exit(1);
}

if (onMysql) {
  if (!findMysqld()) giveUp("These tests need MySQL's mysqld on the PATH. conda-forge has it as mysql-server.");
  process.env[PRODUCT_VARIABLE] = "MySQL";
} else {
  const missing = missingPackages().join(" ");
  if (missing) giveUp(`These tests need system packages. On Debian, run: apt-get install ${missing}`);
  installClients();
}

let tests;
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  // Exiting, unlike dying of the signal, still removes the server.
  process.on(signal, () => (tests ? tests.kill(signal) : process.exit(1)));
}

const given = process.argv.slice(2).filter((arg) => !Object.hasOwn(MODES, arg));
const args = given.some((arg) => /(^|\/)test\//.test(arg)) ? given : [...given, ...suites];
const [server, shards] = await Promise.all([onShards ? undefined : startMysql(), onMysql ? undefined : startShards()]);
try {
  const env = {
    TIDYCHAIN_ENGINES: engines,
    // Each ODBC connection that the tests silence keeps a thread waiting.
    UV_THREADPOOL_SIZE: "32",
    ...process.env,
    [URL_VARIABLE]: server?.url,
    [PORTS_VARIABLE]: shards?.ports.join(),
  };
  // This one adds the Postgres server.
  tests = spawn(process.execPath, [join(import.meta.dirname, "..", "run.js"), ...args], { env, stdio: "inherit" });
  const [code] = await once(tests, "exit");
  process.exitCode = code ?? 1;
} finally {
  await Promise.all([server?.stop(), shards?.stop()]);
}
