// Code and tables that a released version wrote, on today's runtime.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { connect } from "tidychain";
import { valuesOf } from "tidychain/runtime";
import { scratchFolder } from "../support/app.js";
import { freshUrl, openDatabase } from "../support/engines.js";
import { add, among, save, visits } from "./released/0.1.0.js";
import { named } from "./released/files-0.1.0.js";
import { all, kinds, plus, search, tick, ticks } from "./released/kinds-0.1.0.js";
import { emptyDatabase, open } from "./support.js";

const STORED = JSON.parse(readFileSync(join(import.meta.dirname, "released", "stored-0.1.0.json"), "utf8"));
const ROW = {
  id: 1,
  name: "é's",
  key: "123e4567-e89b-42d3-a456-426614174000",
  big: 2n ** 62n + 1n,
  share: 0.1,
  price: "12.50",
  ok: true,
  day: "2024-02-29",
  at: new Date("2024-02-29T23:30:00.123Z"),
  seen: new Date(1700000000123),
  level: "high",
  meta: { a: [1] },
  blob: new Uint8Array([0, 255]),
};

for (const engine of ["sqlite", "postgres", "duckdb"]) {
  test.serial(`${engine}: writes and inline rows of version 0.1.0 still run`, async (t) => {
    const db = await openDatabase(engine);
    t.teardown(() => db.close());
    await db.copyTo(visits, []);
    const rows = Array.from({ length: 2500 }, (_, index) => ({ id: index + 10, day: "2024-02-29", note: `n${index}` }));
    t.deepEqual(await db.execute(add({ day: "2020-01-01" })), { rowsAffected: 1 });
    t.deepEqual(await db.execute(add(rows)), { rowsAffected: 2500 });
    await db.execute(save([{ id: 10, day: "2025-01-01", note: null }]));
    t.deepEqual(await db.collect(among([{ id: 1 }, { id: 10 }, { id: 2509 }])), [
      { id: 1, day: "2020-01-01", note: null },
      { id: 10, day: "2025-01-01", note: null },
      rows.at(-1),
    ]);
  });

  test.serial(`${engine}: reads of version 0.1.0 still run, on the table that it created`, async (t) => {
    const sent = [];
    const db = await open(t, await freshUrl(engine), { onQuery: ({ sql }) => sent.push(sql) });
    await db.copyTo(kinds, [ROW]);
    t.true(sent.includes(STORED.create[engine]));
    t.deepEqual(await db.collect(all()), [ROW]);
    t.deepEqual(await db.collect(search(["é's"], "12.5")), [{ id: 1, loud: "É'S" }]);
    t.deepEqual(await db.collect(search(["é's"], "12.501")), []);
    t.deepEqual(await db.collect(search([], undefined)), []);
    t.deepEqual(await db.collect(plus([])), [{ total: 0 }]);
    await db.copyTo(ticks, []);
    t.deepEqual(await db.execute(tick([{}, {}, {}])), { rowsAffected: 3 });
    // It has to find the connection that holds the temporary table.
    await db.copyTo(kinds, [], { temporary: true });
    t.deepEqual(await Promise.all([db.collect(all()), db.collect(all())]), [[], []]);
  });
}

test("a chain of version 0.1.0 and one of today may read each other", (t) => {
  const old = among([]);
  const today = { ...old, chain: { ...old.chain, fingerprint: `${old.chain.fingerprint}.abcdef` } };
  t.is(valuesOf(old, today.chain.fingerprint, "old"), old.values);
  t.is(valuesOf(today, old.chain.fingerprint, "today"), old.values);
  t.throws(() => valuesOf(today, "ZQEBdD", "today"), { code: "STALE_BUILD" });
});

test.serial("a row that version 0.1.0 stored in SQLite reads whole", async (t) => {
  const { url, raw } = await emptyDatabase(t, "sqlite");
  await raw(`${STORED.create.sqlite}; ${STORED.sqliteRow}`);
  t.deepEqual(await (await open(t, url)).collect(all()), [ROW]);
});

test.serial("a file source of version 0.1.0 still reads", async (t) => {
  const path = join(scratchFolder(), "a.csv");
  writeFileSync(path, "n,it's\n2,b\n1,a\n");
  const db = await connect("duckdb::memory:");
  t.teardown(() => db.close());
  t.deepEqual(await db.pull(named(path), "it's"), ["a", "b"]);
});
