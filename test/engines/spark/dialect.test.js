// Where Spark's own SQL would give other rows than the language states, or none.
import test from "ava";
import { createLab } from "../../support/lab.js";
import { rawSql } from "./support.js";

const rowsOf = (names, rows) => rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));

const lab = await createLab(
  test,
  {
    team: {
      columns: { id: "integer().nullable()", name: "text()" },
      rows: rowsOf(
        ["id", "name"],
        [
          [1, "red"],
          [2, "blue"],
          [3, "red"],
        ],
      ),
    },
    players: {
      columns: { team: "integer()", score: "integer()" },
      rows: rowsOf(
        ["team", "score"],
        [
          [1, 5],
          [1, 7],
          [2, 9],
        ],
      ),
    },
  },
  ["spark"],
);
const { expectRows, errorOf } = lab;
const db = lab.databases.spark;
const ordered = true;

/** One row that has `x`, which the build cannot work out. */
const given = (type, steps) => `chain(inline(!![{ x }], { x: ${type} }), ${steps})`;
const expectValue = (t, type, x, expression, value) =>
  expectRows(t, given(type, `transmute({ y: ${expression} })`), [[value]], { params: { x } });

test.serial("distinct is a plain SELECT DISTINCT, and only a limit or the result has an ORDER BY", async (t) => {
  const renamed = "chain(team, select({ color: name }), distinct(), arrange(color))";
  const { sql } = db.showQuery(await expectRows(t, renamed, [["blue"], ["red"]], { ordered }));
  t.is(sql, "SELECT DISTINCT `name` AS `color`\nFROM `team`\nORDER BY `color`");

  const sortedFirst =
    "chain(team, arrange(desc(id)), innerJoin(chain(players, arrange(score), count(team)), { id: team }))";
  const joined = await expectRows(
    t,
    sortedFirst,
    [
      [2, "blue", 1],
      [1, "red", 2],
    ],
    { ordered },
  );
  t.is(db.showQuery(joined).sql.match(/ORDER BY/g).length, 1);
});

test.serial("a column does not hide the table of its name", async (t) => {
  await expectRows(t, "chain(team, semiJoin(players, { id: team }), select(id))", [[1], [2]]);
  await expectRows(t, "chain(team, filter(exists(players, left.id < right.team)), select(id))", [[1]]);
  const object = "chain(team, arrange(id), transmute({ team: { id: -id }, id: -id }))";
  await expectRows(
    t,
    object,
    [-1, -2, -3].map((id) => [{ id }, id]),
    { ordered },
  );
});

test.serial("a column with the name of a function is the column", async (t) => {
  const names = ["user", "Current_User", "session_user", "current_date", "current_time", "current_timestamp"];
  for (const name of [...names, "grouping__id"]) {
    const params = { rows: [2, 3, 1].map((value, id) => ({ id, [name]: value })) };
    const source = `inline(!!rows, { id: integer(), ${name}: integer() })`;
    await expectRows(t, `chain(${source}, arrange(${name}), select(id))`, [[2], [0], [1]], { params, ordered });
  }
  const { query } = await lab.app.load(`
    import { table, text } from "tidychain";
    import { chain } from "tidychain/macro";
    const team = table("team", { user: text() });
    export const query = chain(team);`);
  await t.throwsAsync(db.collect(query), { message: /`user` cannot be resolved/ });
});

test.serial("a condition in parentheses is no list of columns", (t) =>
  expectRows(t, "chain(team, select(id), head(9), filter(sql.boolean`false`))", []),
);

test.serial("a semi join takes a side that turns out to have no rows", (t) =>
  expectRows(t, "chain(team, semiJoin(chain(team, semiJoin(players, left.id < right.team && false)), id))", []),
);

test.serial("a summary sorts by what it does not select, also after a filter", async (t) => {
  const steps = "summarize({ total: sum(score), $by: team }), filter(total > 1), arrange(total), select(team)";
  await expectRows(t, `chain(players, ${steps})`, [[2], [1]], { ordered });
});

test.serial("a subquery can stand over a union, and in a list that becomes JSON", async (t) => {
  const stacked = "team, unionAll(team), transmute({ id, outdone: exists(players, left.id < right.team) })";
  await expectRows(t, `chain(${stacked}, distinct())`, [
    [1, true],
    [2, false],
    [3, false],
  ]);
  const better =
    'nestJoin(chain(players, arrange(score), transmute({ team, big: asBigint(score) })), left.id < right.team, { $name: "later" })';
  await expectRows(t, `chain(team, select(id), ${better})`, [
    [1, [{ team: 2, big: 9n }]],
    [2, []],
    [3, []],
  ]);
});

test.serial("counts past 32 bits mean all", async (t) => {
  const params = { many: Number.MAX_SAFE_INTEGER };
  await expectRows(t, "chain(team, arrange(id), slice(range(2, !!many)), select(id))", [[2], [3]], { params });
  const ahead = "transmute({ total: sum(id), $order: id, $frame: [0, !!many] })";
  await expectRows(t, `chain(team, ${ahead})`, [[6], [5], [3]], { params });
  await expectRows(t, "chain(team, transmute({ total: sum(id), $order: id, $frame: [0, 2147483647] }))", [
    [6],
    [5],
    [3],
  ]);
});

test.serial("a list of values becomes a filter that the reader of the files gets", async (t) => {
  const chain = "chain(team, filter(isIn(id, !!ids)), select(id))";
  const ids = Array.from({ length: 5000 }, (_, i) => i + 3);
  await expectRows(t, chain, [[3]], { params: { ids } });
  t.regex(await db.explain(await lab.query(chain, { params: { ids: [1, 7] } })), /PushedFilters: \[In\(id/);
  const nulls = given("integer().nullable()", "transmute({ y: isIn(x, !!ids), z: !isIn(x, !!ids) })");
  for (const some of [ids, [1]]) await expectRows(t, nulls, [[null, null]], { params: { x: null, ids: some } });
  const prices = ids.map((id) => `${id}.125`);
  await expectRows(t, given("decimal(5, 2)", "transmute({ y: isIn(x, !!prices) })"), [[false]], {
    params: { x: "3.13", prices },
  });
  const reals = Array.from({ length: 20 }, (_, i) => i);
  await expectRows(t, given("real()", "transmute({ y: isIn(-x, !!reals) })"), [[true]], { params: { x: 0, reals } });
});

test.serial("numbers keep their digits", async (t) => {
  await expectValue(t, "real()", 1e300, "floor(x)", 1e300);
  await expectValue(t, "real()", 2 ** 29, "ceil(log2(x))", 29);
  await expectValue(t, "real()", 0.1234567890123455, "asText(x)", "0.123456789012345");
  await lab.expectFailure(t, given("real()", "transmute({ y: asBigint(x) })"), /overflow/i, { params: { x: 2 ** 63 } });
  const fine = "0.000000000000000000000000000001";
  await expectValue(t, "decimal(31, 30)", fine, "x > 0 ? x : asDecimal(12345678, 0)", fine);
  await expectValue(t, "decimal(30, 0)", "9999999999999999999", "intDiv(x, 1)", "9999999999999999999");
  await expectRows(t, given("decimal(4, 2)", "transmute({ y: x + -!!d })"), [["3.5"]], {
    params: { x: "1.00", d: "-2.5" },
  });
});

test.serial("a decimal of unknown scale is rounded to the digits that are asked for, or not at all", async (t) => {
  const chain = given("decimal(1, 0)", "transmute({ y: round(x * !!d, !!digits) })");
  const params = { x: "1", d: "0.1234567890123456789012", digits: 18 };
  await expectRows(t, chain, [["0.123456789012345679"]], { params });
  await expectRows(t, chain, [["0.5"]], { params: { ...params, d: "0.5", digits: 20 } });
  await lab.expectFailure(t, chain, /keeps 18 digits/, { params: { ...params, digits: 20 } });
});

test.serial("a lookbehind steps over whole characters, and has a set length", async (t) => {
  await expectValue(t, "text()", "🐧a", "/(?<=🐧)a/.test(x)", true);
  await expectValue(t, "text()", "🐧a", "/(?<=^.)a/.test(x)", true);
  await expectValue(t, "text()", "a🐧b", "/\\B/.test(x)", false);
  t.regex(errorOf("chain(team, filter(/(?<=r.*)d/.test(name)))"), /Spark cannot run a lookbehind of no set length/);
});

test.serial("a group of a turn that failed is forgotten", (t) =>
  expectValue(t, "text()", "b", "x.match(/((b)c)*b/)[2]", null),
);

test.serial("a code that follows itself in a format is no name", (t) =>
  expectValue(t, "date()", "2024-03-09", 'formatDate(x, "%m%m%d%d")', "03030909"),
);

test.serial("stored objects are read by the names of their fields, and anything as JSON", async (t) => {
  const cells = `NAMED_STRUCT('extra', 0, 'b', 2, 'a', FLOAT(0.1)) AS pair, PARSE_JSON('"text"') AS variant, MAP('k', ARRAY(1, NULL)) AS map`;
  await rawSql(db, `CREATE TABLE stored USING PARQUET AS SELECT ${cells}`);
  const { query } = await lab.app.load(`
    import { integer, json, real, struct, table } from "tidychain";
    import { chain } from "tidychain/macro";
    const stored = table("stored", { pair: struct({ a: real(), b: integer() }), variant: json(), map: json() });
    export const query = chain(stored, mutate({ first: asInteger(map.k[0]) }));`);
  t.deepEqual(await db.collect(query), [{ pair: { a: 0.1, b: 2 }, variant: "text", map: { k: [1, null] }, first: 1 }]);
});

test.serial("a recursion with $distinct takes many rounds of many rows", async (t) => {
  const start = "expandGrid({ n: seq(0, 149) })";
  const round = "transmute({ n: (n + 150) % 4500 })";
  await expectRows(t, `chain(${start}, recurse(${round}, { $distinct: true }), summarize({ rows: n() }))`, [[4500]]);
});

test.serial("rows that are read twice are drawn once", async (t) => {
  const draw = "sql.text`reflect('java.lang.Math', 'random')`";
  const setup = `const drawn = chain(team, transmute({ id, draw: ${draw} }));`;
  await expectRows(t, "chain(drawn, complete(id, draw), summarize({ n: n() }))", [[9]], { setup });
});

test.serial("the other side of a semi or an anti join is among the tables to refresh", async (t) => {
  for (const verb of ["semiJoin", "antiJoin"]) {
    const { chain } = await lab.query(`chain(team, ${verb}(players, { id: team }))`);
    t.deepEqual(chain.sql.spark.reads.toSorted(), ["`players`", "`team`"]);
  }
});
