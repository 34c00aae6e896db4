import test from "ava";
import { isMariadb } from "../engines/mysql/server.js";
import { ENGINES, openDatabase } from "../support/engines.js";
import { createLab, sorted } from "../support/lab.js";
import { isBeyondSpark } from "../support/write-lab.js";

const ITEMS = [
  { id: 1, name: "bolt", stock: 10, price: "0.50", size: "small", note: null },
  { id: 2, name: "nut", stock: 0, price: "0.25", size: "small", note: "out" },
  { id: 3, name: "beam", stock: 4, price: "120.00", size: "large", note: null },
];
const itemColumns = {
  id: "integer().primaryKey()",
  name: 'text().named("item name")',
  stock: "integer()",
  price: "decimal(5, 2)",
  size: 'enumOf("small", "large")',
  note: "text().nullable()",
};
const TABLES = {
  items: { columns: itemColumns, rows: ITEMS },
  archive: { columns: itemColumns, rows: [] },
  orders: {
    columns: { item: "integer()", count: "integer().nullable()" },
    rows: [
      { item: 1, count: 2 },
      { item: 1, count: 3 },
      { item: 3, count: null },
    ],
  },
};
const lab = await createLab(test, TABLES);

/** SQLite stands in for an engine that lacks the write: ClickHouse has no upsert, and Spark only inserts. */
function labFor(t, write) {
  const lacking = [...(write.includes("upsert(") ? ["clickhouse"] : []), ...(isBeyondSpark(write) ? ["spark"] : [])];
  if (!ENGINES.some((name) => lacking.includes(name))) return lab;
  const engines = new Set(ENGINES.map((name) => (lacking.includes(name) ? "sqlite" : name)));
  return createLab({ after: { always: t.teardown } }, TABLES, [...engines]);
}

/** Runs the write on fresh tables of each engine, and checks its count and what `read` then gives. */
async function expectWrite(t, write, count, read, rows, options) {
  const { query, databases, schema } = await labFor(t, write);
  const [writing, reading] = [await query(write, options), await query(read)];
  for (const [engine, db] of Object.entries(databases)) {
    await db.copyTo(schema.items, ITEMS, { overwrite: true });
    await db.copyTo(schema.archive, [], { overwrite: true });
    t.deepEqual(await db.execute(writing), { rowsAffected: count }, engine);
    t.deepEqual(sorted((await db.collect(reading)).map(Object.values)), sorted(rows), engine);
  }
}

const STOCK = "chain(items, select(id, stock))";
const washer = { id: 4, name: "washer'; --", stock: 7, price: "0.1", size: "small" };

test.serial("insert takes rows, or one row, and a nullable column may be left out", async (t) => {
  const read = "chain(items, filter(id > 3), select(name, price, note))";
  const stored = [["washer'; --", "0.10", null]];
  await expectWrite(t, "chain(items, insert(!!rows))", 1, read, stored, { params: { rows: [washer] } });
  await expectWrite(t, "chain(items, insert(!!row))", 1, read, stored, { params: { row: washer } });
  await expectWrite(t, "chain(items, insert(!!rows))", 0, read, [], { params: { rows: [] } });
});

test.serial("insert takes a chain, and matches its columns by name", async (t) => {
  const write = "chain(archive, insert(chain(items, filter(stock < !!few), select(price, size, stock, name, id))))";
  const rows = [
    [2, "nut", 0, "0.25", "small", null],
    [3, "beam", 4, "120.00", "large", null],
  ];
  await expectWrite(t, write, 2, "chain(archive)", rows, { params: { few: 5 } });
});

test.serial("upsert updates by key, keeps what a row leaves out, and lets the last of two rows win", async (t) => {
  const nut = { id: 2, name: "nut", price: "0.30", size: "small" };
  const rows = [{ ...nut, stock: 1 }, washer, { ...nut, stock: 50 }];
  const after = [
    [1, 10, null],
    [2, 50, "out"],
    [3, 4, null],
    [4, 7, null],
  ];
  await expectWrite(t, "chain(items, upsert(!!rows, { $by: id }))", 3, "chain(items, select(id, stock, note))", after, {
    params: { rows },
  });
});

test.serial("upsert takes a chain", async (t) => {
  const write = "chain(items, upsert(chain(items, mutate({ id: id + 2, stock: stock + 100 }))))";
  await expectWrite(t, write, 3, STOCK, [
    [1, 10],
    [2, 0],
    [3, 110],
    [4, 100],
    [5, 104],
  ]);
});

test.serial("upsert refuses a chain that repeats a key, and changes nothing", async (t) => {
  const { query, databases, schema } = await labFor(t, "upsert(");
  const stock = await query("chain(items, arrange(id), select(stock))");
  for (const id of [1, 9]) {
    const write = await query(`chain(items, upsert(chain(items, mutate({ id: stock > 0 ? ${id} : 2, stock: 77 }))))`);
    for (const [engine, db] of Object.entries(databases)) {
      await db.copyTo(schema.items, ITEMS, { overwrite: true });
      await t.throwsAsync(db.execute(write), { message: /two rows with the same key/ }, engine);
      t.deepEqual(await db.pull(stock, "stock"), [10, 0, 4], engine);
    }
  }
});

test.serial("update computes from the old row", async (t) => {
  const write = "chain(items, filter(id == !!id), update({ stock: stock - !!n, note: `was ${stock}` }))";
  await expectWrite(t, write, 1, "chain(items, filter(id == 1), select(stock, note))", [[7, "was 10"]], {
    params: { id: 1, n: 3 },
  });
});

test.serial("update writes null, enums and exact decimals", async (t) => {
  const write =
    'chain(items, update({ note: !!note, size: stock > 5 ? "large" : "small", price: price + !!more, $all: true }))';
  const rows = [
    ["0.60", "large", null],
    ["0.35", "small", null],
    ["120.10", "small", null],
  ];
  await expectWrite(t, write, 3, "chain(items, select(price, size, note))", rows, {
    params: { note: null, more: "0.1" },
  });
});

test.serial("semi joins, anti joins and windows choose the rows", async (t) => {
  await expectWrite(t, "chain(items, antiJoin(orders, { id: item }), remove())", 1, STOCK, [
    [1, 10],
    [3, 4],
  ]);
  const popular = "chain(orders, count(item), filter(n > 1))";
  await expectWrite(t, `chain(items, semiJoin(${popular}, { id: item }), update({ stock: 0 }))`, 1, STOCK, [
    [1, 0],
    [2, 0],
    [3, 4],
  ]);
  await expectWrite(t, "chain(items, filter(stock < mean(stock)), update({ stock: stock + 100 }))", 2, STOCK, [
    [1, 10],
    [2, 100],
    [3, 104],
  ]);
  await expectWrite(t, "chain(items, filter(stock == max(stock), { $by: size }), remove())", 2, STOCK, [[2, 0]]);
});

test.serial("an optional filter narrows a write that has a filter of its own", async (t) => {
  const write = 'chain(items, filter(size == "small"), when(!!empty, filter(stock == 0)), remove())';
  await expectWrite(
    t,
    write,
    1,
    STOCK,
    [
      [1, 10],
      [3, 4],
    ],
    { params: { empty: true } },
  );
  await expectWrite(t, write, 2, STOCK, [[3, 4]], { params: { empty: false } });
});

test.serial("a decimal that does not fit fails the write, and changes nothing", async (t) => {
  const lab = await labFor(t, "update(");
  const prices = await lab.query("chain(items, arrange(id), select(price))");
  for (const factor of ["1.001", "10"]) {
    const write = await lab.query("chain(items, update({ price: price * !!factor, $all: true }))", {
      params: { factor },
    });
    for (const db of Object.values(lab.databases)) {
      await db.copyTo(lab.schema.items, ITEMS, { overwrite: true });
      const error = await t.throwsAsync(db.execute(write));
      t.regex(error.message, /A value does not fit price, which is decimal/);
      t.deepEqual(await db.pull(prices, "price"), ["0.50", "0.25", "120.00"]);
    }
  }
});

test.serial("a write to a temporary table leaves the permanent one of that name alone", async (t) => {
  const lab = await labFor(t, "update(");
  const writes = [
    "chain(items, filter(id == 1, stock > 0), update({ stock: stock + 1 }))",
    "chain(items, semiJoin(orders, { id: item }), update({ stock: stock * 2 }))",
    "chain(items, filter(stock == 0), remove())",
    "chain(items, semiJoin(chain(orders, filter(count == null)), { id: item }), remove())",
    'chain(items, insert(!![{ id: 4, name: "pin", stock: 7, price: "1", size: "small" }]))',
  ];
  const [stock, queries] = [await lab.query(STOCK), await Promise.all(writes.map((write) => lab.query(write)))];
  const permanent = {
    sqlite: "main.items",
    postgres: "public.items",
    odbc: "public.items",
    duckdb: "memory.main.items",
    clickhouse: "merge(currentDatabase(), '^items$')",
  };
  for (const engine of Object.keys(lab.databases)) {
    const db = await openDatabase(engine);
    t.teardown(() => db.close());
    await db.copyTo(lab.schema.orders, TABLES.orders.rows);
    await db.copyTo(lab.schema.items, ITEMS);
    await db.copyTo(lab.schema.items, ITEMS, { temporary: true });
    if (engine === "mysql" && !isMariadb()) {
      // MySQL lets a statement name a temporary table only once.
      await t.throwsAsync(db.execute(queries[1]), { message: /Can't reopen table/ });
      continue;
    }
    for (const write of queries) await db.execute(write);
    t.deepEqual(
      sorted((await db.collect(stock)).map(Object.values)),
      [
        [1, 22],
        [4, 7],
      ],
      engine,
    );
    // MySQL has no name for a table that a temporary one hides.
    if (!permanent[engine]) continue;
    const hidden = `chain(sqlTable("SELECT stock FROM ${permanent[engine]}", { stock: integer() }), arrange(stock))`;
    t.deepEqual(await db.pull(await lab.query(hidden), "stock"), [0, 4, 10], engine);
  }
});

test("values are checked before the database is asked", async (t) => {
  const lab = await labFor(t, "update(");
  const insert = await lab.compile("chain(items, insert(!!rows))", { params: { rows: [] } });
  t.throws(() => insert({ rows: [washer, { ...washer, stock: undefined }] }), {
    message: /"stock" in row 2 of `!!rows`.*undefined/,
  });
  t.throws(() => insert({ rows: [{ ...washer, name: null }] }), { message: /"name" in row 1.*null/ });
  t.throws(() => insert({ rows: [{ ...washer, noet: "x" }] }), { message: /"noet", which is not a column/ });
  t.throws(() => insert({ rows: [{ ...washer, price: "0.125" }] }), { message: /2 after/ });
  const take = await lab.compile("chain(items, filter(id == 1), update({ stock: stock - !!n }))", { params: { n: 0 } });
  t.throws(() => take({ n: 1.5 }), { message: /`!!n`.*whole number/ });
});

const REFUSED = {
  "chain(items, remove())": /every row[^]*\$all/,
  "chain(items, when(!!on, filter(id == 1)), remove())": /every row, if no `when`/,
  "chain(items, select(id), filter(id == 1), remove())": /nothing between but filters/,
  "chain(items, filter(id == 1), update({ stok: 1 }))": /Did you mean `stock`/,
  "chain(items, filter(id == 1), update({ name: null }))": /`name` cannot be null/,
  "chain(items, filter(id == 1), update({ name: note }))": /`note` may be/,
  "chain(items, filter(id == 1), update({ stock: stock / 2 }))": /is real[^]*asInteger/,
  'chain(items, filter(id == 1), update({ size: "huge" }))': /"huge" is not one of/,
  "chain(items, filter(id == 1), update({ price: price * 1.1 }))": /round\(price \* 1.1, 2\)/,
  "chain(items, filter(id == 1), update({ stock: max(stock) }))": /other rows/,
  "chain(archive, insert(chain(items, select(id, name))))": /lacks stock, price, size/,
  "chain(archive, insert(chain(items, mutate({ extra: 1 }))))": /no column for extra/,
  "chain(items, insert(on))": /!!on/,
  "chain(orders, upsert(!!on))": /needs a key/,
  "chain(items, insert(!!on), filter(id > 1))": /Nothing but `returning`/,
  "chain(items, returning(id))": /must follow insert/,
  "chain(chain(items, insert(!!on), returning(id)), tally())": /cannot be a source/,
};

for (const [chain, message] of Object.entries(REFUSED)) {
  test(`refuses ${chain}`, (t) => t.regex(lab.errorOf(chain, { params: { on: true } }), message));
}
