import { createClient } from "@clickhouse/client";
import test from "ava";
import { connect } from "tidychain";
import { wrap } from "tidychain/clickhouse";
import { driverSuite, pairsOf, q, schema } from "./driver-suite.js";
import { startServer } from "./server.js";

const server = await startServer();
const db = await connect(server.url());
test.after.always(async () => {
  await db.close();
  server.stop();
});
driverSuite(test, db);

async function opened(t, url) {
  const other = await connect(url);
  t.teardown(() => other.close());
  return other;
}

const JOINED = [{ other: null }, { other: null }];

test.serial("a user who may change no setting can read, and is told what an outer join needs", async (t) => {
  const viewer = await opened(t, server.url("viewer:look"));
  t.deepEqual(await viewer.collect(q.allPairs), pairsOf(2));
  t.deepEqual(await viewer.collect(q.named(pairsOf(20_000).map(({ name }) => name))), [{ n: 2 }]);
  await t.throwsAsync(viewer.collect(q.joined), { code: "DATABASE", message: /join_use_nulls.*readonly = 2/ });
  await t.throwsAsync(viewer.execute(q.removePairs([1])), { code: "DATABASE", message: /readonly/ });
  server.profile = { join_use_nulls: "1" };
  t.teardown(() => (server.profile = {}));
  t.deepEqual(await (await opened(t, server.url("viewer:look"))).collect(q.joined), JOINED);
});

test.serial("wrap gives the same rows whatever the client's settings and time zone", async (t) => {
  const clickhouse_settings = {
    session_timezone: "Asia/Kathmandu",
    date_time_output_format: "unix_timestamp",
    format_tsv_null_representation: "nil",
    aggregate_functions_null_for_empty: 1,
    extremes: 1,
  };
  const url = `http://127.0.0.1:${server.port}`;
  const wrapped = wrap(createClient({ url, username: "app", password: "p@ss/word", clickhouse_settings }));
  t.teardown(() => wrapped.close());
  const rows = await db.collect(q.allKinds);
  t.deepEqual(await wrapped.collect(q.allKinds), rows);
  t.deepEqual(await wrapped.collect(q.givenKinds(rows)), rows);
  t.deepEqual(await wrapped.collect(q.joined), JOINED);
  t.throws(() => wrap({}), { code: "BAD_CLIENT" });
});

test.serial("after a lost connection a read is repeated, and a write is not", async (t) => {
  server.dropAfter = /FROM "pairs"/;
  t.deepEqual(await db.collect(q.countPairs), [{ n: 2 }]);
  t.is(server.dropAfter, undefined);
  server.dropAfter = /^INSERT/;
  await t.throwsAsync(db.execute(q.addPairs(pairsOf(1))), { code: "OUTCOME_UNKNOWN" });
  t.deepEqual(await db.collect(q.countPairs), [{ n: 3 }]);
});

test.serial("an expired session is an error, and not a read of the lasting table of that name", async (t) => {
  await db.copyTo(schema.pairs, pairsOf(7), { temporary: true });
  t.deepEqual(await db.collect(q.countPairs), [{ n: 7 }]);
  server.sessions.clear();
  await t.throwsAsync(db.collect(q.countPairs), { code: "TEMPORARY_TABLE_LOST" });
  await t.throwsAsync(db.collect(q.countPairs), { code: "TEMPORARY_TABLE_LOST" });
  await db.copyTo(schema.pairs, pairsOf(4), { temporary: true });
  t.deepEqual(await db.collect(q.countPairs), [{ n: 4 }]);
});

test.serial("connect names what is wrong, and never the password", async (t) => {
  const at = `127.0.0.1:${server.port}`;
  const cases = [
    [server.url("app:hunter2"), "CONNECTION_FAILED", /Authentication failed/],
    [server.url().replace("/default", "/absent"), "CONNECTION_FAILED", /absent/],
    [`${server.url()}?secure=true`, "CONNECTION_FAILED", /Cannot connect/],
    [`clickhouse://app:hunter2/x@${at}`, "BAD_URL", /encodeURIComponent/],
    [`clickhouse://app:hunter2@${at}?sekure=1`, "BAD_URL", /other options/],
    ["clickhouse:memory", "BAD_URL", /clickhouse::memory:/],
  ];
  for (const [url, code, message] of cases) {
    t.notRegex((await t.throwsAsync(connect(url), { code, message })).stack, /hunter2/);
  }
});
