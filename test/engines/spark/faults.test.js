// Streams, cancelling, and what breaks on the way.
import { setTimeout as sleep } from "node:timers/promises";
import { status } from "@grpc/grpc-js";
import test from "ava";
import { connect, integer, table } from "tidychain";
import { eventually } from "../eventually.js";
import { startProxy } from "./proxy.js";
import { freshSparkUrl } from "./server.js";
import { ENDLESS, raw, rawSql, rawWrite } from "./support.js";

const url = await freshSparkUrl();
const direct = await connect(url);
test.after.always(() => direct.close());

const COUNT = 45_000;
/** Five batches. */
const numbers = raw(`SELECT id FROM RANGE(0, ${COUNT}, 1, 1)`);
const BROKEN = { code: status.UNAVAILABLE, details: "Connection dropped" };

async function proxied(t, options) {
  const proxy = await startProxy(url);
  const db = await connect(proxy.url, options);
  t.teardown(() => db.close().then(proxy.close));
  return { proxy, db };
}

/** Reads a stream of 0, 1, 2 and so on, and gives their number. */
async function countOf(stream) {
  let count = 0;
  for await (const [id] of stream) if (id !== count++) throw new Error(`Row ${count - 1} is ${id}.`);
  return count;
}

const timesSent = (proxy, start) =>
  proxy.callsOf("ExecutePlan").filter(({ request }) => request.plan.relation.sql.text.startsWith(start)).length;

test.serial("a stream goes on where the server ended its call", async (t) => {
  const { proxy, db } = await proxied(t);
  proxy.alter = ({ batch }, { method }) => (method === "ExecutePlan" && batch?.offset >= 20_000 ? "end" : undefined);
  t.is(await countOf(db.stream(numbers)), COUNT);
  t.is(proxy.callsOf("ReattachExecute").length, 1);
});

const DAMAGE = {
  "is cut off": ({ batch }) => (batch?.offset === 20_000 ? BROKEN : undefined),
  "never says that it is complete": ({ complete }) => complete && "end",
  "loses a batch": ({ batch }) => (batch?.offset === 20_000 ? [] : undefined),
  "repeats a batch": (answer) => (answer.batch?.offset === 20_000 ? [answer, answer] : undefined),
  "has a batch with too few rows": (answer) =>
    answer.batch && [{ ...answer, batch: { ...answer.batch, rows: 10_001 } }],
  "loses the last piece of a batch": (answer) =>
    answer.batch?.offset === 40_000 ? [{ ...answer, batch: { ...answer.batch, chunk: 0, chunks: 2 } }] : undefined,
  "comes from another session": (answer) => answer.batch && [{ ...answer, instance: "other" }],
};
for (const [name, alter] of Object.entries(DAMAGE)) {
  test.serial(`a result that ${name} is an error`, async (t) => {
    const { proxy, db } = await proxied(t);
    proxy.alter = alter;
    await t.throwsAsync(countOf(db.stream(numbers)), { code: "CONNECTION_LOST" });
    await t.throwsAsync(db.collect(numbers), { code: "CONNECTION_LOST" });
  });
}

test.serial("a batch that comes in pieces is put together", async (t) => {
  const { proxy, db } = await proxied(t);
  proxy.alter = (answer) => {
    const pieces = answer.batch && [answer.batch.arrow.subarray(0, 101), answer.batch.arrow.subarray(101)];
    return pieces?.map((arrow, chunk) => ({ ...answer, batch: { ...answer.batch, arrow, chunk, chunks: 2 } }));
  };
  t.is(await countOf(db.stream(numbers)), COUNT);
});

test.serial("an error after the first rows is thrown", async (t) => {
  const late = raw("SELECT IF(id < 50000, id, RAISE_ERROR('late')) FROM RANGE(0, 60000, 1, 6)");
  await t.throwsAsync(countOf(direct.stream(late)), { code: "DATABASE", message: /^late/ });
});

test.serial("a stream that is not read holds little of its result, and lets other statements run", async (t) => {
  const held = () => process.memoryUsage().arrayBuffers;
  const stream = direct.stream(raw("SELECT id, REPEAT('x', 200) FROM RANGE(0, 1500000, 1, 30)"));
  await stream.next();
  const before = held();
  // Its tasks come after those of the stream, which has 300 MB in all.
  t.deepEqual(await rawSql(direct, "SELECT COUNT(*) FROM RANGE(3)"), [[3]]);
  await sleep(3000);
  t.true(held() - before < 100e6, `${held() - before} bytes`);
  let count = 1;
  for await (const [id] of stream) count += Number(id === count);
  t.is(count, 1_500_000);
});

test.serial("a write whose answer is lost is not sent again", async (t) => {
  const { proxy, db } = await proxied(t);
  await db.execute(rawWrite("CREATE TABLE notes (n INT) USING PARQUET"));
  proxy.alter = ({ complete }) => complete && BROKEN;
  await t.throwsAsync(db.execute(rawWrite("INSERT INTO notes VALUES (1)")), { code: "OUTCOME_UNKNOWN" });
  // A refusal would mean "never sent" at the start of a statement, but not later.
  proxy.alter = ({ complete }) => complete && "end";
  proxy.refuse = ({ method }) => method === "ReattachExecute" && { code: status.UNAUTHENTICATED, details: "Expired" };
  await t.throwsAsync(db.execute(rawWrite("INSERT INTO notes VALUES (2)")), { code: "OUTCOME_UNKNOWN" });
  t.is(timesSent(proxy, "INSERT"), 2);
  t.deepEqual(await rawSql(direct, "SELECT n FROM notes ORDER BY n"), [[1], [2]]);
});

test.serial("a timeout, an abort, leaving a stream and closing each stop the job", async (t) => {
  const db = await connect(url);
  // While the job runs, it has every core.
  const expectFreeCores = async () => t.deepEqual(await rawSql(direct, "SELECT COUNT(*) FROM RANGE(3)"), [[3]]);
  for (const timeout of [1, 1500]) {
    await t.throwsAsync(db.collect(raw(ENDLESS), { timeout }), { code: "TIMEOUT" });
    await expectFreeCores();
  }
  await t.throwsAsync(db.stream(raw(ENDLESS), { signal: AbortSignal.timeout(1000) }).next(), { code: "ABORTED" });
  await expectFreeCores();

  const stream = db.stream(
    raw("SELECT id FROM RANGE(1) UNION ALL SELECT id FROM RANGE(0, 9e15, 1, 8) WHERE HASH(id) = id + 9e9"),
  );
  await stream.next();
  await stream.return();
  await expectFreeCores();

  const running = t.throwsAsync(db.collect(raw(ENDLESS)), { code: "CLOSED" });
  await sleep(100);
  await db.close();
  await running;
  await expectFreeCores();
});

test.serial("a write that is interrupted says that its fate is unknown", async (t) => {
  await direct.execute(rawWrite("CREATE TABLE sums (n BIGINT) USING PARQUET"));
  const writing = direct.execute(rawWrite(`INSERT INTO sums ${ENDLESS}`), { timeout: 1000 });
  await t.throwsAsync(writing, { code: "OUTCOME_UNKNOWN", message: /^Timed out/ });
  t.deepEqual(await rawSql(direct, "SELECT COUNT(*) FROM sums"), [[0]]);
});

test.serial("each statement is released, and all share one session", async (t) => {
  const { proxy, db } = await proxied(t);
  await Promise.allSettled([db.collect(numbers), db.collect(numbers), rawSql(db, "SELECT missing")]);
  const valuesOf = (method, field) => new Set(proxy.callsOf(method).map(({ request }) => request[field]));
  await eventually(() => valuesOf("ReleaseExecute", "operation").size === timesSent(proxy, ""));
  await db.close();
  t.is(valuesOf("ExecutePlan", "session").size, 1);
  t.deepEqual(valuesOf("ReleaseSession", "session"), valuesOf("ExecutePlan", "session"));
});

for (const silently of [true, false]) {
  test.serial(
    `after a session ${silently ? "is forgotten" : "expires"}, no lasting table stands in for a temporary one`,
    async (t) => {
      const { proxy, db } = await proxied(t);
      const name = `twin_${silently}`;
      const twin = table(name, { n: integer() });
      const read = raw(`SELECT n FROM ${name}`, [], { tables: [name] });
      await db.copyTo(twin, [{ n: 1 }]);
      await db.copyTo(twin, [{ n: 2 }], { temporary: true });
      t.deepEqual(await db.collect(read), [[2]]);

      await proxy.loseSession({ silently });
      t.deepEqual(await rawSql(db, "SELECT '${spark.app.name}', CURRENT_SCHEMA()"), [
        ["${spark.app.name}", url.split("=").at(-1)],
      ]);
      await t.throwsAsync(db.collect(read), { code: "TEMPORARY_TABLE_LOST" });
      await db.copyTo(twin, [{ n: 3 }], { temporary: true });
      t.deepEqual(await db.collect(read), [[3]]);

      await db.close();
      t.deepEqual(await rawSql(direct, "SHOW TABLES LIKE 'tidychain_*'"), []);
    },
  );
}

test.serial("a temporary table that was lost with its connection can be made again", async (t) => {
  const { proxy, db } = await proxied(t);
  const scratch = table("scratch", { n: integer() });
  const read = raw("SELECT n FROM scratch", [], { tables: ["scratch"] });
  await db.copyTo(scratch, [{ n: 1 }], { temporary: true });
  proxy.alter = ({ batch }) => batch && BROKEN;
  await t.throwsAsync(db.collect(read), { code: "TEMPORARY_TABLE_LOST" });
  proxy.alter = undefined;
  await db.copyTo(scratch, [{ n: 2 }], { temporary: true });
  t.deepEqual(await db.collect(read), [[2]]);
});
