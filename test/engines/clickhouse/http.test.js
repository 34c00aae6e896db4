import { setTimeout as sleep } from "node:timers/promises";
import { ClickHouseLogLevel, createClient } from "@clickhouse/client";
import test from "ava";
import { connect } from "tidychain";
import { wrap } from "tidychain/clickhouse";
import { sharedSuite, pairsOf, q, schema } from "./shared-suite.js";
import { onServer, testDriver } from "../../support/suite.js";
import { eventually } from "../eventually.js";
import { freshDatabase } from "./server.js";
import { withProxy } from "./proxy.js";

const server = await freshDatabase();
const db = await connect(server.url());
test.after.always(() => db.close());

function wrapped(url, options, more) {
  const { port, username, password } = new URL(url);
  const { database } = server;
  const log = { level: ClickHouseLogLevel.OFF };
  return wrap(createClient({ url: `http://127.0.0.1:${port}`, username, password, database, log, ...more }), options);
}

const lacks = ["transactions", "keys"];
testDriver(test, "connect", { dialect: "clickhouse", lacks, ...onServer(server.url(), connect) });
testDriver(test, "wrap", { dialect: "clickhouse", lacks, ...onServer(server.url(), wrapped) });
sharedSuite(test, db);

async function opened(t, url) {
  const other = await connect(url);
  t.teardown(() => other.close());
  return other;
}

const JOINED = [{ other: null }, { other: null }];

test.serial("a user who may change no setting can read, and is told what an outer join needs", async (t) => {
  const viewer = await opened(t, server.url("viewer"));
  t.deepEqual(await viewer.collect(q.allPairs), pairsOf(2));
  t.deepEqual(await viewer.collect(q.named(pairsOf(20_000).map(({ name }) => name))), [{ n: 2 }]);
  await t.throwsAsync(viewer.collect(q.joined), { code: "DATABASE", message: /join_use_nulls.*readonly = 2/ });
  await t.throwsAsync(viewer.execute(q.removePairs([1])), { code: "DATABASE", message: /readonly/ });
  t.deepEqual(await (await opened(t, server.url("joiner"))).collect(q.joined), JOINED);
});

test.serial("wrap gives the same rows whatever the client's settings and time zone", async (t) => {
  const clickhouse_settings = {
    session_timezone: "Asia/Kathmandu",
    date_time_output_format: "unix_timestamp",
    format_tsv_null_representation: "nil",
    aggregate_functions_null_for_empty: 1,
    extremes: 1,
  };
  const odd = wrapped(server.url(), {}, { clickhouse_settings });
  t.teardown(() => odd.close());
  const rows = await db.collect(q.allKinds);
  t.deepEqual(await odd.collect(q.allKinds), rows);
  t.deepEqual(await odd.collect(q.givenKinds(rows)), rows);
  t.deepEqual(await odd.collect(q.joined), JOINED);
  t.throws(() => wrap({}), { code: "BAD_CLIENT" });
});

const isRunning = async () =>
  Number(
    await server.sql(
      `SELECT count() FROM system.processes WHERE query LIKE '%9000000' || '000000000%' AND current_database = currentDatabase()`,
    ),
  );

test.serial("a timeout stops a write for a user with few rights, and with a pool of one", async (t) => {
  const url = server.url("writer");
  const ways = [
    await connect(url),
    await connect(url, { poolSize: 1 }),
    await connect(`${url}?max_open_connections=1`),
    wrapped(url, {}, { max_open_connections: 1 }),
  ];
  t.teardown(() => Promise.all(ways.map((each) => each.close())));
  for (const each of ways) {
    await t.throwsAsync(each.execute(q.slowInsert, { timeout: 500 }), { code: "TIMEOUT" });
    await t.throwsAsync(each.collect(q.slow, { timeout: 500 }), { code: "TIMEOUT" });
    await eventually(async () => !(await isRunning()));
  }
  await t.throwsAsync(ways[1].execute(q.slowInsert, { signal: AbortSignal.timeout(500) }), { code: "ABORTED" });
  t.deepEqual(await db.collect(q.countPairs), [{ n: 2 }]);
});

test.serial("an expired session is an error, and not a read of the lasting table of that name", async (t) => {
  const proxy = await withProxy(t, server.url());
  const own = await opened(t, proxy.url);
  const expire = () =>
    server.sql("SELECT 1", { ...proxy.session, user: "tester", password: "test-password", close_session: 1 });
  await own.copyTo(schema.pairs, pairsOf(7), { temporary: true });
  t.deepEqual(await own.collect(q.countPairs), [{ n: 7 }]);
  await expire();
  // Another temporary table starts a new session, in which the first one's name is free.
  await own.copyTo(schema.scratch, pairsOf(1), { temporary: true });
  await t.throwsAsync(own.collect(q.countPairs), { code: "TEMPORARY_TABLE_LOST" });
  await own.copyTo(schema.pairs, pairsOf(4), { temporary: true });
  t.deepEqual(await own.collect(q.countPairs), [{ n: 4 }]);
  await expire();
  await t.throwsAsync(own.execute(q.addPairs(pairsOf(1))), { code: "TEMPORARY_TABLE_LOST" });
  await t.throwsAsync(own.stream(q.allScratch).next(), { code: "TEMPORARY_TABLE_LOST" });
  t.deepEqual(await db.collect(q.countPairs), [{ n: 2 }]);
});

test("a stream outlasts a pause of its reader that is longer than the server's http_send_timeout", async (t) => {
  t.timeout(180_000);
  let count = 0;
  for await (const row of db.stream(q.wide)) if (row && ++count === 10) await sleep(40_000);
  t.is(count, 100_000);
});

test.serial("a server that is too old is refused", async (t) => {
  const proxy = await withProxy(t, server.url(), (answer) => answer.replace(/^version\t[\d.]+/m, "version\t25.8.1.1"));
  await t.throwsAsync(connect(proxy.url), { code: "UNSUPPORTED", message: /26\.3 or later.*25\.8/ });
});

test.serial("a copy drops the drafts that were begun over a day ago", async (t) => {
  const draft = (hours) => `tidychain_draft_${Math.floor(Date.now() / 1000) - hours * 3600}_k3x`;
  const [old, recent] = [draft(25), draft(1)];
  for (const name of [old, recent]) await server.sql(`CREATE TABLE ${name} (id Int64) ENGINE = Memory`);
  await db.copyTo(schema.pairs, pairsOf(2), { overwrite: true });
  t.is(await server.sql("SHOW TABLES LIKE 'tidychain%'"), recent);
});

test.serial("connect names what is wrong, and never the password", async (t) => {
  const at = `127.0.0.1:${server.port}`;
  const cases = [
    [server.url("tester", "hunter2"), "CONNECTION_FAILED", /Authentication failed/],
    [server.url().replace(server.database, "absent"), "CONNECTION_FAILED", /absent/],
    [`${server.url()}?secure=true`, "CONNECTION_FAILED", /Cannot connect/],
    [`clickhouse://app:hunter2/x@${at}`, "BAD_URL", /encodeURIComponent/],
    [`clickhouse://app:hunter2@${at}?sekure=1`, "BAD_URL", /other options/],
    ["clickhouse:memory", "BAD_URL", /clickhouse::memory:/],
  ];
  for (const [url, code, message] of cases) {
    t.notRegex((await t.throwsAsync(connect(url), { code, message })).stack, /hunter2/);
  }
});
