// Many rows take other ways into each engine than a few do, and must end up the same.
import test from "ava";
import { createLab } from "../support/lab.js";

const columns = {
  id: "integer().primaryKey()",
  label: "text().nullable()",
  amount: "integer().nullable()",
  share: "real().nullable()",
  big: "bigint().nullable()",
  price: "decimal(12, 2).nullable()",
  flag: "boolean().nullable()",
  day: "date().nullable()",
  seen: "timestamp().nullable()",
  blob: "bytes().nullable()",
  made: "date().generated()",
};
const plainColumns = { id: "integer().primaryKey()", flag: "boolean().nullable()" };
const lab = await createLab(test, { things: { columns, rows: [] }, flags: { columns: plainColumns, rows: [] } });
let addThings, allThings, addFlags, allFlags;
test.before(async () => {
  addThings = await lab.compile("chain(things, insert(!!rows))", { params: { rows: [] } });
  allThings = await lab.query("chain(things, arrange(id))");
  addFlags = await lab.compile("chain(flags, insert(!!rows))", { params: { rows: [] } });
  allFlags = await lab.query("chain(flags, arrange(id))");
});

const VALUES = {
  label: ["", "plain", "tab\there", "back\\slash", "\\N", "line\r\n", "é🐧", "\x7f\x01", "long ".repeat(30)],
  amount: [0, 9, 10, 99, 100, -1, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), 2 ** 53 - 1, 1 - 2 ** 53],
  share: [0.1 + 0.2, 3, -2.5, 1e21, 1e-7],
  big: [0n, -(2n ** 63n), 2n ** 63n - 1n],
  price: ["0.00", "-1.50", "9999999999.99"],
  flag: [true, false],
  day: ["1969-12-31", "2024-02-29", "1970-01-01"],
  seen: [new Date("2024-03-10T02:30:00.001Z")],
  blob: [new Uint8Array([]), new Uint8Array([0, 255, 92, 9])],
};

const thing = (id) => ({
  id,
  ...Object.fromEntries(
    Object.entries(VALUES).map(([name, values]) => [name, values[id % (values.length + 1)] ?? null]),
  ),
  made: "2001-02-03",
});
const things = (count) => Array.from({ length: count }, (_, id) => thing(id));

/** Stores the rows both ways on each engine, and hands `check` what is then read. */
async function afterEachWay(t, rows, check) {
  for (const [engine, db] of Object.entries(lab.databases)) {
    t.is(await db.copyTo(lab.schema.things, rows, { overwrite: true }), rows.length, engine);
    check(await db.collect(allThings), `${engine}, copyTo`);
    await db.copyTo(lab.schema.things, [], { overwrite: true });
    t.deepEqual(await db.execute(addThings({ rows })), { rowsAffected: rows.length }, engine);
    check(await db.collect(allThings), `${engine}, insert`);
  }
}

const spelled = (row) => JSON.stringify(row, (_, cell) => (typeof cell === "bigint" ? `${cell}n` : cell));

/** Much faster than a deep comparison of all the rows, and shows the first that differs. */
function assertSame(t, actual, expected, label) {
  const index = expected.findIndex((row, nth) => spelled(row) !== spelled(actual[nth]));
  t.deepEqual([actual.length, actual[index]], [expected.length, expected[index]], label);
}

// Around the sizes of a statement's tuples, a load, a chunk and a batch.
for (const count of [36, 37, 38, 74, 1999, 2000, 2049, 10_001]) {
  test.serial(`${count} rows keep every value`, async (t) => {
    const rows = things(count);
    await afterEachWay(t, rows, (stored, label) => assertSame(t, stored, rows, label));
  });
}

test.serial("rows may order their keys in any way, and leave out what they may", async (t) => {
  const expected = things(4500);
  const leavesOut = (id) => id === 1 || (id >= 37 && id < 40) || (id >= 2300 && id < 4499);
  const rows = expected.map((row) => {
    const entries = Object.entries(row).filter(([name, cell]) =>
      name === "made" ? !leavesOut(row.id) : cell !== null || row.id % 3,
    );
    const given = Object.fromEntries(row.id % 5 ? entries : entries.reverse());
    return row.id % 7 ? given : Object.assign(Object.create(null), given);
  });
  await afterEachWay(t, rows, (stored, label) => {
    const wasSupplied = ({ id, made }) => leavesOut(id) && made > "2020";
    const settled = stored.map((row) => (wasSupplied(row) ? { ...row, made: "supplied" } : row));
    assertSame(
      t,
      settled,
      expected.map((row) => (leavesOut(row.id) ? { ...row, made: "supplied" } : row)),
      label,
    );
  });
});

test.serial("a text longer than a chunk of the load is kept whole", async (t) => {
  const rows = things(2100);
  rows[700].label = "é\\\t".repeat(50_000);
  await afterEachWay(t, rows, (stored, label) => assertSame(t, stored, rows, label));
});

test.serial("a column that starts with many nulls keeps its later values", async (t) => {
  const rows = Array.from({ length: 2500 }, (_, id) => ({ id, flag: id < 2400 ? null : id % 2 === 0 }));
  for (const [engine, db] of Object.entries(lab.databases)) {
    await db.execute(addFlags({ rows }));
    assertSame(t, await db.collect(allFlags), rows, engine);
  }
});

test.serial("a chain keeps the rows as they were when it was made", async (t) => {
  const rows = things(2100);
  const write = addThings({ rows });
  for (const row of rows) row.amount = 5;
  rows.length = 1;
  for (const [engine, db] of Object.entries(lab.databases)) {
    await db.copyTo(lab.schema.things, [], { overwrite: true });
    await db.execute(write);
    assertSame(t, await db.collect(allThings), things(2100), engine);
  }
});

test("a bad row among many is named", (t) => {
  const withRow = (row) => () => addThings({ rows: things(3000).with(2500, row) });
  t.throws(withRow({ ...thing(1), amount: 1.5 }), { code: "BAD_VALUE", message: /Column "amount" in row 2501 / });
  t.throws(withRow({ ...thing(1), id: undefined }), { code: "BAD_VALUE", message: /Column "id" in row 2501 / });
  t.throws(withRow({ ...thing(1), extra: 1 }), { code: "BAD_VALUE", message: /Row 2501 .* has "extra"/ });
  t.throws(withRow({ id: 1, lable: "x" }), { code: "BAD_VALUE", message: /Row 2501 .* has "lable"/ });
  t.throws(withRow(null), { code: "BAD_VALUE", message: /Row 2501 .* an object/ });
});

test.serial("a large copy with a repeated key fails, and the old table stays", async (t) => {
  for (const [engine, db] of Object.entries(lab.databases)) {
    await db.copyTo(lab.schema.things, things(3), { overwrite: true });
    const copying = db.copyTo(lab.schema.things, [...things(2500), thing(7)], { overwrite: true });
    await t.throwsAsync(copying, { code: "CONSTRAINT" }, engine);
    assertSame(t, await db.collect(allThings), things(3), engine);
  }
});
