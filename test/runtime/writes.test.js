import { ACCOUNTS, loadChains, numberRows, open, testOn, testOnEach, toArray } from "./support.js";

const q = await loadChains();

testOnEach("execute reports the rows affected", async (t, { db }) => {
  await db.copyTo(q.accounts, []);
  const affected = async (query) => (await db.execute(query)).rowsAffected;
  t.is(await affected(q.openAccounts(ACCOUNTS)), 3);
  t.is(await affected(q.openAccounts([])), 0);
  t.is(await affected(q.add(2, 1)), 1);
  t.is(await affected(q.add(9, 1)), 0);
  t.is(await affected(q.openAndReturn([{ id: 7, owner: "Eve", balance: 0 }])), 1);
  t.is(await affected(q.closeBelow(60)), 3);
  t.deepEqual(await db.collect(q.add(1, 1)), []);
  t.deepEqual(await db.collect(q.allAccounts), [{ ...ACCOUNTS[0], balance: 101 }]);
});

testOnEach("returning gives the rows in order, whichever cells they leave out", async (t, { db }) => {
  await db.copyTo(q.accounts, []);
  const rows = numberRows(500).map(({ value }) => ({
    id: value % 200 ? undefined : -value - 1,
    owner: `o${value}`,
    balance: 0,
  }));
  const returned = await db.collect(q.openAndReturn(rows));
  t.deepEqual(
    returned.map(({ owner }) => owner),
    rows.map(({ owner }) => owner),
  );
  t.is(returned[200].id, -201);
  t.is((await db.first(q.openAndReturn([rows[1], rows[2]]))).owner, "o1");
  t.is((await db.collect(q.allAccounts)).length, 502);
  t.deepEqual(await db.collect(q.openAndReturn([])), []);
  await t.throwsAsync(toArray(db.stream(q.openAndReturn(rows))), { code: "BAD_VALUE" });
});

testOnEach("of two rows of an upsert with one key, the later wins", async (t, { db }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  const rows = numberRows(300).map(({ value }) => ({ id: 3 + (value % 2), owner: "Eve", balance: value }));
  t.deepEqual(await db.execute(q.saveAccounts(rows)), { rowsAffected: 300 });
  t.deepEqual(await db.collect(q.allAccounts), [ACCOUNTS[0], ACCOUNTS[1], ...rows.slice(-2)]);
});

testOnEach("a write of 100,000 rows is all or nothing", async (t, { db }) => {
  await db.copyTo(q.numbers, []);
  const rows = numberRows(100_000);
  await t.throwsAsync(db.execute(q.addNumbers([...rows, rows[0]])), { code: "CONSTRAINT" });
  t.deepEqual(await db.first(q.numberCount), { n: 0 });
  t.deepEqual(await db.execute(q.addNumbers(rows)), { rowsAffected: 100_000 });
  t.true((await db.pull(q.allNumbers, "value")).every((value, index) => value === index));
});

testOn(
  ["postgres"],
  "a large insert obeys views, rules and identity columns as a small one does",
  async (t, { db, raw }) => {
    const rows = numberRows(5000);
    await raw("CREATE TABLE scratch (value bigint); CREATE VIEW numbers AS SELECT * FROM scratch");
    t.deepEqual(await db.execute(q.addNumbers(rows)), { rowsAffected: 5000 });
    await raw(`DROP VIEW numbers; CREATE TABLE numbers (value bigint);
    CREATE RULE divert AS ON INSERT TO numbers DO INSTEAD INSERT INTO scratch VALUES (NEW.value)`);
    await db.execute(q.addNumbers(rows));
    t.is((await db.collect(q.allScratch)).length, 10_000);
    await raw("DROP TABLE numbers; CREATE TABLE numbers (value bigint GENERATED ALWAYS AS IDENTITY)");
    await t.throwsAsync(db.execute(q.addNumbers(rows)), { code: "DATABASE" });
  },
);

testOnEach("large inserts and reads at once all get through", async (t, { db }) => {
  await db.copyTo(q.accounts, []);
  const rows = numberRows(3000).map(({ value }) => ({ owner: "x", balance: value }));
  await Promise.all(numberRows(14).flatMap(() => [db.execute(q.openAccounts(rows)), db.first(q.accountById(1))]));
  t.deepEqual(await db.collect(q.ownerTotals), [{ owner: "x", total: (14 * 3000 * 2999) / 2 }]);
});

testOn(["sqlite"], "a large insert stores integers, whatever the column's affinity", async (t, { db, raw }) => {
  const rows = numberRows(2500, 2 ** 53 - 2500);
  const stored = (table) =>
    raw(`SELECT DISTINCT typeof(value) AS kind, value || '' LIKE '%.%' AS dotted FROM ${table}`);
  for (const [definition, kind] of [
    ["(value INTEGER)", "integer"],
    ["(value)", "integer"],
    ["(value BLOB)", "integer"],
    ["(value ANY) STRICT", "integer"],
    ["(value INT) STRICT", "integer"],
    ["(value TEXT)", "text"],
  ]) {
    await raw(`DROP TABLE IF EXISTS scratch; CREATE TABLE scratch ${definition}`);
    await db.execute(q.addScratch(rows));
    t.deepEqual(await stored("scratch"), [{ kind, dotted: 0 }], definition);
  }
  await raw(`DROP TABLE scratch; CREATE TABLE typed (value INTEGER); CREATE TABLE loose (value);
    CREATE VIEW scratch AS SELECT * FROM typed;
    CREATE TRIGGER divert INSTEAD OF INSERT ON scratch BEGIN INSERT INTO loose VALUES (NEW.value); END`);
  await db.execute(q.addScratch(rows));
  t.deepEqual(await stored("loose"), [{ kind: "integer", dotted: 0 }]);
});

testOnEach("a large copy has its primary key, and numbers go on after it", async (t, { db }) => {
  const given = numberRows(12_000, 1).map(({ value }) => ({ id: value, owner: "x", balance: 0 }));
  await db.copyTo(q.accounts, [...given, { owner: "next", balance: 0 }, { id: 50_000, owner: "far", balance: 0 }]);
  t.like(await db.first(q.accountById(12_001)), { owner: "next" });
  t.like(await db.first(q.openAndReturn([{ owner: "last", balance: 0 }])), { id: 50_001 });
  await t.throwsAsync(db.execute(q.openAccounts([given[5]])), { code: "CONSTRAINT" });
  await t.throwsAsync(db.copyTo(q.accounts, [...given, given[5]], { overwrite: true }), {
    code: "CONSTRAINT",
    message: /duplicate key|UNIQUE/,
  });
});

testOn(["postgres"], "each large insert is reported once, with or without COPY", async (t, { url, raw }) => {
  const seen = [];
  const db = await open(t, url, { onQuery: ({ sql }) => seen.push(sql.split(" ")[0]) });
  await raw("CREATE TABLE scratch (value bigint); CREATE VIEW numbers AS SELECT * FROM scratch");
  for (const add of [q.addScratch, q.addNumbers]) {
    await db.execute(add(numberRows(5000)));
    t.deepEqual(seen.splice(0), ["BEGIN", "INSERT", "COMMIT"]);
  }
});

testOn(["postgres"], "a COPY that fails half way shows no value, and frees its connection", async (t, { db, raw }) => {
  await raw("CREATE TABLE scratch (value integer)");
  const rows = numberRows(200_000).with(3, { value: 98_765_432_101 });
  const error = await t.throwsAsync(db.execute(q.addScratch(rows)), { code: "OVERFLOW" });
  t.false(error.message.includes("98765432101"));
  t.deepEqual(await db.execute(q.addScratch(rows.slice(4, 3004))), { rowsAffected: 3000 });
});

testOn(
  ["postgres"],
  "without COPY, a row of a large insert may still refer to a much later one",
  async (t, { db, raw }) => {
    await raw("CREATE TABLE transfers (id int PRIMARY KEY, source int REFERENCES transfers, target int, amount int)");
    const rows = numberRows(15_000).map(({ value }) => ({ id: value, source: 14_999, target: 0, amount: 0 }));
    t.deepEqual(await db.execute(q.addTransfers(rows)), { rowsAffected: 15_000 });
  },
  { poolSize: 1 },
);

testOn(["postgres"], "no statement of an insert takes more than 100,000 rows", async (t, { db, raw }) => {
  await raw(`CREATE TABLE scratch (value int); CREATE TABLE sizes (size int);
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
      'BEGIN INSERT INTO sizes SELECT count(*) FROM added; RETURN NULL; END';
    CREATE TRIGGER note AFTER INSERT ON scratch REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION note()`);
  await db.execute(q.addScratch(numberRows(250_000)));
  t.deepEqual(
    (await raw("SELECT size FROM sizes")).map(({ size }) => size),
    [100_000, 100_000, 50_000],
  );
});
