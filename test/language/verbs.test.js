// Corners of the verbs that the corpus does not reach.
import test from "ava";
import { createLab } from "../support/lab.js";

const lab = await createLab(test, {
  marks: {
    columns: { id: "integer()", team: "text().nullable()", size: 'enumOf("s", "m", "l")', x: "integer().nullable()" },
    rows: [
      [1, "a", "s", 10],
      [2, "a", "l", null],
      [3, "a", "s", 30],
      [4, "b", "l", 30],
      [5, null, "s", 5],
      [6, null, "s", null],
    ].map(([id, team, size, x]) => ({ id, team, size, x })),
  },
  step1: {
    columns: { team: "text().nullable()", cap: "integer()" },
    rows: [
      { team: "b", cap: 20 },
      { team: "c", cap: 100 },
      { team: null, cap: 7 },
    ],
  },
});

function rowsOf(title, steps, rows, options = { ordered: true }) {
  test.serial(title, async (t) => {
    await lab.expectRows(t, `chain(marks, ${steps})`, rows, options);
  });
}
const column = (...values) => values.map((value) => [value]);

rowsOf(
  "an earlier result is one value to a later aggregate",
  "summarize({ x: sum(x), total: sum(x), spread: sd(x) })",
  [[75, 75, null]],
);
rowsOf(
  "an earlier result meets each row within an aggregate",
  "summarize({ m: mean(x), ss: sum((x - m) ** 2), $by: team }), arrange(team)",
  [
    ["a", 20, 200],
    ["b", 30, 0],
    [null, 5, 0],
  ],
);
rowsOf(
  "one across sees the values from before it",
  "filter(id == 3), transmute({ ...across([id, x], (v) => v + id) })",
  [[6, 33]],
);
rowsOf(
  "across leaves the groups alone",
  "groupBy(id), summarize({ ...across(where(isNumeric), max) }), filter(id == 1)",
  [[1, 10]],
);
rowsOf(
  "a summary stays one row when its aggregates go",
  "summarize({ n: n() }), filter(n > 1), transmute({ one: 1 })",
  [[1]],
);
rowsOf("a summary of a summary", "summarize({ top: max(x) }), tally()", [[1]]);
rowsOf("an overwritten group regroups", 'groupBy(team), mutate({ team: team ?? "a" }), tally(), arrange(team)', [
  ["a", 5],
  ["b", 1],
]);
rowsOf("a computed key can be computed with", "count({ odd: id % 2 == 1 && id > 1 }), filter(odd && n > 0)", [
  [true, 2],
]);
rowsOf(
  "count takes another name if a key has n",
  "rename({ n: size }), count(n), arrange(n)",
  [
    ["s", 4],
    ["l", 2],
  ],
  { ordered: true, columns: ["n", "nn"] },
);
rowsOf("$order orders a summary's aggregates", "summarize({ a: first(id), $order: [desc(x), desc(id)] })", [[4]]);
rowsOf("a pivot's names may spell numbers", 'select(x, id), pivotWider(x, id, { $names: ["10", 30] })', [[1, 4]]);
rowsOf(
  "a rounded number counts as whole",
  'filter(id == 3), transmute({ a: "abcd".slice(floor(id / 2) + 1), b: floor(id / 2) + 0.5 })',
  [["cd", 1.5]],
);
rowsOf(
  "a filter that is always null leaves a left join no match",
  "filter(id == 4), leftJoin(chain(step1, filter(asBoolean(null))), team), select(id, cap)",
  [[4, null]],
);
rowsOf("nDistinct counts combinations", "summarize({ n: nDistinct(team, size) })", [[3]]);
rowsOf("nth counts from the end", "arrange(x, id), summarize({ a: nth(id, -1), b: nth(x, -3), c: nth(id, -7) })", [
  [6, 30, null],
]);
rowsOf(
  "a lone value has no percent rank",
  "filter(id >= 3), transmute({ p: percentRank(x), $by: size }), arrange(p)",
  [
    ["s", 0],
    ["s", 1],
    ["s", null],
    ["l", null],
  ],
  {},
);
rowsOf(
  "a frame moves a median and a distinct count",
  "arrange(id), transmute({ m: median(x), d: nDistinct(x), $frame: [-2, 0] })",
  [
    [10, 1],
    [10, 1],
    [20, 2],
    [30, 1],
    [30, 2],
    [17.5, 2],
  ],
);
rowsOf(
  "a frame moves a standard deviation",
  "arrange(id), transmute({ s: sd(id * id), $frame: [0, 1] }), head(2, { $offset: 4 })",
  column(11 / Math.SQRT2, null),
);
rowsOf(
  "an empty frame gives nothing",
  "arrange(id), transmute({ s: sum(id), m: max(id), f: first(id), $frame: [-2, -1] }), head(3)",
  [
    [0, null, null],
    [1, 1, 1],
    [3, 2, 1],
  ],
);
rowsOf(
  "strFlatten is a window too",
  'arrange(desc(id)), filter(team == "a"), transmute({ all: strFlatten(x, "+") })',
  column("30+10", "30+10", "30+10"),
);
rowsOf(
  "a constant passes through a window",
  'arrange(id), mutate({ k: "x" }), transmute({ a: lag(k), b: first(k) }), head(2)',
  [
    [null, "x"],
    ["x", "x"],
  ],
);
rowsOf("negative positions drop rows", "arrange(id), slice([-1, -3]), select(id)", column(2, 4, 5, 6));
rowsOf("a sample has its size in each group", "sliceSample(2, { $by: size }), count(size), arrange(size)", [
  ["s", 2],
  ["l", 2],
]);
rowsOf(
  "a sample is drawn once, however often it is read",
  "sliceSample(3), complete(id, size), filter(x != null || team != null || id == 6), distinct(id), tally()",
  [[3]],
);
rowsOf(
  "fill goes both ways",
  'arrange(id), fill(team, x, { $direction: "updown" }), select(team, x), head(5, { $offset: 1 })',
  [
    ["a", 30],
    ["a", 30],
    ["b", 30],
    ["b", 5],
    ["b", 5],
  ],
);
rowsOf(
  "expand has every level of an enum, in each group",
  "filter(id >= 4), groupBy(team), expand(size), arrange(team, size)",
  ["b", null].flatMap((team) => ["s", "m", "l"].map((size) => [team, size])),
);
rowsOf(
  "complete matches null with null",
  "count(team, { big: id > 3 }), complete(team, big, { $fill: { n: 0 } }), arrange(team, big), select(n)",
  column(3, 0, 0, 1, 0, 2),
);
rowsOf(
  "a cell with no row is the fill, and one with null is null",
  'select(team, size, x), pivotWider(size, x, { $names: ["s", "l"], $fill: 0 }), arrange(team)',
  [
    ["a", 30, null],
    ["b", 0, 30],
    [null, 5, 0],
  ],
);
rowsOf(
  "a pivot's function may need an order",
  'arrange(desc(id)), select(team, size, id), pivotWider(size, id, { $names: ["s"], $fn: first }), arrange(team)',
  [
    ["a", 3],
    ["b", null],
    [null, 6],
  ],
);
rowsOf("a pivot of no rows has none", 'filter(id < 0), select(size, x), pivotWider(size, x, { $names: ["s"] })', []);
rowsOf(
  "recode keeps null, and factor drops the rest",
  "transmute({ a: recode(team, { a: 1 }, 0), b: factor(x, [30, 5]) }), distinct(), arrange(b, a)",
  [
    [0, "30"],
    [1, "30"],
    [null, "5"],
    [1, null],
    [null, null],
  ],
);
rowsOf(
  "recode keeps the order of an enum's levels",
  'transmute({ size: recode(size, { l: "High", m: "Medium", s: "Low" }) }), distinct(), arrange(size)',
  [["Low"], ["High"]],
);
rowsOf(
  "levels that recode leaves, merges or gives to otherwise keep their places",
  'transmute({ a: recode(size, { s: "tiny" }), b: recode(size, { l: "big" }, "rest") }), distinct(), arrange(desc(b)), filter(a <= "l")',
  [
    ["l", "big"],
    ["tiny", "rest"],
  ],
);
rowsOf(
  "a recoded enum still serves as text",
  'filter(id == 1), mutate({ a: recode(size, { s: "tiny" }) }), transmute({ b: a.toUpperCase() + a, c: a == team, d: a.length })',
  [["TINYtiny", false, 4]],
);
rowsOf(
  "a full join takes any condition",
  "filter(id >= 4), fullJoin(step1, left.x > right.cap), select(id, cap), arrange(id, cap)",
  [
    [4, 7],
    [4, 20],
    [5, null],
    [6, null],
    [null, 100],
  ],
);
rowsOf(
  "a full join matches nulls on request",
  "filter(id >= 4), fullJoin(step1, team, { $nullsMatch: true }), select(id, team, cap), arrange(id)",
  [
    [4, "b", 20],
    [5, null, 7],
    [6, null, 7],
    [null, "c", 100],
  ],
);
rowsOf(
  "a right join nulls what the left computed",
  "mutate({ k: x ?? 0 }), filter(id > 1), rightJoin(step1, team), select(cap, k), arrange(cap)",
  [
    [7, null],
    [20, 30],
    [100, null],
  ],
);
rowsOf("a table may have the name of a CTE", "arrange(id), head(4), innerJoin(step1, team), select(id, cap)", [
  [4, 20],
]);
rowsOf(
  "bindRows takes several inputs",
  'select(id), filter(id == 1), bindRows(chain(step1, filter(cap == 7)), chain(step1, transmute({ id: cap / 8 })), { $id: "from" }), arrange(id), head(3)',
  [
    [3, 0.875, null, null],
    [1, 1, null, null],
    [3, 2.5, null, null],
  ],
);

const LONG = "é".repeat(70);
rowsOf(
  "names stay apart, however alike",
  `arrange(id), head(1), transmute({ "${LONG}1": 1, "${LONG}2": 2, ["__proto__"]: 3, "": 4, "a'?$1\`\\\\": 5, ID: 6, id }), filter(id > 0)`,
  [[1, 2, 3, 4, 5, 6, 1]],
  {
    columns: [`${LONG}1`, `${LONG}2`, "__proto__", "", "a'?$1`\\", "ID", "id"],
  },
);

test.serial("bindCols refuses inputs of different lengths", async (t) => {
  await lab.expectFailure(
    t,
    "chain(marks, arrange(id), bindCols(chain(step1, arrange(cap))))",
    /different numbers of rows/,
  );
});

rowsOf(
  "a window over a summary keeps its order",
  "summarize({ n: nDistinct(team), $by: id }), arrange(desc(id)), mutate({ m: mean(-1.5) }), select(id, n, m)",
  [6, 5, 4, 3, 2, 1].map((id) => [id, Number(id < 5), -1.5]),
);

test("distinct keeps an order that is chosen at run time", async (t) => {
  const rows = [
    { day: 1, shop: "b" },
    { day: 2, shop: "c" },
    { day: 3, shop: "a" },
    { day: 4, shop: "b" },
  ];
  const source = "inline(!!rows, { day: integer(), shop: text() })";
  const cases = [
    ["arrange(direction(day, !!way), shop)", "asc", "bca"],
    ["arrange(direction(day, !!way), shop)", "desc", "bac"],
    ["arrange(direction(shop, !!way), direction(day, !!way))", "desc", "cba"],
    ["arrange(oneOf(!!way, [shop, day]))", "day", "bca"],
    ["arrange(oneOf(!!way, [shop, day]))", "shop", "abc"],
    ["arrange(shop), when(!!way, arrange(desc(day)))", true, "bac"],
    ["arrange(shop), when(!!way, arrange(desc(day)))", false, "abc"],
  ];
  for (const [sorting, way, shops] of cases) {
    const chain = `chain(${source}, ${sorting}, distinct(shop), mutate({ place: rowNumber() }))`;
    const expected = [...shops].map((shop, i) => [shop, i + 1]);
    await lab.expectRows(t, chain, expected, { params: { rows, way }, ordered: true });
  }
});
