// For each client, the options of the driver suite.
import { once } from "node:events";
import { connect as connectSocket } from "node:net";
import { dirname, join } from "node:path";
import { connect } from "../../dist/esm/runtime/index.js";
import { fromPackages } from "./packages.js";

const wrapOf = async (folder) => (await import(`../../dist/esm/runtime/clients/${folder}/index.js`)).wrap;
const through = (url, port) => Object.assign(new URL(url), port && { port }).href;

const embedded = (open, ...lacks) => ({ dialect: "sqlite", open, lacks: ["cancelling", ...lacks] });
const served = (url, open) => ({
  dialect: "postgres",
  port: Number(new URL(url).port),
  open: (options, port) => open(through(url, port), options),
});

/** Neon's package speaks Postgres's protocol over a WebSocket. This ends one, and passes its bytes on. */
async function neonProxy(neon) {
  const { WebSocket, WebSocketServer } = fromPackages("ws");
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 }).on("connection", (client, { url }) => {
    const socket = connectSocket(Number(url.slice(1)), "127.0.0.1");
    socket.on("data", (data) => client.send(data));
    socket.on("error", () => {}).on("close", () => client.close());
    client.on("message", (data) => socket.write(data)).on("close", () => socket.destroy());
  });
  await once(server, "listening");
  Object.assign(neon.neonConfig, {
    webSocketConstructor: WebSocket,
    wsProxy: (_host, port) => `127.0.0.1:${server.address().port}/${port}`,
    useSecureWebSocket: false,
    pipelineConnect: false,
  });
}

function miniflare(script) {
  const { convertV4MiniflareOptions, Miniflare } = fromPackages("miniflare");
  return new Miniflare(convertV4MiniflareOptions({ modules: true, script, d1Databases: ["DB"], cf: false }));
}

/** Bundles the corpus as a worker, with no compatibility for Node, and has workerd run it. */
async function runInWorkerd(_db, _corpus, corpusPath) {
  const { build } = await import("esbuild");
  const contents = `
    import { wrap } from "tidychain/d1";
    import * as corpus from "./corpus.js";
    import { runCorpus } from ${JSON.stringify(join(import.meta.dirname, "run-corpus.js"))};
    export default { fetch: async (_, env) => Response.json(await runCorpus(wrap(env.DB), corpus)) };`;
  const stdin = { contents, resolveDir: dirname(corpusPath) };
  const { outputFiles } = await build({ stdin, bundle: true, format: "esm", platform: "browser", write: false });
  const worker = miniflare(outputFiles[0].text);
  try {
    return await (await worker.dispatchFetch("http://localhost/")).json();
  } finally {
    await worker.dispose();
  }
}

export const SUBJECTS = {
  sqlite: () => embedded((options) => connect("sqlite::memory:", options)),
  "node:sqlite": () => embedded((options) => connect("sqlite::memory:", { ...options, client: "node:sqlite" })),

  async "better-sqlite3 13"() {
    const wrap = await wrapOf("better-sqlite3");
    return embedded((options) => wrap(new (fromPackages("better-sqlite3"))(":memory:"), options));
  },

  async libsql() {
    const wrap = await wrapOf("libsql");
    const { createClient } = fromPackages("@libsql/client");
    return embedded((options) => wrap(createClient({ url: ":memory:" }), options), "functions");
  },

  async d1() {
    const wrap = await wrapOf("d1");
    const binding = await miniflare("export default {}").getD1Database("DB");
    return { ...embedded((options) => wrap(binding, options), "functions", "transactions"), runsCorpus: runInWorkerd };
  },

  pg: (url) => served(url, (at, options) => connect(at, { ...options, client: "pg" })),

  async neon(url) {
    const wrap = await wrapOf("pg");
    const neon = fromPackages("@neondatabase/serverless");
    await neonProxy(neon);
    return served(url, (connectionString, options) => wrap(new neon.Pool({ connectionString }), options));
  },

  async "postgres 3.4"(url) {
    const wrap = await wrapOf("postgres");
    return served(url, (at, options) => wrap(fromPackages("postgres")(at, { onnotice() {} }), options));
  },

  async pglite() {
    // One takes seconds to start, so all tests share it.
    const db = await connect("pglite::memory:");
    db.close = async () => {};
    return { dialect: "postgres", open: () => db, lacks: ["cancelling"] };
  },

  async "duckdb 2"() {
    const wrap = await wrapOf("duckdb");
    const { DuckDBInstance } = fromPackages("@duckdb/node-api");
    const open = async (options) => wrap(await DuckDBInstance.create(":memory:"), options);
    return { dialect: "duckdb", open, lacks: ["savepoints"] };
  },
};
