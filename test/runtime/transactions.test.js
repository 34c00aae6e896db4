import { setImmediate as tick, setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import Sqlite from "better-sqlite3";
import { connect } from "tidychain";
import { wrap } from "tidychain/sqlite";
import { ACCOUNTS, emptyDatabase, gate, loadChains, numberRows, open, testOn, testOnEach } from "./support.js";

const q = await loadChains();
const put = (db, ...values) => db.execute(q.addNumbers(values.map((value) => ({ value }))));
const stored = (db) => db.pull(q.allNumbers, "value");
const oops = new Error("Oops");
const ignore = () => {};

testOnEach("a transaction commits its work, or on a throw rolls it back", async (t, { db }) => {
  await db.copyTo(q.numbers, []);
  t.deepEqual(await db.transaction(async (tx) => (await put(tx, 1), stored(tx))), [1]);
  const failing = db.transaction(async (tx) => {
    await put(tx, 2, 3);
    await tx.copyTo(q.numbers, [], { overwrite: true });
    throw oops;
  });
  await t.throwsAsync(failing, { is: oops });
  t.deepEqual(await stored(db), [1]);
});

testOnEach("nested transactions roll back alone, also when started together", async (t, { db }) => {
  await db.copyTo(q.numbers, []);
  await db.transaction(async (tx) => {
    const nest = (value) =>
      tx.transaction(async (inner) => {
        await put(inner, value);
        await inner.transaction((innermost) => put(innermost, value)).catch(ignore);
        await tick();
        if (value % 2) throw oops;
      });
    await Promise.allSettled([nest(1), put(tx, 10), nest(2), nest(3), put(tx, 11, 12), nest(4)]);
  });
  t.deepEqual(await stored(db), [2, 4, 10, 11, 12]);
});

testOnEach("a failed statement spoils the transaction even if it is caught", async (t, { db }) => {
  await db.copyTo(q.numbers, []);
  for (const clash of [[1], [2, 1], [...numberRows(20_000, 2).map(({ value }) => value), 1]]) {
    const spoilt = db.transaction(async (tx) => {
      await put(tx, 1);
      await put(tx, ...clash).catch(ignore);
      await t.throwsAsync(put(tx, -1), { code: "ROLLED_BACK" });
    });
    const error = await t.throwsAsync(spoilt, { code: "ROLLED_BACK" });
    t.is(error.cause.code, "CONSTRAINT");
    t.deepEqual(await stored(db), []);
  }
});

testOn(["sqlite"], "nothing is committed after SQLite rolls back by itself", async (t, { db, raw }) => {
  await raw("CREATE TABLE numbers (value INTEGER UNIQUE ON CONFLICT ROLLBACK)");
  const spoilt = db.transaction(async (tx) => {
    await put(tx, 1);
    await tx.transaction((inner) => put(inner, 1)).catch(ignore);
    await put(tx, 2);
  });
  await t.throwsAsync(spoilt, { code: "ROLLED_BACK" });
  t.deepEqual(await stored(db), []);
});

testOnEach("a COMMIT that is refused leaves the connection clean", async (t, { db, raw }) => {
  await raw(`CREATE TABLE scratch (value bigint PRIMARY KEY);
    CREATE TABLE numbers (value bigint REFERENCES scratch DEFERRABLE INITIALLY DEFERRED)`);
  await t.throwsAsync(
    db.transaction((tx) => put(tx, 1)),
    { code: "CONSTRAINT" },
  );
  t.deepEqual(await db.transaction(stored), []);
});

testOnEach("work from outside an open transaction is no part of it", async (t, { db }) => {
  await db.copyTo(q.numbers, []);
  const [written, finish] = [gate(), gate()];
  const failing = db.transaction(async (tx) => {
    await put(tx, 1);
    written.open();
    await finish;
    throw oops;
  });
  await written;
  const outside = Promise.all([stored(db), put(db, 2), put(db, 3, 4)]);
  await tick();
  finish.open();
  await t.throwsAsync(failing, { is: oops });
  t.false((await outside)[0].includes(1));
  t.deepEqual(await stored(db), [2, 3, 4]);
});

test("two wraps of one SQLite connection take turns", async (t) => {
  const client = new Sqlite(":memory:");
  const [one, two] = [wrap(client), wrap(client)];
  await one.copyTo(q.numbers, []);
  let outside;
  await one.transaction(async () => ((outside = put(two, 2)), await tick(), Promise.reject(oops))).catch(ignore);
  await outside;
  t.deepEqual(await stored(one), [2]);
});

testOn(
  ["sqlite"],
  "awaiting db inside a transaction is an error and no hang",
  async (t, { db }) => {
    await db.copyTo(q.numbers, []);
    await t.throwsAsync(
      db.transaction(() => stored(db)),
      { code: "BUSY", message: /`tx`/ },
    );
    await t.throwsAsync(
      db.transaction((tx) => tx.transaction(() => stored(tx))),
      { code: "BUSY" },
    );
    t.deepEqual(await stored(db), []);
  },
  { busyTimeout: 50 },
);

testOn(["postgres"], "a transaction that waits for the pool's last connection gives up", async (t, { url }) => {
  const db = await open(t, `${url}?queue_timeout=0.2`, { poolSize: 1 });
  await t.throwsAsync(
    db.transaction(() => stored(db)),
    { code: "BUSY" },
  );
});

testOnEach("work that was not awaited is in the transaction, and later work is refused", async (t, { db }) => {
  await db.copyTo(q.numbers, []);
  const kept = await db.transaction((tx) => (put(tx, 1), put(tx, 2, 3), { tx }));
  await t.throwsAsync(put(kept.tx, 4), { code: "CLOSED" });
  await t.throwsAsync(kept.tx.close(), { code: "BAD_OPTION" });
  t.deepEqual(await stored(db), [1, 2, 3]);
});

testOnEach("200 transfers at once lose no money", async (t, { db }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  const transfer = (_, index) =>
    db.transaction(async (tx) => {
      await tx.execute(q.add(1, -1));
      if (index % 4 === 0) throw oops;
      await tx.execute(q.add(2, 1));
    });
  await Promise.allSettled(Array.from({ length: 200 }, transfer));
  t.deepEqual(await db.pull(q.allAccounts, "balance"), [-50, 200, 7]);
});

testOn(["postgres"], "a clash under an isolation level is a CONFLICT", async (t, { db }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  const clash = async (tx) => {
    await tx.collect(q.allAccounts);
    await db.execute(q.add(1, 1));
    await tx.execute(q.add(1, 1));
  };
  await t.throwsAsync(db.transaction(clash, { isolation: "repeatable read" }), { code: "CONFLICT" });
  await t.throwsAsync(db.transaction(clash, { isolation: "; DROP" }), { code: "BAD_OPTION" });
});

for (const [name, opener] of Object.entries({
  connect: (url) => connect(url),
  wrap: (url) => wrap(new Sqlite(url.slice(7))),
})) {
  test.serial(`${name}: two connections to one SQLite file wait for each other with the event loop free`, async (t) => {
    const { url } = await emptyDatabase(t, "sqlite");
    const [one, other] = [await opener(url), await opener(url)];
    t.teardown(() => Promise.all([one.close(), other.close()]));
    await one.copyTo(q.accounts, ACCOUNTS);
    // A blocked thread would never let the first transaction's timer fire, and the others would throw BUSY.
    const slowly = (db) => db.transaction((tx) => tx.execute(q.add(1, 1)).then(() => sleep(30)));
    await Promise.all([slowly(one), slowly(other), other.execute(q.add(1, 1)), slowly(one)]);
    t.is((await other.first(q.accountById(1))).balance, 104);

    const [begun, finish] = [gate(), gate()];
    const holding = one.transaction(() => (begun.open(), finish));
    await begun;
    await t.throwsAsync(other.execute(q.add(1, 1), { timeout: 50 }), { code: "TIMEOUT" });
    finish.open();
    await holding;
    t.is((await one.first(q.accountById(1))).balance, 104);
  });
}
