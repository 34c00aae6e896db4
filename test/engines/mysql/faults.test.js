// Streams, cancellation and recovery, on a server of this file's own that has the default settings.
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import mysql from "mysql2";
import { connect } from "tidychain";
import { Relay } from "../../../dist/cjs/macro/driver-suite/relay.js";
import { isMariadb, startMysql } from "./server.js";
import { freePort } from "../../support/server.js";
import { eventually } from "../eventually.js";
import { app, moduleOf, open } from "./support.js";

const server = await startMysql({ awkward: false });

// A million million rows, which the server makes as they are read.
const FACTORS = ["a", "b", "c", "d"].map((name) => `thousand AS ${name}`);
const ENDLESS = `SELECT a.n + 1000 * (b.n + 1000 * (c.n + 1000 * d.n)) AS seq FROM ${FACTORS}`;

const m = await app.load(
  moduleOf(`
export const items = table("items", { id: integer().primaryKey() });
const log = table("log", { id: integer() });
export const read = chain(items, arrange(id));
export const add = (id) => chain(items, insert(!!({ id })));
export const note = chain(log, insert(!![{ id: 1 }]));
export const readLog = chain(log);
export const many = (count) => chain(sqlTable(\`${ENDLESS}\`, { seq: integer() }), head(!!count));
export const slowRead = chain(items, filter(sql.integer\`SLEEP(500)\` == 0));
export const slowWrite = chain(items, filter(sql.integer\`SLEEP(500)\` == 0), remove());
`),
);

test.after.always(() => server.stop());

const DDL = `
CREATE TABLE items (id INT PRIMARY KEY); INSERT INTO items VALUES (1); CREATE TABLE log (id BIGINT);
CREATE TABLE thousand (n INT); INSERT INTO thousand VALUES ${Array.from({ length: 1000 }, (_, n) => `(${n})`)}`;
const setUp = (t, options) => open(t, DDL, { server: server.url, ...options });
const sleepers = async (ask) => ask("SELECT id FROM information_schema.processlist WHERE state = 'User sleep'");
const sleeper = (ask) => eventually(async () => (await sleepers(ask))[0]);

test.serial("a stream reads no further than asked, and leaving it frees the connection", async (t) => {
  const { db } = await setUp(t, { poolSize: 1 });
  const seen = new Set();
  for await (const { seq } of db.stream(m.many(1e11))) if (seen.add(seq).size === 2500) break;
  t.is(seen.size, 2500);
  t.deepEqual(await db.collect(m.read), [{ id: 1 }]);
});

test.serial("a transaction can write while it streams", async (t) => {
  const { db } = await setUp(t);
  let count = 0;
  await db.transaction(async (tx) => {
    for await (const row of tx.stream(m.many(5000))) if (row && ++count % 2000 === 0) await tx.execute(m.add(count));
    for await (const row of tx.stream(m.many(1e11))) if (row) break;
  });
  t.is(count, 5000);
  t.deepEqual(await db.pull(m.read, "id"), [1, 2000, 4000]);
});

test.serial("an abort stops the statement on the server, even with the pool full", async (t) => {
  const { db, ask } = await setUp(t, { poolSize: 1 });
  const calls = [
    (options) => db.collect(m.slowRead, options),
    (options) => db.execute(m.slowWrite, options),
    (options) => db.stream(m.slowRead, options).next(),
  ];
  for (const call of calls) {
    const controller = new AbortController();
    const failing = t.throwsAsync(call({ signal: controller.signal }), { code: "ABORTED" });
    await sleeper(ask);
    controller.abort();
    await failing;
    t.deepEqual(await db.collect(m.read), [{ id: 1 }]);
    t.deepEqual(await sleepers(ask), []);
  }
});

test.serial("after a crash, what was in doubt says so, and the pool recovers", async (t) => {
  const { db, ask } = await setUp(t);
  const stream = db.stream(m.many(1e11));
  await stream.next();
  const writing = t.throwsAsync(db.execute(m.slowWrite), { code: "OUTCOME_UNKNOWN" });
  await sleeper(ask);
  const crashing = db.transaction(async (tx) => {
    await tx.execute(m.note);
    await server.kill();
    await tx.execute(m.add(-1));
  });
  await t.throwsAsync(crashing, { code: "CONNECTION_LOST" });
  await writing;
  const rest = async () => {
    while (!(await stream.next()).done);
  };
  await t.throwsAsync(rest, { code: "CONNECTION_LOST" });
  await t.throwsAsync(db.execute(m.add(2)), { code: "CONNECTION_FAILED" });
  await server.start();
  await db.execute(m.add(3));
  t.deepEqual(await db.pull(m.read, "id"), [1, 3]);
  t.deepEqual(await db.collect(m.readLog), []);
});

test.serial("a read whose connection is killed is tried once more", async (t) => {
  const { db, ask } = await setUp(t);
  const failing = t.throwsAsync(db.collect(m.slowRead), { code: "CONNECTION_LOST" });
  const [first] = await sleeper(ask);
  await ask(`KILL ${first}`);
  const [second] = await eventually(async () => (await sleepers(ask)).find(([id]) => id !== first));
  await ask(`KILL ${second}`);
  await failing;
  t.deepEqual(await db.collect(m.read), [{ id: 1 }]);
});

test.serial("a silent connection gets a few KILLs, and then its locks are freed", async (t) => {
  const { url, ask } = await setUp(t);
  const relay = await Relay.to(server.port);
  const db = await connect(Object.assign(new URL(url), { port: relay.port }).href);
  t.teardown(() => db.close().finally(() => relay.close()));
  const kills = async () => Number((await ask("SHOW GLOBAL STATUS LIKE 'Com_kill'"))[0][1]);
  const before = await kills();
  const silenced = db.transaction(async (tx) => {
    await tx.execute(m.add(2));
    relay.silence();
    await tx.execute(m.add(3), { timeout: 200 });
  });
  await t.throwsAsync(silenced, { code: "TIMEOUT" });
  t.deepEqual(await db.execute(m.add(2)), { rowsAffected: 1 });
  await sleep(1000);
  t.true((await kills()) - before <= 6);
});

test.serial("MySQL 8.0 is refused on connecting", async (t) => {
  const old = mysql.createServer((connection) => {
    connection.on("error", () => {});
    connection.serverHandshake({
      protocolVersion: 10,
      serverVersion: "8.0.40",
      connectionId: 1,
      statusFlags: 2,
      characterSet: 45,
      capabilityFlags: 0xf7df,
      authCallback: (_, accept) => {
        accept(null);
        connection.sequenceId = 0;
      },
    });
    connection.on("query", () => {
      const column = { catalog: "def", schema: "", table: "", orgTable: "", name: "v", orgName: "v" };
      const type = { characterSet: 45, columnLength: 24, columnType: 253, flags: 0, decimals: 0 };
      connection.writeTextResult([{ v: "8.0.40" }], [{ ...column, ...type }]);
    });
  });
  const port = await freePort();
  old.listen(port, "127.0.0.1");
  t.teardown(() => old.close());
  await t.throwsAsync(connect(`mysql://app@127.0.0.1:${port}/`), { code: "UNSUPPORTED", message: /8\.4.*8\.0\.40/ });
});

test.serial("close lets running calls finish, and refuses later ones", async (t) => {
  const { db } = await setUp(t, { poolSize: 1 });
  const running = Promise.all([db.collect(m.read), db.collect(m.read)]);
  await db.close();
  t.deepEqual(await running, [[{ id: 1 }], [{ id: 1 }]]);
  await t.throwsAsync(db.collect(m.read), { code: "CLOSED" });
});

test.serial("a bad URL fails at once, and never shows the password", async (t) => {
  const place = `127.0.0.1:${server.port}`;
  const error = await t.throwsAsync(connect(`mariadb://tester:s3cret@${place}/`), { code: "CONNECTION_FAILED" });
  t.notRegex(error.message, /s3cret/);
  await t.throwsAsync(connect(`mysql://tester:s3/cret@${place}/`), { code: "BAD_URL" });
  const withTls = `mysql://tester:s3cret@${place}/?ssl-mode=REQUIRED`;
  await t.throwsAsync(connect(withTls), { code: "BAD_URL", message: /ignores "ssl-mode"/ });
});

if (!isMariadb()) {
  test.serial("a first login with no TLS is refused, with the URL's two remedies", async (t) => {
    const { url, ask } = await setUp(t);
    await ask("FLUSH PRIVILEGES");
    const [plain] = url.split("?");
    const message = /\?ssl=.*\?allowPublicKeyRetrieval=true/;
    await t.throwsAsync(connect(plain), { code: "CONNECTION_FAILED", message });
    // The server made its own certificate.
    const db = await connect(`${plain}?ssl={"rejectUnauthorized":false}`);
    t.teardown(() => db.close());
    t.deepEqual(await db.collect(m.read), [{ id: 1 }]);
  });
}
