// Throwaway MariaDB and MySQL servers, run from the machine's own programs.
import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { findProgram, findPrograms, versionOf } from "../../support/programs.js";
import { freePort, PASSWORD, throwawayServer } from "../../support/server.js";

export const URL_VARIABLE = "TIDYCHAIN_TEST_MYSQL";
export const PRODUCT_VARIABLE = "TIDYCHAIN_TEST_MYSQL_PRODUCT";

/** Which of the two this run of the tests has. */
export const isMariadb = () => process.env[PRODUCT_VARIABLE] !== "MySQL";

/** The URL of a new, empty database on the server that test/engines/run.js started. */
export async function freshMysqlUrl(serverUrl = process.env[URL_VARIABLE]) {
  if (!serverUrl) throw new Error("This test needs MariaDB or MySQL. Run it with: node test/engines/run.js <file>");
  const { createConnection } = await import("mysql2/promise");
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  const connection = await createConnection(serverUrl);
  await connection.query(`CREATE DATABASE ${name}`).finally(() => connection.end());
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}

/** MariaDB installs a `mysqld` too. */
export const findMysqld = () => findPrograms("mysqld").find((program) => !versionOf(program).includes("MariaDB"));

const MARIADB = {
  name: "MariaDB",
  server: () => findProgram("mariadbd"),
  installer: () => findProgram("mariadb-install-db"),
  installFlags: ["--skip-test-db", "--skip-name-resolve"],
  flags: ["--innodb-log-file-size=16M"],
  awkwardModes: ["EMPTY_STRING_IS_NULL"],
  urlParameters: "",
};

const MYSQL = {
  name: "MySQL",
  server: findMysqld,
  installer: findMysqld,
  installFlags: ["--initialize-insecure"],
  flags: ["--loose-mysqlx=0", "--sync-binlog=0"],
  awkwardModes: [],
  // With no TLS, a first login needs the server's key. On loopback nobody can slip in another.
  urlParameters: "?allowPublicKeyRetrieval=true",
};

const AWKWARD_MODES = ["ANSI_QUOTES", "NO_BACKSLASH_ESCAPES", "HIGH_NOT_PRECEDENCE", "ONLY_FULL_GROUP_BY"];

/** Far from the usual, so that whatever leans on a server's settings shows. */
const awkwardSettings = ({ awkwardModes }) => [
  "--default-time-zone=+09:30",
  "--character-set-server=latin1",
  `--sql-mode=${[...AWKWARD_MODES, ...awkwardModes].join(",")}`,
  "--group-concat-max-len=4",
  "--max-sort-length=64",
  "--div-precision-increment=0",
  "--default-storage-engine=MyISAM",
];

/** Starts a server of its own. `kill` ends it as a crash would, `start` brings it back, and `stop` removes it. */
export async function startMysql({ awkward = true } = {}) {
  const product = isMariadb() ? MARIADB : MYSQL;
  const { folder, watch, kill, stop } = throwawayServer(product.name, {
    readyText: "ready for connections",
    crashSignal: "SIGKILL",
  });
  const common = [
    "--no-defaults",
    `--datadir=${join(folder, "data")}`,
    // A starting server deletes the temporary tables that it finds there, also those of another.
    `--tmpdir=${folder}`,
    // Commits outlive a crash of the server, though not one of the machine.
    "--innodb-flush-log-at-trx-commit=2",
    ...product.flags,
  ];
  await promisify(execFile)(product.installer(), [...common, ...product.installFlags]);
  const initFile = join(folder, "init.sql");
  const user = "tester@'127.0.0.1'";
  writeFileSync(
    initFile,
    `CREATE USER IF NOT EXISTS ${user} IDENTIFIED BY '${PASSWORD}';\nGRANT ALL ON *.* TO ${user} WITH GRANT OPTION;\n`,
  );
  const port = await freePort();
  const flags = [
    ...common,
    ...(process.getuid?.() === 0 ? ["--user=root"] : []),
    "--bind-address=127.0.0.1",
    `--port=${port}`,
    `--socket=${join(folder, "socket")}`,
    `--init-file=${initFile}`,
    "--skip-name-resolve",
    "--max-connections=300",
    ...(awkward ? awkwardSettings(product) : []),
  ];

  const start = () => watch(spawn(product.server(), flags, { stdio: ["ignore", "ignore", "pipe"] }));
  await start();
  return { url: `mysql://tester:${PASSWORD}@127.0.0.1:${port}/${product.urlParameters}`, port, start, kill, stop };
}
