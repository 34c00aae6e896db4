import { getEventListeners } from "node:events";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import test from "ava";
import {
  ACCOUNTS,
  emptyDatabase,
  gate,
  loadChains,
  numberRows,
  open,
  testOn,
  testOnEach,
  toArray,
  untilBlocked,
} from "./support.js";

const q = await loadChains();

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");
const heapSize = () => (collectGarbage(), process.memoryUsage().heapUsed);

testOnEach("5 million rows stream in constant memory", async (t, { db, engine, raw }) => {
  const series = {
    sqlite: "WITH RECURSIVE s(value) AS (SELECT 1 UNION ALL SELECT value + 1 FROM s LIMIT 5000000) SELECT value FROM s",
    postgres: "SELECT generate_series(1, 5000000) AS value",
  };
  await raw(`CREATE VIEW numbers AS ${series[engine]}`);
  const start = heapSize();
  let [sum, growth] = [0, 0];
  for await (const { value } of db.stream(q.unorderedNumbers)) {
    sum += value;
    if (value % 1_000_000 === 1) growth = Math.max(growth, heapSize() - start);
  }
  t.is(sum, (5_000_000 * 5_000_001) / 2);
  // Holding the rows would take more than 100 MB.
  t.true(growth < 10_000_000, `${growth} bytes`);
});

testOnEach(
  "leaving the loop, throwing in it or aborting frees the connection",
  async (t, { db }) => {
    await db.copyTo(q.numbers, numberRows(3000));
    for await (const { value } of db.stream(q.allNumbers)) if (value === 1500) break;
    await t.throwsAsync(async () => {
      for await (const row of db.stream(q.allNumbers)) throw new Error(`Stopped at ${row.value}`);
    });
    await t.throwsAsync(toArray(db.stream(q.allAccounts)), { code: "DATABASE" });
    const controller = new AbortController();
    const abandoned = db.stream(q.allNumbers, { signal: controller.signal });
    await abandoned.next();
    controller.abort();
    t.deepEqual(await db.execute(q.addNumbers([{ value: -1 }])), { rowsAffected: 1 });
    await t.throwsAsync(abandoned.next(), { code: "ABORTED" });
  },
  { poolSize: 1 },
);

testOnEach("a stream does not see the writes made in its loop", async (t, { db }) => {
  await db.copyTo(q.numbers, numberRows(2500));
  async function readAndWrite(on, offset) {
    let count = 0;
    for await (const { value } of on.stream(q.allNumbers)) {
      if (count++ % 1000 === 0) await on.execute(q.addNumbers([{ value: value + offset }]));
    }
    return count;
  }
  t.is(await readAndWrite(db, 10_000), 2500);
  t.is(await db.transaction((tx) => readAndWrite(tx, 20_000)), 2503);
});

testOnEach("streams of one chain run side by side, and end with their transaction", async (t, { db }) => {
  await db.copyTo(q.numbers, numberRows(2000));
  const [a, b, c] = await Promise.all([
    toArray(db.stream(q.allNumbers)),
    toArray(db.stream(q.allNumbers)),
    db.collect(q.allNumbers),
  ]);
  t.deepEqual([a, b], [c, c]);
  const { left } = await db.transaction(async (tx) => {
    const left = tx.stream(q.allNumbers);
    await left.next();
    return { left };
  });
  await t.throwsAsync(toArray(left), { code: "CLOSED" });
});

testOnEach("a timeout ends an endless stream", async (t, { db, raw }) => {
  await raw(
    "CREATE VIEW numbers AS WITH RECURSIVE s(value) AS (SELECT 1 UNION ALL SELECT value FROM s) SELECT value FROM s",
  );
  const drain = async () => {
    for await (const { value } of db.stream(q.unorderedNumbers, { timeout: 100 })) if (value !== 1) break;
  };
  await t.throwsAsync(drain, { code: "TIMEOUT" });
});

testOnEach("a signal that has aborted stops everything, and one that has not is let go of", async (t, { db }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  const calls = (options) => [
    () => db.collect(q.allAccounts, options),
    () => db.execute(q.add(1, 1), options),
    () => toArray(db.stream(q.allAccounts, options)),
    () => db.copyTo(q.numbers, [], options),
    () => db.transaction((tx) => tx.execute(q.add(1, 1)), options),
  ];
  for (const call of calls({ signal: AbortSignal.abort("why") })) {
    t.is((await t.throwsAsync(call, { code: "ABORTED" })).cause, "why");
  }
  t.deepEqual(await db.collect(q.allAccounts), ACCOUNTS);
  const { signal } = new AbortController();
  for (const call of calls({ signal, timeout: Infinity })) await call();
  t.deepEqual(getEventListeners(signal, "abort"), []);
});

testOnEach("an abort rolls a transaction back, and ends the wait for one", async (t, { db }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  const controller = new AbortController();
  const [written, never] = [gate(), gate()];
  const holding = db.transaction(async (tx) => (await tx.execute(q.add(1, 1)), written.open(), never), controller);
  await written;
  await t.throwsAsync(db.execute(q.add(1, 5), { timeout: 50 }), { code: "TIMEOUT" });
  controller.abort();
  await t.throwsAsync(holding, { code: "ABORTED" });
  t.deepEqual(await db.collect(q.allAccounts), ACCOUNTS);
});

testOn(
  ["postgres"],
  "an abort or the default timeout cancels the statement on the server",
  async (t, { db, url, raw }) => {
    await db.copyTo(q.accounts, ACCOUNTS);
    await raw("BEGIN; LOCK accounts");
    const controller = new AbortController();
    const blocked = db.execute(q.add(1, 1), controller);
    await untilBlocked(raw);
    controller.abort();
    await t.throwsAsync(blocked, { code: "ABORTED" });
    const impatient = await open(t, url, { timeout: 500, poolSize: 1 });
    await t.throwsAsync(impatient.collect(q.allAccounts), { code: "TIMEOUT" });
    await t.throwsAsync(
      impatient.transaction((tx) => tx.execute(q.add(1, 1))),
      { code: "TIMEOUT" },
    );
    await raw("COMMIT");
    t.deepEqual(await impatient.collect(q.allAccounts, { timeout: 0 }), ACCOUNTS);
  },
);

testOn(
  ["postgres"],
  "a dropped iterator gives its connection back once it is collected",
  async (t, { db }) => {
    await db.copyTo(q.numbers, numberRows(3000));
    await db.stream(q.allNumbers).next();
    const collecting = setInterval(collectGarbage, 50);
    t.teardown(() => clearInterval(collecting));
    t.deepEqual(await db.first(q.numberCount, { timeout: 15_000 }), { n: 3000 });
  },
  { poolSize: 1 },
);

test("a stream that nobody reads loses its connection to a caller who waits", async (t) => {
  const db = await open(t, (await emptyDatabase(t, "postgres")).url, { poolSize: 1 });
  await db.copyTo(q.numbers, numberRows(3000));
  const stream = db.stream(q.allNumbers);
  await stream.next();
  t.deepEqual(await db.first(q.numberCount), { n: 3000 });
  await t.throwsAsync(toArray(stream), { code: "BUSY", message: /Nobody read this stream/ });
});
