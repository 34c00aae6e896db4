import { inspect } from "node:util";
import test from "ava";
import { ACCOUNTS, loadChains, numberRows, open, testOn, testOnEach, toArray, until } from "./support.js";

const q = await loadChains();

testOnEach("collect, first and pull give plain rows and values", async (t, { db }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  t.deepEqual(await db.collect(q.allAccounts), ACCOUNTS);
  t.deepEqual(await db.first(q.allAccounts), ACCOUNTS[0]);
  t.is(await db.first(q.accountById(9)), undefined);
  t.deepEqual(await db.collect(q.accountById(9)), []);
  t.deepEqual(await db.pull(q.allAccounts, "balance"), [100, 50, 7]);
  await t.throwsAsync(db.pull(q.allAccounts, "balanse"), { message: /no column "balanse".*id, owner, balance/ });
});

testOnEach("groupSplit tells apart keys that JSON would not", async (t, { db }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  t.deepEqual(await db.groupSplit(q.accountsByOwner), [
    { key: { owner: "Ada" }, rows: [ACCOUNTS[0], ACCOUNTS[2]] },
    { key: { owner: "Grace" }, rows: [ACCOUNTS[1]] },
  ]);
  t.deepEqual(await db.groupSplit(q.allAccounts), [{ key: {}, rows: ACCOUNTS }]);
  const fractions = [Infinity, null, -Infinity, null];
  await db.copyTo(
    q.samples,
    fractions.map((fraction, id) => ({ id, fraction, big: 1n })),
  );
  const groups = await db.groupSplit(q.samplesByFraction);
  t.deepEqual(
    groups.map(({ key, rows }) => [key.fraction, rows.length]),
    [
      [-Infinity, 1],
      [Infinity, 1],
      [null, 2],
    ],
  );
});

testOnEach("showQuery needs no table, and a lookup by key uses the index", async (t, { db }) => {
  const { sql, params } = db.showQuery(q.accountById(2));
  t.regex(sql, /^SELECT[^]*accounts/);
  t.deepEqual(params, [2]);
  await db.copyTo(
    q.accounts,
    numberRows(2000).map(() => ({ owner: "x", balance: 0 })),
  );
  t.regex(await db.explain(q.accountById(2)), /USING INTEGER PRIMARY KEY|Index Scan/);
});

testOnEach("explain does not run a write", async (t, { db }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  t.regex(await db.explain(q.closeBelow(1000)), /accounts/);
  await db.explain(q.openAccounts([{ owner: "Eve", balance: 1 }]));
  t.deepEqual(await db.collect(q.allAccounts), ACCOUNTS);
});

testOnEach("preview aligns the first rows under their types", async (t, { db }) => {
  await db.copyTo(q.accounts, [...ACCOUNTS, { id: 0, owner: "two\nlines", balance: 12345678 }]);
  const lines = [
    "       id  owner         balance",
    "<integer>  <text>      <integer>",
    "        0  two\\nlines   12345678",
    "        1  Ada               100",
    "… and more rows",
  ];
  t.is(await db.preview(q.allAccounts, { rows: 2 }), lines.join("\n"));
  t.is(await db.preview(q.accountById(9)), "       id  owner     balance\n<integer>  <text>  <integer>");
});

testOnEach("preview and glimpse fit a width, and let no text drive the terminal", async (t, { db }) => {
  await db.copyTo(q.accounts, [
    { id: 1, owner: "東京", balance: 5 },
    { id: 2, owner: "\x1b[2J\u202ex", balance: 6 },
  ]);
  t.deepEqual((await db.preview(q.allAccounts, { width: 38 })).split("\n"), [
    "       id  owner               balance",
    "<integer>  <text>            <integer>",
    "        1  東京                      5",
    "        2  \\u001b[2J\\u202ex          6",
  ]);
  t.regex(await db.preview(q.allAccounts, { width: 37 }), /^ +id {2}owner\n[^]*\n… and 1 more: balance$/);
  t.deepEqual((await db.glimpse(q.allAccounts, { width: 28 })).split("\n"), [
    "Rows: 2",
    "Columns: 3",
    "id      <integer> 1, 2",
    "owner   <text> 東京, \\u001b…",
    "balance <integer> 5, 6",
  ]);
});

test("a chain shows its columns and its SQL, and no value", (t) => {
  const shown = inspect(q.accountById(98765));
  t.regex(shown, /^Chain: id <integer>, owner <text>, balance <integer>\nSELECT /);
  t.notRegex(shown, /98765/);
  t.regex(inspect(q.openAccounts([{ owner: "Eve", balance: 1 }])), /INSERT INTO/);
});

testOnEach("a database error has the SQL and the chain's place, and no value", async (t, { db }) => {
  const missing = await t.throwsAsync(db.collect(q.accountById(1)), { code: "DATABASE" });
  t.regex(missing.at, /chains\.ts:\d+:\d+$/);
  t.is(missing.sql, db.showQuery(q.accountById(1)).sql);
  t.true(missing.message.includes(missing.at) && missing.message.includes(missing.sql));

  await db.copyTo(q.accounts, [{ id: 424242, owner: "Ada", balance: 0 }]);
  const write = db.execute(q.openAccounts([{ id: 424242, owner: "top secret", balance: 0 }]));
  const error = await t.throwsAsync(write, { code: "CONSTRAINT" });
  t.notRegex(inspect(error, { showHidden: true, depth: null }), /424242|top secret|test-password/);
});

testOn(["postgres"], "a value that the server quotes is taken out of the message", async (t, { db, raw }) => {
  await db.copyTo(q.accounts, []);
  await raw(`CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'not for %', NEW.owner; END $$;
    CREATE TRIGGER refuse BEFORE INSERT ON accounts FOR EACH ROW EXECUTE FUNCTION refuse()`);
  const error = await t.throwsAsync(db.execute(q.openAccounts([{ owner: "top secret", balance: 0 }])));
  t.regex(error.message, /^not for …\n/);
});

testOnEach("overflow is an error", async (t, { db }) => {
  await db.copyTo(q.accounts, [{ owner: "Ada", balance: 2 ** 30 }]);
  await t.throwsAsync(db.collect(q.cubes), { code: "OVERFLOW" });
});

testOnEach("what is no chain, or was not compiled for the engine, is refused", async (t, { db, engine }) => {
  await t.throwsAsync(db.collect(q.accountById), { code: "BAD_VALUE", message: /got a function/ });
  await t.throwsAsync(db.execute(undefined), { code: "BAD_VALUE" });
  const uncompiled = { ...q.allAccounts, chain: { ...q.allAccounts.chain, sql: {} } };
  await t.throwsAsync(db.collect(uncompiled), {
    code: "DIALECT_NOT_COMPILED",
    message: new RegExp(`${engine}.*dialects`),
  });
});

testOnEach("onQuery hears of each statement, and its own faults do no harm", async (t, { db, url }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  const events = [];
  const logged = await open(t, url, { onQuery: async (event) => (events.push(event), Promise.reject(new Error())) });
  await logged.collect(q.accountById(1));
  await toArray(logged.stream(q.allAccounts));
  await logged.transaction((tx) => tx.execute(q.add(1, 1)));
  const error = await t.throwsAsync(logged.collect(q.allNumbers));
  t.deepEqual(
    events.map(({ sql }) => sql.split(/\s/)[0]),
    ["SELECT", "SELECT", "BEGIN", "UPDATE", "COMMIT", "SELECT"],
  );
  t.regex(events[0].at, /chains\.ts:\d+:\d+$/);
  t.true(events.every(({ duration }) => duration >= 0));
  t.is(events.at(-1).error, error);
});

testOnEach("cached statements survive ALTER TABLE", async (t, { engine, url, raw }) => {
  await raw(
    "CREATE TABLE accounts (id integer PRIMARY KEY, owner varchar(9), balance integer); INSERT INTO accounts VALUES (1, 'Ada', 100)",
  );
  const db = await open(t, url, { poolSize: 1 });
  const reads = [
    () => Promise.all([db.collect(q.allAccounts), db.collect(q.allAccounts)]).then(([rows]) => rows),
    () => db.transaction((tx) => tx.collect(q.allAccounts)),
    () => db.collect(q.allAccounts, { timeout: 60_000 }),
  ];
  for (const [index, read] of reads.entries()) {
    await read();
    const retype = `ALTER balance TYPE ${index % 2 ? "integer" : "bigint"}`;
    await raw(`ALTER TABLE accounts ${engine === "postgres" ? retype : `ADD extra${index}`}`);
    t.deepEqual(await read(), [ACCOUNTS[0]]);
  }
});

testOnEach("a closed database says so", async (t, { db }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  await db.close();
  await t.throwsAsync(db.collect(q.allAccounts), { code: "CLOSED" });
  await t.throwsAsync(
    db.transaction(() => {}),
    { code: "CLOSED" },
  );
});

testOnEach("groupSplit sorts groups as arrange would", async (t, { db }) => {
  const sorted = [
    ["low", "-0.5000", "b"],
    ["low", "9.0000", "\uffff"],
    ["low", "9.0000", "🐧"],
    ["low", "10.0000", "a"],
    [`it's \\ "high"`, "1.0000", "a"],
    [null, "1.0000", "a"],
  ].map(([level, money, words]) => ({ level, money, words }));
  await db.copyTo(
    q.samples,
    sorted.toReversed().map((row, id) => ({ id, ...row })),
  );
  t.deepEqual(
    (await db.groupSplit(q.samplesByLevel)).map(({ key }) => key),
    sorted,
  );
});

testOnEach("trace is called around each statement, and cannot change its outcome", async (t, { db, url }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  const seen = [];
  async function trace({ sql, at }, run) {
    const outcome = await run().then(
      (given) => given ?? "ok",
      (error) => error.code,
    );
    seen.push([sql.split(/\s/)[0], Boolean(at), outcome]);
    throw new Error("a faulty hook");
  }
  const traced = await open(t, url, { trace });
  t.deepEqual(await traced.transaction((tx) => tx.collect(q.allAccounts)), ACCOUNTS);
  await t.throwsAsync(traced.collect(q.allNumbers), { code: "DATABASE" });
  t.deepEqual(await toArray(traced.stream(q.allAccounts)), ACCOUNTS);
  await until(() => seen.length === 5);
  t.deepEqual(seen, [
    ["BEGIN", false, "ok"],
    ["SELECT", true, "ok"],
    ["COMMIT", false, "ok"],
    ["SELECT", true, "DATABASE"],
    ["SELECT", true, "ok"],
  ]);

  for (const hook of [() => {}, (_, run) => Promise.all([run(), run()])]) {
    await (await open(t, url, { trace: hook })).execute(q.add(1, 1));
  }
  t.is((await db.first(q.accountById(1))).balance, 102);
});
