import { setTimeout as sleep } from "node:timers/promises";
import { DuckDBInstance } from "@duckdb/node-api";
import test from "ava";
import { connect } from "tidychain";
import { wrap } from "tidychain/duckdb";
import { app, load, open, toArray } from "../../../support/duckdb.js";

process.env.TZ = "Pacific/Kiritimati";

const q = await load(`
export const accounts = table("accounts", { id: integer().primaryKey().generated(), owner: text(), balance: integer() });
export const all = chain(accounts, arrange(id));
export const rich = chain(accounts, filter(balance > 500), summarize({ n: n() }));
export const add = (rows: any) => chain(accounts, insert(!!rows));
export const addReturning = (rows: any) => chain(accounts, insert(!!rows), returning(id, owner));
export const merge = (rows: any) => chain(accounts, upsert(!!rows, { $by: id }), returning(balance));
export const deposit = (n: number) => chain(accounts, filter(id == 1), update({ balance: balance + !!n }), returning(balance));
export const drop = chain(accounts, filter(id == 2), remove(), returning(owner));
export const tickets = table("tickets", { id: integer().primaryKey().generated(), token: uuid().generated(), at: timestamp().generated() });
export const issue = (rows: any) => chain(tickets, insert(!!rows), returning(id));
export const numbers = (n: number) => chain(sqlTable(\`SELECT range AS i FROM range(\${!!n})\`, { i: integer() }));
export const failsLate = chain(numbers(1000000), mutate({ i: i == 900000 ? i * 9007199254740991 : i }));
export const endless = chain(numbers(1e15), summarize({ n: sum(i % 2) }));
export const everything = table("every thing", {
  t: text(), u: uuid(), i: integer(), b: bigint(), r: real(), d: decimal(38, 10), yes: boolean(), day: date(), at: timestamp(),
  level: enumOf("low", "high"), j: json(), raw: bytes(), maybe: text().nullable(), seconds: timestamp().storedAs("unixSeconds"),
});
export const readEverything = chain(everything);
export const addEverything = (rows: any) => chain(everything, insert(!!rows));
const native = table("native", { zoned: timestamp(), plain: timestamp(), level: enumOf("z", "a"), small: integer(), tags: json() });
export const readNative = (at: Date) =>
  chain(native, filter(zoned == !!at, plain == zoned, level > "z"), mutate({ hour: hour(zoned), day: asDate(zoned), small: small * small }));
export const addNative = (rows: any) => chain(native, insert(!!rows));
`);

const ACCOUNTS = [
  { id: 1, owner: "Ada", balance: 100 },
  { id: 2, owner: "Grace", balance: 50 },
];

async function bank(t, options) {
  const db = await open(t, undefined, options);
  await db.copyTo(q.accounts, ACCOUNTS);
  return db;
}

const EXTREMES = [
  {
    t: "\ufeffa long text, with \0 and 😀",
    u: "ffffffff-ffff-ffff-ffff-ffffffffffff",
    i: Number.MAX_SAFE_INTEGER,
    b: 2n ** 63n - 1n,
    r: Infinity,
    d: "9999999999999999999999999999.9999999999",
    yes: true,
    day: "9999-12-31",
    at: new Date("9999-12-31T23:59:59.999Z"),
    level: "high",
    j: { a: [1, null, "\\"] },
    raw: Uint8Array.of(0, 92, 255),
    maybe: "null",
    seconds: new Date(-1000),
  },
  {
    t: "\ufeff",
    u: "00000000-0000-0000-0000-000000000000",
    i: -Number.MAX_SAFE_INTEGER,
    b: -(2n ** 63n),
    r: 5e-324,
    d: "-0.0000000001",
    yes: false,
    day: "0001-01-01",
    at: new Date("0001-01-01T00:00:00.001Z"),
    level: "low",
    j: "text",
    raw: Uint8Array.of(),
    maybe: null,
    seconds: new Date(1000),
  },
];

for (const copies of [1, 1500]) {
  test.serial(`${copies * 2} rows of every type come back as they went in`, async (t) => {
    const db = await open(t);
    const rows = Array(copies).fill(EXTREMES).flat();
    await db.copyTo(q.everything, rows);
    await db.execute(q.addEverything(rows));
    const read = await db.collect(q.readEverything);
    t.deepEqual([read.length, read.slice(0, 2), read.slice(-2)], [copies * 4, EXTREMES, EXTREMES]);
  });
}

for (const kind of ["instance", "connection"]) {
  test.serial(`a wrapped ${kind} in another time zone reads DuckDB's own types`, async (t) => {
    const instance = await DuckDBInstance.create(":memory:");
    const own = await instance.connect();
    await own.run(`SET GLOBAL TimeZone = 'America/St_Johns';
      CREATE TABLE native (zoned TIMESTAMPTZ, plain TIMESTAMP_NS, level ENUM('z', 'a'), small TINYINT, tags VARCHAR[])`);
    const db = wrap(kind === "instance" ? instance : own);
    t.teardown(() => db.close());
    const at = new Date("2024-03-10T01:30:00.250Z");
    const row = { zoned: at, plain: at, level: "a", small: 100, tags: ["x"] };
    await db.execute(q.addNative([row]));
    await t.throwsAsync(
      db.transaction((tx) => tx.execute(q.addNative([{ ...row, small: 1000 }]))),
      { code: "OVERFLOW" },
    );
    t.deepEqual(await toArray(db.stream(q.readNative(at))), [{ ...row, small: 10_000, hour: 1, day: "2024-03-10" }]);
    const seen = await own.runAndReadAll("SELECT current_setting('TimeZone'), epoch_ms(zoned)::DOUBLE FROM native");
    t.deepEqual(seen.getRows(), [["America/St_Johns", at.getTime()]]);
  });
}

test.serial("writes return rows, and keys go on after the highest", async (t) => {
  const db = await bank(t);
  t.deepEqual(await db.collect(q.addReturning([{ owner: "Alan", balance: 1 }])), [{ id: 3, owner: "Alan" }]);
  t.deepEqual(await db.collect(q.merge([{ id: 1, owner: "Ada", balance: 7 }])), [{ balance: 7 }]);
  t.deepEqual(await db.collect(q.drop), [{ owner: "Grace" }]);
  await db.copyTo(
    q.accounts,
    [
      { id: 1e15, owner: "a", balance: 0 },
      { owner: "b", balance: 0 },
    ],
    { overwrite: true },
  );
  t.deepEqual(await db.pull(q.all, "id"), [1e15, 1e15 + 1]);
  await db.copyTo(q.tickets, [{}], { temporary: true });
  t.deepEqual(await db.pull(q.issue([{}, {}, {}]), "id"), [2, 3, 4]);
});

test.serial("a read sees each write before it, and writes to one row take turns", async (t) => {
  const db = await bank(t);
  t.deepEqual(await db.first(q.rich), { n: 0 });
  await Promise.all(Array.from({ length: 20 }, () => db.execute(q.deposit(50))));
  t.deepEqual([await db.first(q.rich), (await db.first(q.all)).balance], [{ n: 1 }, 1100]);
});

test.serial("a broken constraint keeps no row and shows no value", async (t) => {
  const db = await bank(t);
  for (const count of [2, 3000]) {
    const rows = Array.from({ length: count }, (_, index) => ({
      id: 777_000 + (index % (count - 1)),
      owner: "x",
      balance: 0,
    }));
    const error = await t.throwsAsync(db.execute(q.add(rows)), { code: "CONSTRAINT" });
    t.notRegex(error.message, /777/);
    await t.throwsAsync(db.copyTo(q.accounts, rows, { overwrite: true }), { code: "CONSTRAINT" });
  }
  await t.throwsAsync(db.copyTo(q.accounts, []), { code: "TABLE_EXISTS" });
  t.deepEqual(await db.collect(q.all), ACCOUNTS);
});

test.serial("a transaction is unseen until it commits", async (t) => {
  const db = await bank(t);
  const work = async (tx) => {
    await tx.transaction((inner) => inner.execute(q.deposit(1)));
    await tx.execute(q.add(Array(2500).fill({ owner: "x", balance: 0 })));
    t.deepEqual(await db.collect(q.all), ACCOUNTS);
    throw new Error("undo");
  };
  await t.throwsAsync(db.transaction(work), { message: "undo" });
  t.deepEqual(await db.collect(q.all), ACCOUNTS);
});

test.serial("a nested transaction that fails after a write takes the outer one with it", async (t) => {
  const db = await bank(t);
  const nest = (step) =>
    db.transaction(async (tx) => {
      await tx.execute(q.deposit(1));
      await t.throwsAsync(tx.transaction(async (inner) => (await step(inner), Promise.reject(new Error("inner")))));
    });
  await t.throwsAsync(
    nest((inner) => inner.execute(q.deposit(10))),
    { code: "ROLLED_BACK", message: /no savepoints/ },
  );
  await nest((inner) => inner.collect(q.all));
  t.is((await db.first(q.all)).balance, 101);
});

test.serial("a temporary table hides a lasting one, for reads too", async (t) => {
  const db = await bank(t);
  t.is(await db.compute(q.all, q.accounts, { temporary: true }), 2);
  await db.execute(q.drop);
  t.deepEqual(await toArray(db.stream(q.all)), [ACCOUNTS[0]]);
});

test.serial("a stream is lazy, outlives writes, and never ends early in silence", async (t) => {
  const db = await bank(t);
  for await (const { i } of db.stream(q.numbers(1e15))) if (i === 5000) break;
  const seen = [];
  for await (const row of db.stream(q.all)) seen.push(row, (await db.execute(q.drop)).rowsAffected);
  t.deepEqual(seen, [ACCOUNTS[0], 1, ACCOUNTS[1], 0]);
  await t.throwsAsync(toArray(db.stream(q.failsLate)), { code: "OVERFLOW" });
  await db.transaction(async (tx) => {
    let count = 0;
    for await (const { i } of tx.stream(q.numbers(5000))) if (count++ === 0) await tx.execute(q.deposit(i));
    t.is(count, 5000);
  });
});

test.serial("a timeout or a signal stops the statement", async (t) => {
  const db = await bank(t);
  await t.throwsAsync(db.collect(q.endless, { timeout: 20 }), { code: "TIMEOUT" });
  await t.throwsAsync(toArray(db.stream(q.endless, { signal: AbortSignal.timeout(20) })), { code: "ABORTED" });
  await t.throwsAsync(
    db.transaction((tx) => tx.collect(q.endless), { timeout: 20 }),
    { code: "TIMEOUT" },
  );
  t.deepEqual(await db.collect(q.deposit(1)), [{ balance: 101 }]);
});

test.serial("closing stops what still runs", async (t) => {
  const db = await connect("duckdb::memory:");
  const running = t.throwsAsync(db.collect(q.endless), { code: "CLOSED" });
  const stream = db.stream(q.numbers(1e15));
  await stream.next();
  await sleep(20);
  await db.close();
  await running;
  await t.throwsAsync(toArray(stream), { code: "CLOSED" });
  await t.throwsAsync(db.collect(q.numbers(1)), { code: "CLOSED" });
});

test.serial("a file keeps its rows, and can be opened read-only", async (t) => {
  const url = `duckdb:${app.path("bank.duckdb")}`;
  await t.throwsAsync(connect(url, { readOnly: true }), { code: "CONNECTION_FAILED" });
  const [first, second] = [await connect(url), await connect(url)];
  await first.copyTo(q.accounts, ACCOUNTS);
  await first.close();
  await second.execute(q.drop);
  await second.close();
  const db = await open(t, url, { readOnly: true });
  t.deepEqual(await db.collect(q.all), [ACCOUNTS[0]]);
  await t.throwsAsync(db.execute(q.deposit(1)), { message: /read-only/ });
  for (const bad of ["duckdb:", "duckdb:memory", "duckdb:a.db?threads=1"]) {
    await t.throwsAsync(connect(bad), { code: "BAD_URL" });
  }
  t.throws(() => wrap(Promise.resolve()), { code: "BAD_CLIENT" });
});
