import test from "ava";
import { createLab } from "../support/lab.js";

const rowsOf = (names, rows) => rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
const lab = await createLab(test, {
  parts: {
    columns: {
      id: "integer().primaryKey()",
      parent: "integer().nullable()",
      name: "text()",
      cost: "decimal(6, 2).nullable()",
      share: "real()",
    },
    rows: rowsOf(
      ["id", "parent", "name", "cost", "share"],
      [
        [1, null, "car", "9999.99", 1],
        [2, 1, "Wheel", "9999.99", 0.5],
        [3, 2, "bolt with a long name", null, 0.25],
        [4, 1, "door", "0.01", 0.5],
      ],
    ),
  },
  edges: {
    columns: { a: "integer()", b: "integer()" },
    rows: rowsOf(
      ["a", "b"],
      [
        [1, 2],
        [2, 1],
        [1, 3],
        [3, 1],
        [1, 2],
      ],
    ),
  },
});

const options = { without: ["clickhouse"] };
const expectRows = (t, chain, rows, more) => lab.expectRows(t, chain, rows, { ...options, ...more });
const ROOT = "parts, filter(parent == null)";

test("text, decimals and numbers have room to grow, and may become null", async (t) => {
  const first = 'transmute({ id, path: "", total: cost, weight: 1, big: 1 })';
  const steps = `select({ parent: id }, path, total, weight, big), innerJoin(parts, parent),
    transmute({ big: big * 1000000, id, path: \`\${path}/\${name}\`, total: total + cost, weight: weight * share })`;
  const rows = [
    [1, "", "9999.99", 1, 1],
    [2, "/Wheel", "19999.98", 0.5, 1e6],
    [3, "/Wheel/bolt with a long name", null, 0.125, 1e12],
    [4, "/door", "10000.00", 0.5, 1e6],
  ];
  await expectRows(t, `chain(${ROOT}, ${first}, recurse(${steps}), arrange(path))`, rows, { ordered: true });
});

test("a column that turns null in a later round is tested as nullable", async (t) => {
  const steps = "filter(up != null), select({ id: up }), innerJoin(parts, id), transmute({ id, up: parent })";
  await expectRows(t, `chain(parts, filter(id == 3), transmute({ id, up: 2 }), recurse(${steps}))`, [
    [3, 2],
    [2, 1],
    [1, null],
  ]);
});

test("a count goes past 1,000 rounds only if it may", async (t) => {
  const count = (more) =>
    `chain(${ROOT}, transmute({ k: 0 }), recurse(filter(k < !!last), mutate({ k: k + 1 })${more}), count())`;
  await expectRows(t, count(""), [[1001]], { params: { last: 1000 } });
  await expectRows(t, count(", { $maxDepth: 2000 }"), [[1501]], { params: { last: 1500 } });
  // On Spark each such round is several jobs.
  if (!lab.databases.spark) await expectRows(t, count(", { $distinct: true }"), [[1501]], { params: { last: 1500 } });
  const query = await lab.query(count(""), { ...options, params: { last: 1001 } });
  for (const db of Object.values(lab.databasesFor(options))) {
    await t.throwsAsync(db.collect(query), { message: /\$maxDepth of 1000/ });
  }
});

test("a later filter does not cut the rounds short, and $distinct covers the first rows", async (t) => {
  const steps = "select({ a: b }), innerJoin(edges, a), select(b), { $distinct: true }";
  await expectRows(t, `chain(edges, filter(a == 1, b == 2), select(b), recurse(${steps}))`, [[1], [2], [3]]);
  await expectRows(t, `chain(edges, filter(a == 1, b == 2), select(b), recurse(${steps}), filter(b == 3))`, [[3]]);
});

test("a round can join a summary, test for matches, and stand within another chain", async (t) => {
  const children = "chain(parts, summarize({ first: min(id), $by: parent }))";
  const steps = `select({ parent: id }), innerJoin(${children}, parent), select({ id: first }), antiJoin(chain(parts, filter(cost == null)), id)`;
  const line = `chain(${ROOT}, select(id), recurse(${steps}))`;
  await expectRows(t, line, [[1], [2]]);
  await expectRows(t, `chain(parts, antiJoin(${line}, id), select(id))`, [[3], [4]]);
  await expectRows(t, `chain(parts, transmute({ id, is: exists(${line}, id) }))`, [
    [1, true],
    [2, true],
    [3, false],
    [4, false],
  ]);
});

test("a long expression stays in its round", async (t) => {
  const doubling = Array(8).fill("mutate({ k: k + k })").join(", ");
  await expectRows(t, `chain(${ROOT}, transmute({ k: 1 }), recurse(filter(k < 1000), ${doubling}))`, [
    [1],
    [256],
    [65536],
  ]);
});

test("on SQLite a cycle that branches ends at the limit", async (t) => {
  if (!lab.databases.sqlite) return t.pass();
  const chain = "chain(edges, select(b), recurse(select({ a: b }), innerJoin(edges, a), select(b)), count())";
  await t.throwsAsync(lab.databases.sqlite.collect(await lab.query(chain, options)), { message: /maxDepth/ });
});

test("steps that a round cannot take are build errors", (t) => {
  const errorOf = (steps) => lab.errorOf(`chain(parts, select(id, cost), recurse(${steps}))`);
  for (const steps of [
    "mutate({ id: max(id) })",
    "distinct()",
    "head(1)",
    "leftJoin(chain(parts, select(id)), id)",
    "union(chain(parts, select(id, cost)))",
  ]) {
    t.regex(errorOf(steps), /`recurse` takes only/, steps);
  }
  t.regex(errorOf("mutate({ more: 1 })"), /these add more/);
  t.regex(errorOf('mutate({ id: "a" })'), /`id` is integer in the first rows and text after a round/);
  t.regex(errorOf("mutate({ cost: cost * cost })"), /`cost` grows with every round/);
  t.regex(errorOf("filter(id < 0), { $maxDepth: -1 }"), /whole number from 0/);
  t.regex(errorOf("filter(idd < 0)"), /no column `idd`/);
});

test("a decimal of unknown scale keeps its digits, or is an overflow", async (t) => {
  const chain = `chain(parts, filter(id == 4), transmute({ id, total: cost * !!rate }),
    recurse(filter(id < 5), mutate({ id: id + 1 })), distinct(total))`;
  await expectRows(t, chain, [["0.015"]], { params: { rate: "1.5" } });
  const query = await lab.query(chain, { ...options, params: { rate: "0.1234567890123456789" } });
  for (const engine of ["duckdb", "spark"].filter((each) => each in lab.databases)) {
    await t.throwsAsync(lab.databases[engine].collect(query), { code: "OVERFLOW" }, engine);
  }
});
