// Code that a released build wrote, on today's runtime.
import test from "ava";
import { ENGINES, openDatabase } from "../support/engines.js";
import * as clickhouse from "./released/clickhouse-0.1.0.js";
import * as mysql from "./released/mysql-0.1.0.js";

const PI = "3.14159265358979323846264338327950288";
const item = (id, more) => ({ id, name: `n${id}`, share: id / 2, price: "5.00", ...more });
const ITEMS = Array.from({ length: 250 }, (_, index) => item(index + 1));

async function filled(t, engine, { items, add }) {
  const db = await openDatabase(engine);
  t.teardown(() => db.close());
  await db.copyTo(items, []);
  t.deepEqual(await db.execute(add(ITEMS)), { rowsAffected: ITEMS.length });
  return db;
}

for (const [engine, old] of Object.entries({ mysql, clickhouse }).filter(([name]) => ENGINES.includes(name))) {
  test.serial(`${engine}: reads of version 0.1.0 still run`, async (t) => {
    const db = await filled(t, engine, old);
    t.deepEqual(await db.collect(old.all), ITEMS);
    t.deepEqual(await db.pull(old.among([3, 1, 999], Infinity), "id"), [1, 3]);
    t.deepEqual(await db.pull(old.among([], 1), "id"), []);
    t.deepEqual(await db.pull(old.priced(PI, "1.5"), "id"), []);
    t.deepEqual(await db.pull(old.moving(1), "sum"), [1, 3, 5]);
    t.deepEqual(await db.first(old.moving(1)), { sum: 1 });
    t.deepEqual(await db.pull(old.paired, "other"), [null, "n2"]);
  });

  test.serial(`${engine}: writes of version 0.1.0 still run, and can be explained`, async (t) => {
    const db = await filled(t, engine, old);
    for (const write of [old.add(ITEMS), old.rename("x"), old.drop([1])]) t.regex(await db.explain(write), /\w/);
    t.deepEqual(await db.execute(old.rename("new")), { rowsAffected: 2 });
    t.deepEqual(await db.execute(old.drop(ITEMS.slice(3).map(({ id }) => id))), { rowsAffected: 247 });
    t.deepEqual(await db.pull(old.all, "name"), ["new", "new", "n3"]);
  });
}

if (ENGINES.includes("mysql")) {
  test.serial("mysql: scripts of version 0.1.0 still run", async (t) => {
    const db = await filled(t, "mysql", mysql);
    t.deepEqual(await db.execute(mysql.save(ITEMS.map(({ id }) => item(id, { share: 0 })))), { rowsAffected: 250 });
    t.deepEqual(await db.pull(mysql.added([item(undefined, { share: 1 }), item(900)]), "id"), [251, 900]);
    t.regex(await db.explain(mysql.bump(2)), /items/);
    t.deepEqual(await db.collect(mysql.bump(2)), [{ share: 1 }]);
    await t.throwsAsync(db.collect(mysql.priced("n1", PI)), { code: "BAD_VALUE" });
  });
}
