// Throwaway MariaDB servers, run from the system's binaries.
import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { freePort, PASSWORD, throwawayServer } from "../support/server.js";

export const URL_VARIABLE = "TIDYCHAIN_TEST_MARIADB";

/** The URL of a new, empty database on the server that test/engines/run.js started. */
export async function freshMariadbUrl(serverUrl = process.env[URL_VARIABLE]) {
  if (!serverUrl) throw new Error("This test needs MariaDB. Run it with: node test/engines/run.js <file>");
  const { createConnection } = await import("mysql2/promise");
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  const connection = await createConnection(serverUrl);
  await connection.query(`CREATE DATABASE ${name}`).finally(() => connection.end());
  return new URL(name, serverUrl).href;
}

/** Only root has the sbin folders on its PATH. */
export const findProgram = (name) =>
  [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/usr/local/sbin"]
    .map((folder) => join(folder, name))
    .find(existsSync);

/** Far from the usual, so that whatever leans on a server's settings shows. */
const AWKWARD_SETTINGS = [
  "--default-time-zone=+09:30",
  "--character-set-server=latin1",
  "--sql-mode=ANSI_QUOTES,NO_BACKSLASH_ESCAPES,HIGH_NOT_PRECEDENCE,ONLY_FULL_GROUP_BY,EMPTY_STRING_IS_NULL",
  "--group-concat-max-len=4",
  "--max-sort-length=64",
  "--div-precision-increment=0",
  "--default-storage-engine=MyISAM",
];

/** Starts a server of its own. `kill` ends it as a crash would, `start` brings it back, and `stop` removes it. */
export async function startMariadb(settings = AWKWARD_SETTINGS) {
  const { folder, watch, kill, stop } = throwawayServer("MariaDB", {
    readyText: "ready for connections",
    crashSignal: "SIGKILL",
  });
  const common = [
    "--no-defaults",
    `--datadir=${join(folder, "data")}`,
    // A starting server deletes the temporary tables that it finds there, also those of another.
    `--tmpdir=${folder}`,
    "--innodb-log-file-size=16M",
    // Commits outlive a crash of the server, though not one of the machine.
    "--innodb-flush-log-at-trx-commit=2",
  ];
  await promisify(execFile)(findProgram("mariadb-install-db"), [...common, "--skip-test-db", "--skip-name-resolve"]);
  const initFile = join(folder, "init.sql");
  writeFileSync(initFile, `GRANT ALL ON *.* TO tester@'127.0.0.1' IDENTIFIED BY '${PASSWORD}' WITH GRANT OPTION;\n`);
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
    ...settings,
  ];

  const start = () => watch(spawn(findProgram("mariadbd"), flags, { stdio: ["ignore", "ignore", "pipe"] }));
  await start();
  return { url: `mysql://tester:${PASSWORD}@127.0.0.1:${port}/`, port, start, kill, stop };
}
