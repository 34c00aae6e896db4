// Throwaway Postgres servers, each in a folder of its own.
import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { chmodSync, chownSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import postgres from "postgres";
import { postgresFolder } from "./postgres-programs.js";
import { freePort, PASSWORD, throwawayServer } from "./server.js";

export const URL_VARIABLE = "TIDYCHAIN_TEST_POSTGRES";

// Postgres refuses to run as root. Running it as "nobody" adds no user to the machine.
const owner = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

/** The URL of a new, empty database on the server that test/run.js started. */
export async function freshPostgresUrl() {
  const serverUrl = process.env[URL_VARIABLE];
  if (!serverUrl) throw new Error("This test needs Postgres. Run it with: node test/run.js <file>");
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  const sql = postgres(serverUrl, { max: 1 });
  await sql`CREATE DATABASE ${sql(name)}`.finally(() => sql.end());
  return new URL(name, serverUrl).href;
}

/** Starts a server of its own. `kill` ends it as a crash would, `start` brings it back, and `stop` removes it. */
export async function startPostgres() {
  // SIGQUIT is the immediate shutdown: no goodbye to clients, no checkpoint, and crash recovery at the next start.
  const { folder, watch, kill, stop } = throwawayServer("Postgres", {
    readyText: "ready to accept connections",
    crashSignal: "SIGQUIT",
  });
  const data = join(folder, "data");
  const passwordFile = join(folder, "password");
  const options = { ...owner, cwd: folder, env: { ...process.env, LC_ALL: "C" } };
  writeFileSync(passwordFile, PASSWORD);
  chmodSync(passwordFile, 0o644);
  if (owner) chownSync(folder, owner.uid, owner.gid);

  const programs = postgresFolder(owner, folder);
  const common = [
    "-D",
    data,
    "-U",
    "postgres",
    "-A",
    "password",
    `--pwfile=${passwordFile}`,
    "-E",
    "UTF8",
    "--no-sync",
  ];
  const initdb = (...flags) => promisify(execFile)(join(programs, "initdb"), [...common, ...flags], options);
  await initdb("--locale=C.UTF-8").catch(() =>
    initdb("--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"),
  );
  const port = await freePort();
  const url = `postgres://postgres:${PASSWORD}@127.0.0.1:${port}/postgres`;

  async function start() {
    const settings = ["listen_addresses=127.0.0.1", "unix_socket_directories=", "fsync=off", "max_connections=300"];
    const flags = ["-D", data, "-p", String(port), ...settings.flatMap((setting) => ["-c", setting])];
    await watch(spawn(join(programs, "postgres"), flags, { ...options, stdio: ["ignore", "ignore", "pipe"] }));
  }

  await start();
  return { url, port, start, kill, stop };
}
