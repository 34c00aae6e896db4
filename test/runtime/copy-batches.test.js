// An array is checked a block at a time, and any other source a row at a time. Both must store and refuse the same.
import test from "ava";
import { createLab } from "../support/lab.js";

const columns = {
  id: "integer().primaryKey().generated()",
  name: "text()",
  day: "date()",
  share: "real().nullable()",
  price: "decimal(5, 2)",
  seen: "timestamp().nullable()",
};
const lab = await createLab(test, { things: { columns, rows: [] } });
const copy = (db, rows, options) => db.copyTo(lab.schema.things, rows, { overwrite: true, ...options });
const readAll = async (db) => db.collect(await lab.query("chain(things, arrange(id))"));

const thing = (id) => ({ id, name: `n${id}`, day: "2024-02-29", share: id / 4, price: 1.5, seen: new Date(id) });
const things = (count) => Array.from({ length: count }, (_, index) => thing(index + 1));
const without = (row, name) => Object.fromEntries(Object.entries(row).filter(([key]) => key !== name));
const reversed = (row) => Object.fromEntries(Object.entries(row).reverse());

const STYLES = [
  (row) => row,
  reversed,
  (row) => without(row, "id"),
  (row) => ({ ...row, id: undefined }),
  (row) => Object.defineProperty(without(row, "share"), "share", { value: row.share }),
  (row) => Object.assign(new (class Thing {})(), row),
  (row) => (row.id % 7 ? row : reversed(row)),
];

test.serial("rows in any style are stored alike, and what they leave out is null or generated", async (t) => {
  const wanted = things(200 * (STYLES.length + 1)).map((row) => (row.id > 200 ? row : { ...row, share: null }));
  const styles = [(row) => without(row, "share"), ...STYLES];
  const rows = wanted.map((row, index) => styles[Math.floor(index / 200)](row));
  for (const [engine, db] of Object.entries(lab.databases)) {
    for (const source of [rows, rows.values()]) {
      t.is(await copy(db, source), rows.length);
      t.deepEqual(
        await readAll(db),
        wanted.map((row) => ({ ...row, price: "1.50" })),
        engine,
      );
    }
  }
});

test.serial("a bad row amid good ones is refused by its number", async (t) => {
  const [db] = Object.values(lab.databases);
  const faults = [
    { id: 0.5 },
    { name: "\ud800" },
    { name: null },
    { day: "2023-02-29" },
    { share: NaN },
    { price: 0.125 },
  ];
  const spoilers = [
    ...faults.map((fault) => (row) => ({ ...row, ...fault })),
    (row) => ({ ...row, extra: 1 }),
    (row) => without(row, "price"),
    () => null,
  ];
  for (const spoil of spoilers) {
    const rows = things(300).with(149, spoil(thing(150)));
    await t.throwsAsync(copy(db, rows), { code: "BAD_VALUE", message: /row 150 of/i });
  }
  const nameless = things(300).map((row) => without(row, "name"));
  await t.throwsAsync(copy(db, nameless), { message: /"name" in row 1 .* is missing/ });
});

test.serial("a batch ends at 10,000 rows, or as soon as its text is long", async (t) => {
  const [db] = Object.values(lab.databases);
  const progressOf = async (rows) => {
    const progress = [];
    await copy(db, rows, { onProgress: (count) => progress.push(count) });
    return progress;
  };
  t.deepEqual(await progressOf(things(20_001)), [10_000, 20_000, 20_001]);
  const name = "x".repeat(3_000_000);
  t.deepEqual(await progressOf(things(7).map((row) => ({ ...row, name }))), [3, 6, 7]);
});

test.serial("a source may give one object again and again", async (t) => {
  const [db] = Object.values(lab.databases);
  function* reusing() {
    const row = thing(0);
    while (row.id < 200) yield Object.assign(row, thing(row.id + 1));
  }
  await copy(db, reusing());
  t.deepEqual(
    (await readAll(db)).map(({ name }) => name),
    things(200).map(({ name }) => name),
  );
});
