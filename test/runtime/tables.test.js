import test from "ava";
import { decimal, enumOf, integer, table, text, timestamp } from "tidychain";
import { ACCOUNTS, gate, loadChains, numberRows, open, testOn, testOnEach, toArray } from "./support.js";

const q = await loadChains();

async function* slowly(rows) {
  yield* rows;
}

test("a faulty declaration is refused, and a modifier leaves its column alone", (t) => {
  const faults = [
    () => decimal(2, 3),
    () => enumOf(),
    () => enumOf("a", "a"),
    () => text().named(""),
    () => text().storedAs("unixSeconds"),
    () => timestamp().storedAs("local"),
    () => table("", {}),
    () => table("t", { id: integer }),
  ];
  for (const fault of faults) t.throws(fault, { code: "BAD_SCHEMA" });
  const shared = integer();
  shared.nullable();
  t.deepEqual(shared.spec, { type: "integer" });
});

testOnEach("copyTo takes an async iterable, and reports progress", async (t, { db }) => {
  const progress = [];
  t.is(await db.copyTo(q.numbers, slowly(numberRows(12_345)), { onProgress: (rows) => progress.push(rows) }), 12_345);
  t.deepEqual(progress, [10_000, 12_345]);
  t.deepEqual(await db.collect(q.allNumbers), numberRows(12_345));
});

testOnEach("a failed overwrite leaves the old table", async (t, { db }) => {
  await db.copyTo(q.numbers, numberRows(3));
  await t.throwsAsync(db.copyTo(q.numbers, []), { code: "TABLE_EXISTS", message: /overwrite: true/ });
  const many = numberRows(12_000);
  async function* failing() {
    yield* many;
    throw new Error("The source broke");
  }
  const failures = [
    [[...many, { value: 5 }], { code: "CONSTRAINT" }],
    [[...many, { value: "5" }], { code: "BAD_VALUE", message: /"value" in row 12001/ }],
    [[...many, { value: null }], { message: /is null.*nullable/ }],
    [[{}], { message: /"value" in row 1 .* is missing/ }],
    [[{ value: 1, vaule: 2 }], { message: /"vaule", which is not a column/ }],
    [failing(), { message: "The source broke" }],
    [{ value: 1 }, { message: /takes an array/ }],
  ];
  for (const [rows, expected] of failures) {
    await t.throwsAsync(db.copyTo(q.numbers, rows, { overwrite: true }), expected);
    t.deepEqual(await db.collect(q.allNumbers), numberRows(3));
  }
});

testOnEach("copyTo ends its source when it fails, and gives up on one that stalls", async (t, { db }) => {
  let ended = false;
  async function* source(last) {
    try {
      yield* numberRows(11_000);
      yield await last;
      yield* numberRows(11_000, 11_000);
    } finally {
      ended = true;
    }
  }
  await t.throwsAsync(db.copyTo(q.numbers, source({ value: 1 })), { code: "CONSTRAINT" });
  t.true(ended);
  await t.throwsAsync(db.copyTo(q.numbers, source(gate()), { timeout: 200 }), { code: "TIMEOUT" });
  await t.throwsAsync(db.collect(q.allNumbers), { code: "DATABASE" });
});

testOnEach("copyTo takes a stream from the same database", async (t, { db }) => {
  await db.copyTo(q.numbers, numberRows(12_000));
  await db.copyTo(q.scratch, db.stream(q.allNumbers));
  t.deepEqual(await db.collect(q.allScratch), numberRows(12_000));
});

testOnEach("overwrite never deletes the rows of another table", async (t, { db, raw }) => {
  await db.copyTo(q.numbers, numberRows(3));
  await raw("CREATE TABLE scratch (value bigint REFERENCES numbers ON DELETE CASCADE); INSERT INTO scratch VALUES (1)");
  await t.throwsAsync(db.copyTo(q.numbers, [], { overwrite: true }), { code: "DATABASE" });
  t.deepEqual(await db.collect(q.allScratch), [{ value: 1 }]);
});

testOnEach("generated columns are supplied, and numbers go on after given keys", async (t, { db }) => {
  await db.copyTo(q.supplied, [{}, { id: 10n }, {}]);
  const rows = await db.collect(q.allSupplied);
  t.deepEqual(
    rows.map(({ id }) => id),
    [1n, 10n, 11n],
  );
  t.is(new Set(rows.map(({ token }) => token)).size, 3);
  t.regex(rows[0].token, /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  for (const column of ["born", "seen", "seconds", "millis", "wall"]) {
    t.true(Math.abs(new Date(rows[0][column]) - Date.now()) < 25 * 3_600_000, column);
  }
});

testOnEach("copyTo creates a key of several columns, and refuses to round", async (t, { db }) => {
  const pairs = table("pairs", { a: integer().primaryKey(), b: text().primaryKey() });
  t.is(
    await db.copyTo(pairs, [
      { a: 1, b: "x" },
      { a: 1, b: "y" },
    ]),
    2,
  );
  await t.throwsAsync(
    db.copyTo(
      pairs,
      [
        { a: 1, b: "x" },
        { a: 1, b: "x" },
      ],
      { overwrite: true },
    ),
    { code: "CONSTRAINT" },
  );
  await t.throwsAsync(db.copyTo(q.prices, [{ price: "1.0001" }]), { code: "BAD_VALUE" });
  await t.throwsAsync(db.copyTo(q.samples, [{ id: 1, seconds: new Date(1) }]), { message: /milliseconds/ });
});

testOnEach("compute stores a chain's rows, widening where the table does", async (t, { db }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  t.is(await db.compute(q.ownerTotals, q.totals), 2);
  t.deepEqual(await db.collect(q.allTotals), [
    { owner: "Ada", total: "107.00" },
    { owner: "Grace", total: "50.00" },
  ]);
  await t.throwsAsync(db.compute(q.allAccounts, q.totals), { code: "BAD_SCHEMA", message: /no column "id"/ });
  await t.throwsAsync(db.compute(q.ownerTotals, table("t", { owner: integer() })), { message: /"owner" is text/ });
  await db.copyTo(q.prices, [{ price: "1.005" }]);
  await t.throwsAsync(db.compute(q.pricesAsTotals, q.totals, { overwrite: true }), { code: "BAD_VALUE" });
  t.is((await db.collect(q.allTotals)).length, 2);
});

testOnEach("compute can replace or hide the table that it reads", async (t, { db, raw }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  await db.compute(q.richAccounts(50), q.accounts, { overwrite: true });
  t.deepEqual(await db.pull(q.allAccounts, "id"), [1, 2]);
  await db.compute(q.richAccounts(100), q.accounts, { temporary: true });
  t.deepEqual(await db.pull(q.allAccounts, "id"), [1]);
  t.is((await raw("SELECT id FROM accounts")).length, 2);
});

testOnEach("a temporary table is there for every caller, and for no other connection", async (t, { db, url }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  await Promise.all([
    db.copyTo(q.scratch, numberRows(3), { temporary: true }),
    db.copyTo(q.numbers, numberRows(2500), { temporary: true }),
  ]);
  const reads = Array.from({ length: 15 }, () => [
    db.collect(q.allScratch),
    db.transaction((tx) => tx.collect(q.allScratch)),
    toArray(db.stream(q.allScratch)),
  ]);
  for (const rows of await Promise.all(reads.flat())) t.deepEqual(rows, numberRows(3));
  for await (const { value } of db.stream(q.allNumbers)) {
    if (value % 1000 === 0) await db.execute(q.addScratch([{ value }, { value }]));
  }
  t.is((await db.collect(q.allScratch)).length, 9);
  await t.throwsAsync((await open(t, url)).collect(q.allScratch), { code: "DATABASE" });
});

testOnEach("a temporary table made in a transaction ends with it", async (t, { db }) => {
  const sizes = Array.from({ length: 25 }, (_, size) => size);
  const count = (size) =>
    db.transaction(async (tx) => {
      await tx.copyTo(q.scratch, numberRows(size), { temporary: true });
      return (await tx.collect(q.allScratch)).length;
    });
  t.deepEqual(await Promise.all(sizes.map(count)), sizes);
  await t.throwsAsync(db.collect(q.allScratch), { code: "DATABASE" });
});

testOn(
  ["postgres"],
  "a pool of one connection serves temporary and lasting tables",
  async (t, { db }) => {
    await db.copyTo(q.numbers, numberRows(1), { temporary: true });
    await db.copyTo(q.scratch, numberRows(2));
    t.deepEqual(await db.collect(q.allScratch), numberRows(2));
    await db.copyTo(q.scratch, numberRows(3), { temporary: true });
    t.deepEqual(await db.collect(q.allScratch), numberRows(3));
  },
  { poolSize: 1 },
);
