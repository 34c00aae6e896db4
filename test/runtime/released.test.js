// Code that a released build wrote, on today's runtime.
import test from "ava";
import { valuesOf } from "tidychain/runtime";
import { openDatabase } from "../support/engines.js";
import { add, among, save, visits } from "./released/0.1.0.js";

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
}

test("a chain of version 0.1.0 and one of today may read each other", (t) => {
  const old = among([]);
  const today = { ...old, chain: { ...old.chain, fingerprint: `${old.chain.fingerprint}.abcdef` } };
  t.is(valuesOf(old, today.chain.fingerprint, "old"), old.values);
  t.is(valuesOf(today, old.chain.fingerprint, "today"), old.values);
  t.throws(() => valuesOf(today, "ZQEBdD", "today"), { code: "STALE_BUILD" });
});
