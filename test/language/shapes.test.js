// Sequences, ranges, rolling and checked joins, and the verbs that change a table's shape.
import test from "ava";
import { ENGINES } from "../support/engines.js";
import { createLab } from "../support/lab.js";

const at = (time) => new Date(`2024-03-01T${time}Z`);
const rowsOf = (names, rows) =>
  rows.map((row) => Object.fromEntries(row.map((cell, i) => [names.split(" ")[i], cell])));

const lab = await createLab(test, {
  visits: {
    columns: {
      id: "integer().primaryKey()",
      shop: "text()",
      day: "date().nullable()",
      at: "timestamp().nullable()",
      n: "integer().nullable()",
      price: "decimal(6, 2)",
    },
    rows: rowsOf("id shop day at n price", [
      [1, "a", "2024-01-31", at("09:00"), 1, "0.10"],
      [2, "a", "2024-02-02", at("09:30"), 3, "0.30"],
      [3, "a", "2024-02-02", at("10:00:00.001"), 3, "0.51"],
      [4, "b", "2024-02-09", at("12:00"), 6, "2.00"],
      [5, "b", null, null, null, "2.20"],
      [6, "b", null, null, null, "9.00"],
    ]),
  },
  rates: {
    columns: { shop: "text().primaryKey()", n: "integer().primaryKey()", rate: "integer()" },
    rows: rowsOf("shop n rate", [
      ["a", 1, 10],
      ["a", 3, 30],
      ["a", 5, 50],
      ["b", 7, 70],
    ]),
  },
  shifts: {
    columns: { shop: "text()", starts: "timestamp().nullable()", grade: "integer()", who: "text()" },
    options: '{ uniqueIndexes: [["shop", "starts"]], indexes: [["shop", "grade"]] }',
    rows: rowsOf("shop starts grade who", [
      ["a", at("08:00"), 1, "Ann"],
      ["a", at("09:30"), 1, "Bo"],
      ["a", null, 5, "Cy"],
      ["b", at("11:00"), 7, "Di"],
    ]),
  },
});

const column = (values) => values.map((value) => [value]);
const expectColumn = (t, steps, values, options) =>
  lab.expectRows(t, `chain(visits, ${steps})`, column(values), { ordered: true, ...options });

function expectErrors(t, errors) {
  for (const [steps, message] of Object.entries(errors)) t.regex(lab.errorOf(`chain(visits, ${steps})`), message);
}

test.serial("seq takes its ends and its step from JavaScript, from columns and from subqueries", async (t) => {
  const params = { last: 7, step: 3, first: "2024-01-30", end: at("10:00") };
  const lists = {
    "seq(1, !!last, !!step)": [1, 4, 7],
    "seq(-2, -2)": [-2],
    "seq(2, 1)": [],
    "seq(0, 3, n + 1)": [0, 2],
    "seq(n, null)": null,
    "seq(9007199254740993n, 9007199254740994n)": [9007199254740993n, 9007199254740994n],
    "seq(!!first, day)": ["2024-01-30", "2024-01-31"],
    'seq("2024-02-29", "2028-02-28", years(!!step))': ["2024-02-29", "2027-02-28"],
    "seq(at, !!end, minutes(30))": [at("09:00"), at("09:30"), at("10:00")],
    'seq("2024-03-01", "2024-03-01", hours(1))': [at("00:00")],
    "seq(scalar(chain(rates, summarize({ least: min(n) }))), 2)": [1, 2],
    "seq(1, seq(1, n + 1).length)": [1, 2],
  };
  const entries = Object.keys(lists).map((list, i) => `s${i}: ${list}`);
  await lab.expectRows(t, `chain(visits, filter(id == 1), transmute({ ${entries} }))`, [Object.values(lists)], {
    params,
  });
  await expectColumn(t, "summarize({ s: seq(min(n), max(n)), $by: shop }), arrange(shop), select(s)", [[1, 2, 3], [6]]);
  await expectColumn(t, "transmute({ k: seq(1, n) }), unnest(k), summarize({ total: sum(k) })", [34]);
});

test.serial("a sequence that is too long, or that does not advance, is refused", async (t) => {
  const tooLong = /at most 1,000,000 items/;
  const params = { last: 1e15, step: 0 };
  await lab.expectFailure(t, "chain(expandGrid({ k: seq(1, !!last) }))", tooLong, { params });
  await lab.expectFailure(t, 'chain(visits, transmute({ s: seq(at, "9000-01-01", seconds(1)) }))', tooLong);
  await lab.expectFailure(t, "chain(visits, transmute({ s: seq(1, 5, n - 3) }))", /must be positive/);
  await t.throwsAsync(lab.query("chain(expandGrid({ k: seq(1, 5, !!step) }))", { params }), { code: "BAD_VALUE" });
  await lab.expectRows(t, "chain(expandGrid({ k: seq(1, 20000) }), summarize({ n: n(), last: max(k) }))", [
    [20000, 20000],
  ]);
  expectErrors(t, {
    "mutate({ s: seq(0, 1000000) })": tooLong,
    "mutate({ s: seq(5, 1, -1) })": /must be positive/,
    "mutate({ s: seq(day, day, 1) })": /steps by a duration/,
    "mutate({ s: seq(1, n, days(1)) })": /needs a date or a timestamp/,
    "mutate({ s: seq(0.5, n) })": /needs whole numbers/,
    "complete({ dya: seq(1, 2) })": /no column `dya`/,
    "complete({ n: 3 })": /needs a list/,
    "groupBy(shop), expand({ shop: [1] })": /not while it is a group/,
  });
});

test.serial("complete works its lists out for each group, in the type of the column", async (t) => {
  const counted = "chain(visits, count(shop, day)";
  const rows = [
    ["a", "2024-01-31", 1],
    ["a", "2024-02-01", null],
    ["a", "2024-02-02", 2],
    ["b", "2024-02-09", 1],
    ["b", null, 2],
  ];
  await lab.expectRows(t, `${counted}, groupBy(shop), complete({ day: seq(min(day), max(day)) }))`, rows);
  const params = { wanted: ["2024-02-01", "2024-02-01"] };
  await lab.expectRows(t, `${counted}, complete({ shop: ["a"], day: !!wanted }))`, rows, { params });
  await lab.expectRows(t, `${counted}, filter(n > 9), complete({ day: seq(min(day), max(day)) }))`, []);
});

const RANGES = [
  ["n()", "$order: day, $range: [-days(2), 0]", [1, 3, 3, 1, 2, 2]],
  ["n()", "$order: desc(day), $range: [-weeks(1), 0]", [3, 3, 3, 1, 2, 2]],
  ["n()", "$order: day, $range: [-days(!!two), days(0)]", [1, 3, 3, 1, 2, 2]],
  ["n()", "$order: day, $range: [-hours(47), 0]", [1, 2, 2, 1, 2, 2]],
  ["n()", "$order: at, $range: [-hours(1), 0]", [1, 2, 2, 1, 2, 2]],
  ["n()", "$order: at, $range: [-hours(!!two), 0]", [1, 2, 3, 2, 2, 2], ["mysql"]],
  ["n()", "$order: at, $range: [-days(30), 0]", [1, 2, 3, 4, 2, 2], ["clickhouse"]],
  ["n()", "$order: at, $range: [-months(1), 0]", [1, 2, 3, 4, 2, 2], ["clickhouse"]],
  ["n()", "$order: n, $range: [0, Infinity]", [4, 3, 3, 1, 2, 2]],
  ["n()", "$order: n, $range: [-Infinity, -1], $by: shop", [0, 1, 1, 0, 2, 2]],
  ["n()", "$order: n, $range: [-2.5, 0.5]", [1, 3, 3, 1, 2, 2], ["clickhouse"]],
  ["n()", "$order: price, $range: [-0.2, 0]", [1, 2, 1, 1, 2, 1]],
  ["n()", "$order: 1 + 1, $range: [-1, 0]", [6, 6, 6, 6, 6, 6]],
  ["median(id)", "$order: desc(n), $range: [0, 2]", [1, 2, 2, 4, 5.5, 5.5]],
  ["nDistinct(id)", "$order: n, $range: [1, 3]", [2, 1, 1, 0, 2, 2]],
  ["nth(n, -1)", "$order: n, $range: [-1, 2]", [3, 3, 3, 6, null, null]],
];

for (const [aggregate, options, values, without] of RANGES) {
  test.serial(`${aggregate} with ${options}`, (t) =>
    expectColumn(t, `mutate({ x: ${aggregate}, ${options} }), arrange(id), select(x)`, values, {
      params: { two: 2 },
      without,
    }),
  );
}

test.serial("a step from a column must be positive, also for an empty sequence", (t) =>
  lab.expectFailure(t, "chain(visits, transmute({ items: seq(5, 1, id - 2) }))", /must be positive/),
);

test.serial("a range of months ends on the same day of another month, or on its last", async (t) => {
  const DAY = 86_400_000;
  const times = Array.from({ length: 430 }, (_, i) => Date.UTC(2023, 0, 1) + i * DAY);
  function shifted(time, months) {
    const date = new Date(time);
    const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
    return Math.min(Date.UTC(year, month, date.getUTCDate()), Date.UTC(year, month + 1, 0));
  }
  const between = (time, from, to) =>
    times.filter((each) => each >= shifted(time, from) && each <= shifted(time, to)).length;
  const chain = `chain(expandGrid({ day: seq("2023-01-01", asDate("2023-01-01") + days(429)) }),
    mutate({ a: n(), $order: day, $range: [-months(1), 0] }),
    mutate({ b: n(), $order: desc(day), $range: [-months(1), years(1)] }), select(a, b))`;
  const rows = times.map((time) => [between(time, -1, 0), between(time, -12, 1)]);
  await lab.expectRows(t, chain, rows, { ordered: true });
});

test.serial("a range must suit its key", (t) => {
  const over = (options) => `mutate({ x: n(), ${options} })`;
  expectErrors(t, {
    [over("$range: [-1, 0]")]: /`\$range` depends on the order/,
    [over("$order: shop, $range: [-1, 0]")]: /`shop` is text/,
    [over("$order: day, $range: [-1, 0]")]: /needs a duration/,
    [over("$order: n, $range: [-days(1), 0]")]: /needs a number/,
    [over("$order: n, $range: [1, 0]")]: /ends before it starts/,
    [over("$order: n, $range: [-1, 0], $frame: [-1, 0]")]: /not both/,
  });
});

const NEAREST = {
  "closest(left.n >= right.n)": [10, 30, 30, null, null, null],
  "closest(left.n > right.n)": [null, 10, 10, null, null, null],
  "closest(right.n >= left.n)": [10, 30, 30, 70, null, null],
  "closest(left.n < right.n)": [30, 50, 50, 70, null, null],
  "closest(left.n >= right.n) && rate != 30 && id != 3": [10, 10, null, null, null, null],
  "closest(left.n <= right.n) && rate > id * 10": [30, 30, 50, 70, null, null],
  "closest(left.n >= right.n) && rate < 40 - id * 5": [10, 10, 10, null, null, null],
  "closest(left.n < right.n) && right.n - left.n <= 1": [null, null, null, 70, null, null],
  "closest(left.n < right.n) && right.n - left.n > 2": [50, null, null, null, null, null],
  "closest(left.n >= right.n) && right.n * -1 > id - 5": [10, 10, 10, null, null, null],
  "closest(left.n + 2 >= right.n) && right.n > id": [30, 50, 50, 70, null, null],
};

for (const [condition, rates] of Object.entries(NEAREST)) {
  test.serial(`a join on ${condition}, with an index and without`, async (t) => {
    for (const other of ["rates", "chain(rates, distinct())"]) {
      const join = `leftJoin(${other}, left.shop == right.shop && ${condition}, { $relationship: "many-to-one" })`;
      await expectColumn(t, `${join}, arrange(id), select(rate)`, rates);
    }
  });
}

test.serial("a later filter sees only the nearest rows", (t) =>
  expectColumn(t, "innerJoin(rates, closest(left.n >= right.n)), filter(rate < 30), select(id)", [1]),
);

test.serial("a rolling join takes the engine's own form, or else one sort", async (t) => {
  const forms = { sqlite: /SELECT MAX/, postgres: /LIMIT 1/, odbc: /LIMIT 1/, duckdb: /ASOF LEFT JOIN/ };
  const indexed = await lab.query(
    "chain(visits, leftJoin(rates, left.shop == right.shop && closest(left.n >= right.n)))",
  );
  const plain = await lab.query("chain(visits, leftJoin(rates, closest(left.n >= right.rate)))");
  for (const [engine, db] of Object.entries(lab.databases)) {
    t.regex(db.showQuery(indexed).sql, forms[engine] ?? /UNION ALL/);
    if (forms[engine] && engine !== "sqlite") t.is(db.showQuery(indexed).sql.match(/JOIN/g).length, 1, engine);
    t.regex(db.showQuery(plain).sql, engine === "duckdb" ? forms.duckdb : /UNION ALL/);
  }
});

const withShifts = (condition) => `innerJoin(shifts, left.shop == right.shop && ${condition})`;

test.serial("a rolling join gives all rows that tie, where no key rules them out", async (t) => {
  const steps = `filter(id == 1), ${withShifts("closest(n >= grade)")}, arrange(who), select(who)`;
  await expectColumn(t, steps, ["Ann", "Bo"]);
  await expectColumn(t, `${withShifts("closest(at >= starts)")}, arrange(id), select(who)`, ["Ann", "Bo", "Bo", "Di"]);
});

test.serial("a rolling join can seek a value that an earlier step made, and no later one reads", async (t) => {
  const next = "mutate({ next: rowNumber(), $order: id }), filter(id == 5)";
  await expectColumn(t, `${next}, ${withShifts("closest(next <= grade)")}, select(who)`, ["Di"]);
  await expectColumn(t, `${next}, innerJoin(rates, closest(next <= right.n) && "a" == right.shop), select(rate)`, [50]);
  const byKey = "innerJoin(rates, left.shop == right.shop && closest(next <= right.n))";
  await expectColumn(t, `${next}, ${byKey}, select(rate)`, [70]);
});

test.serial("a rolling join can seek a value that is the same for all rows", async (t) => {
  const steps = (other) => `filter(id == 1), transmute({ shop: "a", n: asInteger(!!n) }),
    leftJoin(${other}, left.shop == right.shop && closest(left.n >= right.n)), select(rate)`;
  for (const other of ["rates", "chain(rates, filter(rate > 0))"]) {
    await expectColumn(t, steps(other), [30], { params: { n: 4 } });
  }
});

test.serial("a limit on how far away the nearest row may be makes no pairs", async (t) => {
  const limits = ["starts > at - hours(1)", "starts + minutes(!!most) > at", 'dateDiff(starts, at, "minute") < !!most'];
  for (const limit of limits) {
    const steps = `${withShifts(`closest(at >= starts) && ${limit}`)}, arrange(id), select(id)`;
    const query = await expectColumn(t, steps, [2, 3], { params: { most: 60 } });
    for (const db of Object.values(lab.databases)) t.notRegex(db.showQuery(query).sql, /ROW_NUMBER|RANK/i);
  }
});

test.serial("an index serves a rolling join with any further condition", async (t) => {
  const steps = `${withShifts("closest(n >= grade) && starts < at")}, arrange(id, who), select(who)`;
  const query = await expectColumn(t, steps, ["Ann", "Ann", "Ann", "Bo"]);
  for (const [engine, db] of Object.entries(lab.databases)) {
    t.is(/SELECT MAX/.test(db.showQuery(query).sql), ["sqlite", "postgres", "odbc"].includes(engine), engine);
  }
});

test.serial("SQLite finds the nearest instant when two tables spell timestamps differently", async (t) => {
  if (!ENGINES.includes("sqlite")) return t.pass();
  const other = `sqlTable("SELECT '2024-03-01 09:45:00' AS since", { since: timestamp() })`;
  const chain = await lab.query(`chain(visits, innerJoin(${other}, closest(at >= since)), arrange(id), select(id))`);
  t.deepEqual(await lab.databases.sqlite.collect(chain), [{ id: 3 }, { id: 4 }]);
});

test.serial("a relationship counts only rows that match, and no later step hides one", async (t) => {
  const join = (verb, by, relationship) => `${verb}(rates, ${by}, { $relationship: "${relationship}" })`;
  await expectColumn(t, `filter(id != 3), ${join("fullJoin", "[shop, n]", "one-to-one")}, count()`, [7]);
  const failure = /not one-to-many: a row of its right side/;
  await lab.expectFailure(
    t,
    `chain(visits, ${join("leftJoin", "[shop, n]", "one-to-many")}, filter(id == 1))`,
    failure,
  );
  await lab.expectFailure(t, `chain(visits, ${join("rightJoin", "shop", "many-to-one")}, count())`, /left side/);
  const proven = await lab.query(`chain(visits, ${join("leftJoin", "[shop, n]", "many-to-one")})`);
  for (const db of Object.values(lab.databases)) t.notRegex(db.showQuery(proven).sql, /OVER/);
});

test.serial("closest and the options of joins say what is wrong", (t) => {
  expectErrors(t, {
    "filter(closest(n > 1))": /belongs in the condition/,
    "semiJoin(rates, closest(left.n > right.n))": /not for `semiJoin`/,
    "leftJoin(rates, closest(left.n == right.n))": /takes one comparison/,
    "leftJoin(rates, closest(left.n > 3))": /left side with one of the right/,
    "leftJoin(rates, closest(left.n > right.n) || id == 1)": /joined to the rest by &&/,
    "leftJoin(rates, closest(left.n > right.n) && closest(id > rate))": /only one `closest`/,
    'leftJoin(rates, shop, { $relationship: "many_to_one" })': /"many-to-one"/,
    "leftJoin(rates, id > rate, { $keep: false })": /keeps all columns/,
  });
});

test.serial("pivotLonger gives each column of values its own type, and null where a name has none", async (t) => {
  const wide = "filter(id == 1), transmute({ n_1: n, n_2: id + 1, shop_2: shop })";
  const rows = [
    ["1", 1, null],
    ["2", 2, "a"],
  ];
  const steps = `${wide}, pivotLonger(everything(), { $namesTo: [".value", "k"], $namesSep: "_", $dropNull: true })`;
  await lab.expectRows(t, `chain(visits, ${steps})`, rows, { columns: ["k", "n", "shop"] });
  const stacked = (options) => `${wide}, pivotLonger([n_1, n_2], { ${options} })`;
  expectErrors(t, {
    [stacked('$namesTo: ["a", "b"]')]: /need a way to split/,
    [stacked('$namesTo: ["a", "b", "c"], $namesSep: "_"')]: /`n_1` has 2 parts/,
    [stacked("$namesPattern: /x(.)/")]: /does not match `n_1`/,
    [stacked('$namesTo: [".value", null], $namesSep: "_"')]: /the same cell/,
    [stacked('$namesTo: ["a", "a"], $namesSep: "_"')]: /two columns the name `a`/,
  });
});

test.serial("describe works by group, and on no rows", async (t) => {
  const rows = [
    ["a", "day", "date", 3, 0, 2, null],
    ["a", "price", "decimal", 3, 0, 3, 0.3],
    ["b", "day", "date", 1, 2, 1, null],
    ["b", "price", "decimal", 3, 0, 3, 2.2],
  ];
  const chain = "chain(visits, groupBy(shop), describe(day, price), select(range(shop, distinct), median))";
  await lab.expectRows(t, chain, rows, { ordered: true });
  const empty = [["n", "integer", 0, 0, 0, ...Array(7).fill(null)]];
  await lab.expectRows(t, "chain(visits, filter(id < 0), describe(n))", empty);
});
