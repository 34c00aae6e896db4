// Totals, computed keys, summaries, categories and samples, where the corpus does not reach.
import test from "ava";
import { createLab } from "../support/lab.js";

const COLUMNS = {
  id: "integer()",
  g: "text().nullable()",
  size: 'enumOf("small", "mid", "large")',
  x: "integer().nullable()",
  w: "real()",
};
const ROWS = [
  [1, "a", "large", null, 1],
  [2, "a", "small", 4, 0.5],
  [3, "a", "large", 4, 0],
  [4, "b", "small", null, 2.5],
  [5, "b", "mid", 9, 1],
  [6, null, "small", 1, 0],
];
const recordOf = (cells) => Object.fromEntries(Object.keys(COLUMNS).map((name, i) => [name, cells[i]]));
const lab = await createLab(test, { items: { columns: COLUMNS, rows: ROWS.map(recordOf) } });

const gives = (title, steps, rows, options) =>
  test.serial(title, (t) => lab.expectRows(t, `chain(items, ${steps})`, rows, { ordered: true, ...options }));
const column = (...values) => values.map((value) => [value]);

gives(
  "each total has its own first, mode, median and count of different values",
  `arrange(id), summarize({ all: isTotal(g), f: last(x, { $skipNull: true }), m: mode(size), mid: median(x),
    d: nDistinct(size, x), $by: g, $totals: "rollup" }), arrange(all, g)`,
  [
    ["a", false, 4, "large", 4, 2],
    ["b", false, 9, "small", 9, 1],
    [null, false, 1, "small", 1, 1],
    [null, true, 1, "small", 4, 4],
  ],
);
gives(
  "an aggregate reads the key of each row, and a result that of the total",
  `summarize({ top: max(g), label: isTotal(g) ? "all" : (g ?? "none"), mid: median(id), $by: g, $totals: "cube" }),
    arrange(label)`,
  [
    ["a", "a", "a", 2],
    [null, "b", "all", 3.5],
    ["b", "b", "b", 4.5],
    [null, null, "none", 6],
  ],
);
gives(
  "no rows still give the grand total",
  `filter(id < 0), summarize({ n: n(), s: sum(id), m: mean(id), top: max(id), $by: [g, size], $totals: "cube" })`,
  [[null, null, 0, 0, null, null]],
);
gives(
  "keys that are alike, constant or fixed by a filter are summed over one by one",
  `filter(g == "b"), summarize({ n: n(), $by: [g, { same: g, one: 1 }], $totals: "rollup" }), arrange(g, same, one)`,
  [
    ["b", "b", 1, 2],
    ["b", "b", null, 2],
    ["b", null, null, 2],
    [null, null, null, 2],
  ],
);
gives(
  "a filter after totals sees the totals of all rows",
  `summarize({ n: n(), $by: [size, w], $totals: "cube" }), filter(size == null, w == null || w > 2), arrange(w)`,
  [
    [null, 2.5, 1],
    [null, null, 6],
  ],
);
gives(
  "a join after totals leaves the grand total whole",
  `filter(id == 1), select(g), leftJoin(chain(items, summarize({ n: n(), $by: [g, size], $totals: "rollup" })), g),
    arrange(size), select(size, n)`,
  [
    ["small", 1],
    ["large", 2],
    [null, 3],
  ],
);
gives(
  "a rollup of no rows is the grand total, in which every key is summed over",
  `filter(id < 0), summarize({ n: n(), top: max(g), all: isTotal(size), $by: [size, g], $totals: "rollup" })`,
  [[null, null, 0, null, true]],
);
for (const one of ["arrange(id), head(1)", "summarize({ id: min(id) })"]) {
  gives(`a lone row has a total: ${one}`, `${one}, summarize({ n: n(), $by: id, $totals: "rollup" }), arrange(id)`, [
    [1, 1],
    [null, 1],
  ]);
}
gives("totals of no rows need no aggregate", `filter(false), summarize({ $by: [size, id], $totals: "rollup" })`, [
  [null, null],
]);
gives(
  "a rollup keeps a null key apart from its total",
  `filter(size == "small"), summarize({ n: n(), all: isTotal(size), $by: [size, g], $totals: "rollup" }),
    filter(g == null), arrange(all, n)`,
  [
    ["small", null, 1, false],
    ["small", null, 3, false],
    [null, null, 3, true],
  ],
);

test.serial("totals take the engine's own form, where it has one that gives their rows", async (t) => {
  const ownForms = async (totals) => {
    const query = await lab.query(`chain(items, summarize({ n: n(), $by: [g, size], $totals: "${totals}" }))`);
    return Object.entries(lab.databases).map(([engine, db]) => [
      engine,
      /ROLLUP|CUBE|GROUPING SETS/.test(db.showQuery(query).sql),
    ]);
  };
  for (const [engine, isOwn] of await ownForms("rollup")) t.is(isOwn, engine !== "sqlite", engine);
  for (const [engine, isOwn] of await ownForms("cube")) t.is(isOwn, !["sqlite", "mysql"].includes(engine), engine);
});

gives("totals need no aggregate", `summarize({ $by: size, $totals: "rollup" }), arrange(size)`, [
  ...column("small", "mid", "large", null),
]);

gives(
  "a computed key leaves its namesake to the entries",
  `transmute({ ...across([id], sum), x, $by: { id: id > 3 } }), select(id), distinct(), arrange(id)`,
  column(6, 15),
);
for (const holds of [true, false]) {
  gives(
    `a computed key may stand in a when that is ${holds}`,
    `when(!!holds, filter(id == max(id), { $by: { late: id > !!split } })), count()`,
    [[holds ? 2 : 6]],
    { params: { holds, split: holds ? 2 : undefined } },
  );
}
gives("groupId follows an enum's levels in a summary", `summarize({ id: groupId() * 10, $by: size }), arrange(id)`, [
  ["small", 10],
  ["mid", 20],
  ["large", 30],
]);
gives(
  "nulls are skipped within a frame",
  `arrange(id), transmute({ a: first(x, { $skipNull: true }), b: last(x, { $skipNull: true }),
    c: nth(x, 2, { $skipNull: true }), d: nth(x, -2, { $skipNull: true }), $frame: [-2, 0] })`,
  [
    [null, null, null, null],
    [4, 4, null, null],
    [4, 4, 4, 4],
    [4, 4, 4, 4],
    [4, 9, 9, 4],
    [9, 1, 1, 9],
  ],
);
gives(
  "nulls are skipped among the ties of a range",
  `mutate({ k: intDiv(id - 1, 2) }), arrange(k),
    mutate({ a: first(x, { $skipNull: true }), b: last(x, { $skipNull: true }), $range: [0, 0] }),
    filter(k < 2), distinct(a, b)`,
  [[4, 4]],
);
gives(
  "a column that a chain gave can be the key of an outer join",
  `mutate({ top: scalar(chain(items, summarize({ top: max(id) }))) }), filter(id == 1), select(top),
    leftJoin(chain(items, select(id, x)), left.top == right.id && right.x < left.top), select(top, x)`,
  [[6, 1]],
);
gives(
  "counts, modes, weighted means and covariances are windows in mutate",
  `mutate({ n: n(x), m: mode(x), mean: weightedMean(x, w), c: cov(id, w), $by: g }), filter(isIn(id, [1, 4, 6])),
    arrange(id), select(n, m, mean, c)`,
  [
    [2, 4, 4, -0.5],
    [1, 9, 9, -0.75],
    [1, 1, null, null],
  ],
);
gives(
  "mode takes one cell of a pivot",
  `transmute({ half: id <= 3 ? "a" : "b", x }), pivotWider(half, x, { $names: ["a", "b"], $fn: mode })`,
  [[4, 1]],
);

gives(
  "cut sorts its breaks and spells them",
  `arrange(id), transmute({ c: cut(w, [Infinity, 0.5, -Infinity]), d: cut(x, [1.5, 9, Infinity], { $right: false }) }),
    slice([2, 4, 5, 6])`,
  [
    ["(-Inf,0.5]", "[1.5,9)"],
    ["(0.5,Inf]", null],
    ["(0.5,Inf]", "[9,Inf)"],
    ["(-Inf,0.5]", null],
  ],
);
gives("lump puts the rest of an enum last", `count({ k: lump(size, 1, { $other: "else" }) }), arrange(k)`, [
  ["small", 3],
  ["else", 3],
]);
gives(
  "lump works within groups, and gives text",
  `mutate({ k: lump(x, !!most, { $wt: id, $other: !!other }), $by: { late: id > 4 } }), arrange(id), select(k)`,
  column(null, "4", "4", null, "rest", "1"),
  { params: { most: 1, other: "rest" } },
);
gives(
  "a key of the order is not used by a window",
  `arrange(id), mutate({ before: lag(x), $by: g, $keep: "used" }), head(1)`,
  [["a", null, null]],
  { columns: ["g", "x", "before"] },
);
gives(
  "renameWith works out a function in the build",
  `head(0), transmute({ unit_price: 1, is_new_one: 2 }), summarize(across(everything(), n)),
    renameWith(everything(), (name) => name.replace(/_(\\w)/g, (_, letter) => letter.toUpperCase())),
    renameWith(lastCol(), (name) => \`\${name[0].toUpperCase()}\${name.slice(1)}\`)`,
  [[0, 0]],
  { columns: ["unitPrice", "IsNewOne"] },
);

test.serial("draws follow the weights", async (t) => {
  const shares = async (db, query) => (await db.collect(query)).map(({ id, n }) => [id, Math.round(n / 600)]);
  const [weighted, even, once] = await Promise.all(
    [
      "sliceSample(!!size, { $replace: true, $wt: w })",
      "filter(id < 3), sliceSample(6000, { $replace: true })",
      "crossJoin(inline(!!tries, { k: integer() })), sliceSample(1, { $wt: w, $by: k })",
    ].map((steps) => {
      const params = { size: 6000, tries: Array.from({ length: 6000 }, (_, k) => ({ k })) };
      return lab.query(`chain(items, ${steps}, count(id), arrange(id))`, { params });
    }),
  );
  // Each count is right to within 300, which is over seven standard deviations.
  const byWeight = ROWS.filter((row) => row[4]).map((row) => [row[0], row[4] * 2]);
  for (const [engine, db] of Object.entries(lab.databases)) {
    t.deepEqual(await shares(db, weighted), byWeight, engine);
    t.deepEqual(await shares(db, once), byWeight, engine);
    t.deepEqual((await shares(db, even)).flat(), [1, 5, 2, 5], engine);
  }
});

gives(
  "a sample with replacement takes a share, and null for a group",
  `sliceSample({ $prop: 1, $replace: true, $wt: id, $by: g }), count(g), arrange(g)`,
  [
    ["a", 3],
    ["b", 2],
    [null, 1],
  ],
);

test.serial("the items of one list are drawn one by one", async (t) => {
  const params = { tries: Array.from({ length: 200 }, (_, k) => ({ k })) };
  const steps = "mutate({ side: [1, 2] }), unnest(side), sliceSample(1, { $by: k }), distinct(side), arrange(side)";
  await lab.expectRows(t, `chain(inline(!!tries, { k: integer() }), ${steps})`, column(1, 2), { params });
});

test.serial("a negative weight and too many draws are errors", async (t) => {
  await lab.expectFailure(t, "chain(items, sliceSample(2, { $wt: w - 1 }))", /weight of sliceSample is negative/);
  const params = { size: 1e9 };
  await lab.expectFailure(t, "chain(items, sliceSample(!!size, { $replace: true }))", /at most 1,000,000/, { params });
});

test("a mistake is named in the build", (t) => {
  const mistakes = {
    "summarize({ n: n(), $by: id + 1 })": "Write $by: { name: id + 1 }",
    "mutate({ a: k, $by: { k: id + 1 } })": "no column `k`",
    'summarize({ n: n(), $totals: "cube" })': "needs keys",
    'summarize({ a: isTotal(x), $by: g, $totals: "cube" })': "not a key",
    'summarize({ a: any(isTotal(g)), $by: g, $totals: "cube" })': "no aggregate can read it",
    'summarize({ a: groupId(), $by: g, $totals: "cube" })': "cannot be used with `$totals`",
    'summarize({ a: g, b: max(a), $by: g, $totals: "cube" })': "`$totals` makes null",
    "arrange(id), mutate({ a: mode(x), $frame: [-1, 0] })": "whole groups",
    "summarize({ a: first(x, { $skipNull: true }) })": "depends on the order",
    "mutate({ a: cut(x, 3) })": "at least two numbers",
    "mutate({ a: cut(x, [1, 2, 1]) })": "hold 1 twice",
    'mutate({ a: cut(x, [1, 2], { $labels: ["a", "b"] }) })': "so 1, and has 2",
    "mutate({ a: cut(g, [1, 2]) })": "needs a number",
    'mutate({ a: 1, $keep: "some" })': 'cannot be "some"',
    "renameWith(x, (name) => name.constructor())": "cannot be used to make a name",
    "renameWith(x, (name) => name.repeat(1e9))": "which is the limit",
    "renameWith(x, (name) => name.slice(1))": "no name",
    'crossJoin(inline(!![], { a: text() }, { $rowNumber: "a" }))': "already a column `a`",
  };
  for (const [steps, words] of Object.entries(mistakes)) {
    const message = lab.errorOf(`chain(items, ${steps})`);
    t.true(message.includes(words), message);
  }
});
