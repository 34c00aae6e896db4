// Throwaway ClickHouse servers: the real HTTP and native handlers, from the library of the chdb package.
import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, realpathSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { freePort, PASSWORD, throwawayServer } from "../../support/server.js";

/** The HTTP ports of the shards that test/engines/run.js started, joined by commas. */
export const PORTS_VARIABLE = "TIDYCHAIN_TEST_CLICKHOUSE";
export const CLUSTER = "shards";

function findLibrary() {
  const chdb = dirname(realpathSync(createRequire(import.meta.url).resolve("chdb")));
  const folder = join(chdb, "..", "@chdb");
  return readdirSync(folder)
    .map((name) => join(folder, name, "libchdb.so"))
    .find(existsSync);
}

function xmlOf(value) {
  if (typeof value !== "object") return String(value);
  const elements = Object.entries(value).flatMap(([name, children]) =>
    [children].flat().map((child) => `<${name}>${xmlOf(child)}</${name}>`),
  );
  return elements.join("");
}

const user = (more) => ({
  password: PASSWORD,
  networks: { ip: "127.0.0.1" },
  profile: "default",
  quota: "default",
  ...more,
});

/** `writer` has rights only in the databases whose names start with `test_`, and `viewer` may change no setting. */
const USERS = {
  profiles: { default: { max_threads: 2 }, viewer: { readonly: 1 }, joiner: { readonly: 1, join_use_nulls: 1 } },
  quotas: { default: "" },
  users: {
    default: user({ password: "" }),
    tester: user(),
    writer: user({ grants: { query: "GRANT SELECT, INSERT, ALTER UPDATE, ALTER DELETE ON test_*.*" } }),
    viewer: user({ profile: "viewer" }),
    joiner: user({ profile: "joiner" }),
  },
};

/** Runs one statement on the server at `port`, and gives its answer as tab-separated text. */
export async function ask(port, sql, options = {}) {
  const response = await fetch(`http://127.0.0.1:${port}/?${new URLSearchParams(options)}`, {
    method: "POST",
    body: sql,
  });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text.trim();
}

async function untilAnswering(port, server) {
  let log = "";
  server.stderr.on("data", (text) => (log += text));
  while (!(await ask(port, "SELECT 1").catch(() => ""))) {
    if (server.exitCode !== null || server.signalCode) throw new Error(`ClickHouse did not start:\n${log}`);
    await sleep(100);
  }
}

/** Starts two servers that know each other as the shards of `CLUSTER`. `ports` are those of HTTP. */
export async function startShards() {
  const nodes = [];
  for (const name of ["one", "two"]) {
    const life = throwawayServer(`ClickHouse-${name}`, { readyText: "", crashSignal: "SIGKILL" });
    nodes.push({ ...life, http: await freePort(), native: await freePort() });
  }
  const launcher = join(nodes[0].folder, "launcher");
  await promisify(execFile)("c++", [
    "-pthread",
    "-rdynamic",
    "-o",
    launcher,
    join(import.meta.dirname, "launcher.cpp"),
    "-ldl",
  ]);
  const shard = nodes.map(({ native }) => ({ replica: { host: "127.0.0.1", port: native } }));

  async function start({ folder, http, native, watch }) {
    const write = (name, settings) => {
      writeFileSync(join(folder, name), xmlOf({ clickhouse: settings }));
      return join(folder, name);
    };
    const config = write("config.xml", {
      users_config: write("users.xml", USERS),
      access_control_path: join(folder, "access"),
      interserver_http_host: "127.0.0.1",
      send_crash_reports: { enabled: false },
      remote_servers: { [CLUSTER]: { shard } },
    });
    mkdirSync(join(folder, "data"));
    // It listens for as long as its own statements run.
    const forever = "SELECT count() FROM system.zeros WHERE sleep(3) SETTINGS max_block_size = 1";
    const flags = {
      "config-file": config,
      path: join(folder, "data"),
      listen_host: "127.0.0.1",
      http_port: http,
      tcp_port: native,
      query: `SYSTEM START LISTEN TCP; SYSTEM START LISTEN HTTP; ${forever}`,
    };
    const args = [findLibrary(), ...Object.entries(flags).map(([name, value]) => `--${name}=${value}`)];
    const server = spawn(launcher, args, { cwd: folder, stdio: ["ignore", "ignore", "pipe", "pipe"] });
    await watch(server);
    await untilAnswering(http, server);
  }

  await Promise.all(nodes.map(start));
  return { ports: nodes.map(({ http }) => http), stop: () => Promise.all(nodes.map(({ stop }) => stop())) };
}

/** A new, empty database on both shards. `url` and `sql` reach the first. */
export async function freshDatabase(ports = process.env[PORTS_VARIABLE]?.split(",")) {
  if (!ports) throw new Error("This test needs ClickHouse. Run it with: node test/engines/run.js <file>");
  const database = `test_${randomUUID().replaceAll("-", "")}`;
  await Promise.all(ports.map((port) => ask(port, `CREATE DATABASE ${database} ENGINE = Atomic`)));
  return {
    database,
    port: Number(ports[0]),
    url: (name = "tester", password = PASSWORD) => `clickhouse://${name}:${password}@127.0.0.1:${ports[0]}/${database}`,
    sql: (text, options) => ask(ports[0], text, { database, ...options }),
    onEach: (text) => Promise.all(ports.map((port) => ask(port, text, { database }))),
  };
}
