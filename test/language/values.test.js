// Values that come at run time.
import test from "ava";
import { createLab } from "../support/lab.js";

const KEY = "123e4567-e89b-12d3-a456-426614174000";
const TASKS = [
  { id: 1, owner: "ann", level: "high", hours: 2.5, done: true },
  { id: 2, owner: "bo", level: "low", hours: null, done: false },
  { id: 3, owner: null, level: "mid", hours: 1, done: false },
  { id: 4, owner: "ann", level: "low", hours: 8, done: true },
];
const lab = await createLab(test, {
  tasks: {
    columns: {
      id: "integer().primaryKey()",
      owner: "text().nullable()",
      level: 'enumOf("low", "mid", "high")',
      hours: "real().nullable()",
      done: "boolean()",
    },
    rows: TASKS,
  },
});
const ids = (...all) => all.map((id) => [id]);
const expectIds = (t, steps, expected, params, options) =>
  lab.expectRows(t, `chain(tasks, ${steps}, select(id))`, ids(...expected), { params, ...options });

test.serial("a value takes its type from what is beside it or around it", async (t) => {
  await expectIds(t, "filter(id > !!a + !!b)", [3, 4], { a: 1, b: 1.5 });
  await expectIds(t, "filter(owner == !!a + !!b)", [1, 4], { a: "a", b: "nn" });
  await expectIds(t, "filter(!!all || done == !!done)", [2, 3], { all: false, done: false });
  await expectIds(t, "filter(id == (done ? !!a : !!b))", [1, 2], { a: 1, b: 2 });
  await expectIds(t, "filter(!!!flag, (hours ?? !!fallback) > 2)", [1, 2, 4], { flag: false, fallback: 2.5 });
});

test.serial("a fraction beside an integer column is not rounded", async (t) => {
  await expectIds(t, "filter(id == !!x)", [], { x: 2.4 });
  await expectIds(t, "filter(id != !!x)", [1, 2, 3, 4], { x: 2.4 });
  await expectIds(t, "filter(isIn(id, !!xs))", [3], { xs: [1.5, 3] });
  await expectIds(t, "filter(between(id, !!low, !!high))", [2, 3, 4], { low: 1.5, high: Infinity });
});

test.serial("an enum sorts and compares in its declared order", async (t) => {
  await expectIds(t, "arrange(desc(level), id)", [1, 3, 2, 4], {}, { ordered: true });
  await expectIds(t, "filter(level >= !!least)", [1, 3], { least: "mid" });
  await expectIds(t, 'filter(isIn(level, !!some) || level == "mid")', [1, 3], { some: ["high"] });
  await lab.expectRows(t, "chain(tasks, summarize({ a: min(level), b: max(level) }))", [["low", "high"]]);
  await lab.expectRows(t, "chain(tasks, arrange(level), distinct(level))", [["low"], ["mid"], ["high"]], {
    ordered: true,
  });
});

test.serial("null is allowed where it is asked for", async (t) => {
  await expectIds(t, "filter(owner == nullable(!!who))", [], { who: null });
  await expectIds(t, "filter((nullable(!!who) ?? owner) == owner)", [1, 2, 4], { who: null });
  await expectIds(t, "filter(isSame(hours, !!h))", [2], { h: null });
});

test("a bad value throws, and names its expression", async (t) => {
  const chain =
    "chain(tasks, filter(id > !!o.id, owner != !!o.owner, level != !!o.level, isIn(hours, !!o.hours)), arrange(direction(oneOf(!!o.by, [id, hours]), !!o.way)), head(!!o.n))";
  const make = await lab.compile(chain, { params: { o: {} } });
  const good = { id: 1, owner: "x", level: "low", hours: [], by: "id", way: "asc", n: 1 };
  const bad = {
    id: [null, undefined, NaN, "1"],
    owner: [1, "\ud800"],
    level: ["urgent"],
    hours: [1, [null], ["1"]],
    by: ["owner", "constructor"],
    way: ["up"],
    n: [-1, 1.5],
  };
  t.notThrows(() => make({ o: good }));
  for (const [key, values] of Object.entries(bad)) {
    for (const value of values) {
      t.throws(() => make({ o: { ...good, [key]: value } }), {
        code: "BAD_VALUE",
        message: new RegExp(`\`!!o.${key}\` at module\\d+.ts:4:`),
      });
    }
  }
});

test.serial("a value is evaluated once, when the chain is, and later changes do not reach it", async (t) => {
  const seen = [];
  const list = [1, 2];
  const setup = "const twice = define((x) => id >= x && id <= x + 5);";
  const query = await lab.query("chain(tasks, filter(isIn(id, !!see(list)), twice(!!see(0))), select(id))", {
    setup,
    params: { list, see: (x) => (seen.push(x), x) },
  });
  list.push(3);
  t.deepEqual(seen, [list, 0]);
  for (const db of Object.values(lab.databases)) t.deepEqual((await db.pull(query, "id")).sort(), [1, 2]);
});

test.serial("the values of a when are evaluated only if it holds", async (t) => {
  const steps = "when(!!user, filter(owner == !!user.name), when(!!user.boss, filter(hours > !!user.boss.hours)))";
  await expectIds(t, steps, [1, 2, 3, 4], { user: undefined });
  await expectIds(t, steps, [1, 4], { user: { name: "ann" } });
  await expectIds(t, steps, [4], { user: { name: "ann", boss: { hours: 3 } } });
});

test.serial("a when holds semi joins, windows, orders and limits", async (t) => {
  const busy = "chain(tasks, filter(hours > !!o.hours), count(owner), filter(n > 0))";
  for (const [steps, off, on] of [
    [`when(!!o, semiJoin(${busy}, owner)), arrange(id)`, [1, 2, 3, 4], [1, 4]],
    ["when(!!o, filter(hours > mean(hours) - !!o.hours)), arrange(id)", [1, 2, 3, 4], [1, 4]],
    ["arrange(id), when(!!o, arrange(desc(id * !!o.hours)), head(!!o.rows)), filter(id != 3)", [1, 2, 4], [4]],
  ]) {
    await expectIds(t, steps, off, { o: null }, { ordered: true });
    await expectIds(t, steps, on, { o: { hours: 2, rows: 2 } }, { ordered: true });
  }
});

test.serial("an absent filter leaves no trace in the SQL", async (t) => {
  const [plain, optional] = [
    await lab.query("chain(tasks)"),
    await lab.query("chain(tasks, when(!!x, filter(id == !!x), arrange(id), head(1)))", { params: { x: 0 } }),
  ];
  for (const db of Object.values(lab.databases)) t.deepEqual(db.showQuery(optional), db.showQuery(plain));
});

test.serial("a constant that is chosen at run time is not a column's position", async (t) => {
  await expectIds(
    t,
    "mutate({ k: oneOf(!!by, { none: 2, id }) }), arrange(k, desc(id))",
    [4, 3, 2, 1],
    { by: "none" },
    { ordered: true },
  );
  await lab.expectRows(t, "chain(tasks, count({ k: oneOf(!!by, { none: 2, id }) }))", [[2, 4]], {
    params: { by: "none" },
  });
  await lab.expectRows(t, "chain(tasks, summarize({ k: oneOf(!!by, { none: 2, rows: n() }) }))", [[2]], {
    params: { by: "none" },
  });
});

test.serial("slices, frames and offsets take values", async (t) => {
  await expectIds(t, "arrange(id), slice(range(!!from, !!to))", [2, 3], { from: 2, to: 3 });
  await expectIds(t, "sliceMax(oneOf(!!by, [hours, id]), !!n)", [4, 1], { by: "hours", n: 2 }, { ordered: true });
  await expectIds(t, "arrange(id), sliceTail({ $prop: !!share })", [3, 4], { share: 0.6 });
  await expectIds(t, "arrange(id), filter(lag(id, !!n) == 1 || ntile(id, !!n) == 1)", [1, 2, 3], { n: 2 });
});

test.serial("inline rows hold every type", async (t) => {
  const row = {
    t: 'a"b\\ \n🐧',
    u: KEY,
    i: -(2 ** 53 - 1),
    big: -(2n ** 63n),
    r: 0.1 + 0.2,
    d: "-12.30",
    b: false,
    on: "1969-12-31",
    at: new Date(-1),
    e: "y",
    j: { a: [1, null, "x"] },
    bytes: new Uint8Array([0, 255]),
  };
  const types = {
    t: "text()",
    u: "uuid()",
    i: "integer()",
    big: "bigint()",
    r: "real()",
    d: "decimal(6, 2)",
    b: "boolean()",
    on: "date()",
    at: "timestamp()",
    e: 'enumOf("x", "y")',
    j: "json()",
    bytes: "bytes()",
  };
  const columns = Object.entries(types).map(([name, type]) => `${name}: ${type}.nullable()`);
  const values = Object.values(row);
  await lab.expectRows(t, `chain(inline(!!rows, { ${columns.join(", ")} }))`, [values, values.map(() => null)], {
    params: { rows: [row, {}] },
  });
});

test.serial("a list or inline of 100,000 values runs", async (t) => {
  const many = Array.from({ length: 100_000 }, (_, i) => i + 3);
  await expectIds(t, "filter(isIn(id, !!many))", [3, 4], { many });
  await expectIds(t, "innerJoin(inline(!!rows, { id: integer() }), id)", [3, 4], { rows: many.map((id) => ({ id })) });
});

test.serial("raw SQL takes columns and values in its holes", async (t) => {
  await expectIds(t, "filter(sql.boolean`${id} * ${!!factor} > ${!!edge} or ${owner} = ${!!who}`, id < 4)", [2, 3], {
    factor: 1.5,
    edge: 4,
    who: "bo",
  });
  await lab.expectRows(t, "chain(tasks, summarize({ people: sql.integer`count(distinct ${owner})` + 1, $by: done }))", [
    [true, 2],
    [false, 2],
  ]);
  await lab.expectRows(
    t,
    "chain(tasks, mutate({ rank: sql.integer`row_number() over (order by ${id})` }), filter(id == 3), select(rank))",
    [[3]],
  );
  const source =
    "sqlTable(`select id as task, owner from tasks where id > ${!!after}; `, { task: integer(), owner: text().nullable() })";
  await lab.expectRows(t, `chain(${source}, filter(owner != null))`, [[4, "ann"]], { params: { after: 2 } });
});
