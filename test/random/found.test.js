// The smallest case of each fault that the random tests have found.
import test from "ava";
import { createLab } from "../support/lab.js";
import { compile, renderDiagnostic } from "./compiler.js";

const rowsOf = (names, rows) => rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));

const { app, expectRows, errorOf } = await createLab(test, {
  few: { columns: { id: "integer()" }, rows: rowsOf(["id"], [[1], [7]]) },
  keyed: { columns: { id: "integer().primaryKey()" }, rows: rowsOf(["id"], [[1], [7]]) },
  hundred: { columns: { id: "integer()" }, rows: Array.from({ length: 100 }, (_, id) => ({ id })) },
  prices: { columns: { price: "decimal(18, 2).nullable()" }, rows: rowsOf(["price"], [["7"], ["2.5"]]) },
  teams: { columns: { team: "text()" }, rows: rowsOf(["team"], [["a"], ["a"], ["b"]]) },
  some: {
    columns: { id: "integer()", k: "integer().nullable()" },
    rows: rowsOf(
      ["id", "k"],
      [
        [1, 10],
        [2, null],
        [3, -30],
      ],
    ),
  },
});

for (const join of ["rightJoin", "fullJoin"]) {
  test(`a filter holds for a union with a ${join} in it`, (t) =>
    expectRows(t, `chain(some, unionAll(chain(few, ${join}(some, id))), filter(abs(k) > 10), select(k))`, [
      [-30],
      [-30],
    ]));

  test(`a semi join takes a ${join}`, (t) =>
    expectRows(t, `chain(few, semiJoin(chain(few, ${join}(some, id), filter(isSame(k, 10))), id))`, [[1]]));
}

test("a group column that is named in across, ifAny or ifAll is an error, and is not passed over", async (t) => {
  for (const step of [
    "filter(ifAll([k], (x) => x > 0))",
    "filter(ifAny(k, (x) => x > 0))",
    'mutate({ ...across([id, !!"k"], abs) })',
  ]) {
    t.regex(errorOf(`chain(some, groupBy(k), ${step})`), /grouped by `k`/);
  }
  await expectRows(t, "chain(some, groupBy(k), filter(ifAll(everything(), (x) => x > 2)))", [[3, -30]]);
});

test("a window takes a oneOf that turns out to be a text literal", (t) =>
  expectRows(
    t,
    'chain(few, arrange(id), transmute({ a: last(oneOf(!!key, { a: "A", b: asText(id) })) }))',
    [["A"], ["A"]],
    {
      params: { key: "a" },
    },
  ));

test("a half-typed import is an error with a position", (t) => {
  const text = 'import { chain } from "tidychain/macro";\nimport { few } from schema;\nchain(few);';
  const [diagnostic] = compile(app.path("half-typed.ts"), text).diagnostics;
  t.regex(renderDiagnostic(diagnostic, app.folder), /^half-typed\.ts:2:21: error: A module's path/);
});

test("a key that SQLite folds to a number is not taken for a column's position", async (t) => {
  await expectRows(t, "chain(few, count({ never: id > 0 && false }))", [[false, 2]]);
  await expectRows(t, "chain(few, count({ zero: asInteger(id > 0 && false) }))", [[0, 2]]);
  await expectRows(t, "chain(few, arrange(id > 0 && false, desc(id)))", [[7], [1]], { ordered: true });
});

test("strFlatten as a window keeps empty text, and the separator after it", (t) =>
  expectRows(
    t,
    'chain(some, arrange(id), transmute({ all: strFlatten(id < 3 ? "" : "c", "-"), $frame: [-1, 0] }))',
    [[""], ["-"], ["-c"]],
    { ordered: true },
  ));

test("a filtered summary may be read by nothing but a window", (t) =>
  expectRows(t, "chain(few, summarize({ top: max(id) }), filter(top > 0), transmute({ all: sum(top) }))", [[7]]));

test("a semi join takes a semi join, whatever its own condition is", (t) =>
  expectRows(
    t,
    `chain(few, antiJoin(chain(some, unionAll(some), semiJoin(chain(few, distinct(id)), id)), left.id != right.id))`,
    [[1]],
  ));

test("the columns of a sqlTable may swap their names", (t) =>
  expectRows(
    t,
    `chain(sqlTable("SELECT 1 AS a, 2 AS b", { a: integer(), b: integer() }), rename({ a: b, b: a }), head(1), mutate({ c: a - b }))`,
    [[1, 2, 1]],
  ));

test("a window within nested conditions has its value", (t) =>
  expectRows(
    t,
    `chain(some, transmute({ id, flag: ifElse((id < 3 && max(k) > 0) || id > 7, 1, 0), down: intDiv(-1.5 * id, max(id) - 2) }))`,
    [
      [1, 1, -2],
      [2, 1, -3],
      [3, 0, -5],
    ],
  ));

for (const joined of [
  "few, leftJoin(chain(some, mutate({ mark: 5 })), id)",
  "few, leftJoin(chain(some, mutate({ mark: 5 }), innerJoin(few, id), select(id, mark)), id)",
  "some, mutate({ mark: 5 }), rightJoin(few, id)",
]) {
  test(`a window sees a constant as null where a join has no match: ${joined}`, (t) =>
    expectRows(t, `chain(${joined}, transmute({ id, most: max(mark), $by: id }))`, [
      [1, 5],
      [7, null],
    ]));
}

test("a null replacement gives null, even where nothing is replaced", (t) =>
  expectRows(t, `chain(some, transmute({ text: asText(id).replaceAll("1", asText(k)) }))`, [["10"], [null], ["3"]]));

test("isSame takes a fraction, or null, beside whole numbers", async (t) => {
  for (const [value, rows] of [
    [-1.5, []],
    [10, [[1]]],
    [null, [[2]]],
  ]) {
    await expectRows(t, "chain(some, filter(isSame(k, !!value)), select(id))", rows, { params: { value } });
  }
});

test("windows with different groups and orders each get their own sort", (t) =>
  expectRows(
    t,
    `chain(some, mutate({ odd: id % 2 }), head(9), mutate({ total: sum(id), $by: odd }), mutate({ all: n(), place: minRank(id) }), select(id, total, all, place))`,
    [
      [1, 4, 3, 1],
      [2, 2, 3, 2],
      [3, 4, 3, 3],
    ],
  ));

const NEVER = '(ifElse("a".includes("b"), true, null))';
for (const steps of [
  `innerJoin(chain(some, fullJoin(few, id)), left.id >= right.id && ${NEVER})`,
  `innerJoin(chain(some, fullJoin(few, id)), left.id >= right.id), filter(${NEVER})`,
  `crossJoin(chain(some, fullJoin(few, id))), filter(id_x >= id_y, ${NEVER})`,
  `innerJoin(chain(some, filter(${NEVER})), left.id >= right.id)`,
  `semiJoin(some, left.id >= right.id && ${NEVER})`,
]) {
  test(`a condition that is null for all rows keeps none: ${steps}`, (t) => expectRows(t, `chain(few, ${steps})`, []));
}

test("an offset counts the one row that distinct leaves of a constant", (t) =>
  expectRows(t, "chain(some, mutate({ one: 1 }), distinct(one), arrange(one), head(5, { $offset: 1 }))", []));

test("strFlatten puts a null key last, also after negative ones", (t) =>
  expectRows(t, 'chain(some, arrange(desc(k)), summarize({ ids: strFlatten(asText(id), ",") }))', [["1,3,2"]]));

test("a negative decimal that divides evenly leaves a zero like any other", (t) =>
  expectRows(
    t,
    `chain(inline(!!rows, { d: decimal(5, 2) }), transmute({ isZero: d % 0.05 == 0, rest: mod(d, 0.05) }))`,
    [[true, "0.00"]],
    { params: { rows: [{ d: "-0.05" }] } },
  ));

test("a window by a constant does not lend its sort to another", (t) =>
  expectRows(
    t,
    `chain(some, mutate({ odd: id % 2 }), head(9), addCount(odd), sliceMax(asDate("2020-12-31"), 1), select(id, n))`,
    [
      [1, 2],
      [2, 1],
      [3, 2],
    ],
  ));

test("a rank beside a null can be sorted by", (t) =>
  expectRows(t, "chain(some, transmute({ id, place: minRank(desc(id > 2 ? null : denseRank(id))) }))", [
    [1, 2],
    [2, 1],
    [3, null],
  ]));

for (const [join, rows] of [
  ["semiJoin", [[1, 1]]],
  ["antiJoin", [[7, 7]]],
]) {
  test(`a window may read the key of a ${join}`, (t) =>
    expectRows(
      t,
      `chain(sqlTable("SELECT * FROM few", { id: integer() }), ${join}(some, id), mutate({ total: sum(id) }))`,
      rows,
    ));
}

test("text that is joined to a window keeps it while another window sorts", (t) =>
  expectRows(
    t,
    `chain(inline(!!rows, { id: integer(), t: text() }), arrange(id), mutate({ both: first(t) + t }), mutate({ place: minRank(desc(id)) }), select(both, place))`,
    [
      ["aa", 2],
      ["ab", 1],
    ],
    {
      params: {
        rows: [
          { id: 1, t: "a" },
          { id: 2, t: "b" },
        ],
      },
    },
  ));

test("a frame that leaves out its own row is empty for the one row of a lookup or a summary", async (t) => {
  const windows = "low: min(id), total: sum(id), rows: n(), head: first(id), middle: mean(id)";
  const over = (frame) => `transmute({ ${windows}, $order: id, $frame: ${frame} })`;
  const empty = [[null, 0, 0, null, null]];
  for (const one of ["keyed, filter(id == 7)", "keyed, summarize({ id: max(id) })"]) {
    for (const frame of ["[-Infinity, -1]", "[1, 2]"]) await expectRows(t, `chain(${one}, ${over(frame)})`, empty);
    for (const frame of ["[-3, -!!n]", "[!!n, Infinity]"]) {
      await expectRows(t, `chain(${one}, ${over(frame)})`, empty, { params: { n: 1 } });
      await expectRows(t, `chain(${one}, ${over(frame)})`, [[7, 7, 1, 7, 7]], { params: { n: 0 } });
    }
  }
});

test("later steps see every row of a setdiff or an intersect", async (t) => {
  const counts = "chain(some, summarize({ total: nDistinct(k), $by: id })";
  const others = "chain(few, transmute({ id, total: 1 }))";
  const rest = "arrange(id), mutate({ place: rowNumber() })";
  await expectRows(t, `${counts}, setdiff(${others}), ${rest})`, [
    [2, 0, 1],
    [3, 1, 2],
  ]);
  await expectRows(t, `${counts}, intersect(${others}), ${rest})`, [[1, 1, 1]]);
  await expectRows(t, "chain(some, setdiff(chain(some, filter(id == 1))), complete(id), arrange(id))", [
    [2, null],
    [3, -30],
  ]);
});

test("a window over the one row of a lookup is not null", (t) =>
  expectRows(
    t,
    `chain(keyed, filter(id == 7), arrange(id), mutate({ k: nullIf(id, 0) }),
      transmute({ missing: min(k) == null, present: first(k) != null, own: lead(k, 0, 100) }))`,
    [[false, true, 7]],
  ));

test("a chain that reads a filtered window twice gives its rows at every run", async (t) => {
  const chain = "chain(few, filter(n() == 1, { $by: id }), complete(id), arrange(id), select(id))";
  // More runs than a pool has connections.
  for (let run = 0; run < 11; run++) await expectRows(t, chain, [[1], [7]]);
});

test("a computed date is null where an outer join finds no row", (t) =>
  expectRows(
    t,
    `chain(few, leftJoin(chain(some, transmute({ id, on: ifElse(k == null, asDate("2020-01-02"), asDate("2021-01-02")) })), id),
      transmute({ id, in: year(on), late: on > asDate("2000-01-01") }))`,
    [
      [1, 2021, true],
      [7, null, null],
    ],
  ));

test("a filter on a union or a summary still tells the cases of letters apart", async (t) => {
  const words = 'chain(few, transmute({ word: ifElse(id == 1, "a", "A") }))';
  await expectRows(t, `chain(${words}, unionAll(${words}), filter(word.endsWith("A")))`, [["A"], ["A"]]);
});

test("strFlatten takes a !! separator over a frame", (t) =>
  expectRows(
    t,
    "chain(some, arrange(id), transmute({ ids: strFlatten(asText(id), !!comma), $frame: [0, 1] }))",
    [["1,2"], ["2,3"], ["3"]],
    { params: { comma: "," } },
  ));

test("nDistinct passes over a null that comes of !! values alone", (t) =>
  expectRows(
    t,
    "chain(few, summarize({ kinds: nDistinct(nullIf(asReal(!!x), 2)), $by: id }), select(kinds))",
    [[0], [0]],
    {
      params: { x: 2 },
    },
  ));

test("a column that bindRows fills with nulls keeps its type", (t) =>
  expectRows(
    t,
    "chain(few, arrange(id), head(1), bindRows(chain(some, mutate({ kinds: nDistinct(k) }))), select(kinds))",
    [[null], [2], [2], [2]],
  ));

test("a running minimum of the sort key passes over nulls", (t) =>
  expectRows(t, "chain(some, arrange(desc(k)), transmute({ low: cummin(k) }))", [[10], [-30], [-30]], {
    ordered: true,
  }));

test("arithmetic on a year can go below zero", (t) =>
  expectRows(
    t,
    "chain(inline(!!rows, { on: date() }), transmute({ product: year(on) * -7, sum: year(on) + -3000 }))",
    [[-14000, -1000]],
    { params: { rows: [{ on: "2000-01-01" }] } },
  ));

test("an anti join on a converted key gives its rows at every run", async (t) => {
  const chain = 'chain(sqlTable("SELECT * FROM few", { id: integer() }), antiJoin(prices, { id: price }))';
  for (let run = 0; run < 11; run++) await expectRows(t, chain, [[1]]);
});

// Serial, so that each run gets the same connection.
test.serial("a count beside each row is the same at every run", async (t) => {
  const chain = "chain(teams, mutate({ share: n() * !!part, $by: [team] }), select(share))";
  for (let run = 0; run < 3; run++) await expectRows(t, chain, [[1], [1], [0.5]], { params: { part: 0.5 } });
});

test("-0 and 0 are one value", async (t) => {
  const zeros = "chain(few, transmute({ zero: (id - 3) * 0.5 * 0, note: asText(id > 0).padEnd(!!width) }))";
  const options = { params: { width: 0 } };
  await expectRows(t, `chain(${zeros}, count(zero, note), select(n))`, [[2]], options);
  await expectRows(t, `chain(${zeros}, distinct(), tally())`, [[1]], options);
  await expectRows(t, `chain(${zeros}, union(${zeros}), tally())`, [[1]], options);
  await expectRows(t, `chain(${zeros}, summarize({ kinds: nDistinct(zero) }))`, [[1]], options);
});

test("replaceAll keeps all of a longer text through a later step", (t) =>
  expectRows(
    t,
    'chain(few, arrange(id), transmute({ text: first(ifElse(id > 0, "AAA", "B").replaceAll("A", "xyz")) }))',
    [["xyzxyzxyz"], ["xyzxyzxyz"]],
  ));

test("a constant is null in a distinct list where an outer join finds no row", (t) =>
  expectRows(
    t,
    'chain(few, leftJoin(chain(some, transmute({ id, at: "b".indexOf("x") })), id), complete(at), arrange(id))',
    [
      [-1, 1],
      [null, 7],
    ],
  ));

for (const step of ["innerJoin(few, id)", "semiJoin(few, id)", "filter(isIn(id, !!ids))"]) {
  test(`a limit counts its rows before a later join drops some: ${step}`, (t) =>
    expectRows(t, `chain(hundred, leftJoin(some, id), arrange(id), head(3), ${step}, select(id))`, [[1]], {
      params: { ids: [1, 7] },
    }));
}

test("a real less a bigint that a condition chose is a real", (t) =>
  expectRows(
    t,
    "chain(few, mutate({ big: asBigint(id) }), arrange(id), transmute({ x: 0.5 - ifElse(id > 1, big, -3n) }))",
    [[3.5], [-6.5]],
  ));

test("a list may hold the value of a chain with a window", (t) =>
  expectRows(
    t,
    `chain(few, filter(id == 1), nestJoin(chain(keyed, mutate({ most: scalar(chain(teams, summarize({ only: mode(team) }))) })), id, { $name: "kids" }))`,
    [[1, [{ most: "a" }]]],
  ));

for (const [verb, rows] of Object.entries({ semiJoin: [[1], [7]], antiJoin: [] })) {
  test(`steps that are each read twice may build on one another within a ${verb}`, (t) => {
    const setup = `const first = chain(few, arrange(id), head(5));
      const second = chain(first, arrange(id), head(4));
      const third = chain(first, arrange(id), head(3));`;
    const chain = `chain(second, ${verb}(second, id), innerJoin(chain(third, semiJoin(third, id)), id))`;
    return expectRows(t, chain, rows, { setup });
  });
}

test("the list that is unnested may be made of a summary's one row", (t) =>
  expectRows(t, 'chain(teams, describe(team), separateLonger(column, { $delim: "e" }), select(column))', [
    ["t"],
    ["am"],
  ]));

for (const [verb, ids] of Object.entries({ intersect: [1], setdiff: [7] })) {
  test(`a list within a list may read the rows of ${verb}`, (t) => {
    const inner = `chain(few, ${verb}(chain(some, select(id))), mutate({ twin: id }))`;
    const kids = `chain(keyed, mutate({ copy: id }), nestJoin(${inner}, { copy: twin }, { $name: "inner" }), select(-copy))`;
    const rows = [1, 7].map((id) => [id, [{ inner: ids.includes(id) ? [{ id }] : [] }]]);
    return expectRows(t, `chain(few, nestJoin(${kids}, id, { $name: "kids" }))`, rows);
  });
}

test("a group's key may turn out to be a constant", async (t) => {
  const params = { fine: false, other: 5, none: null };
  for (const [key, value] of [
    ["!!fine ? asBigint(id) : !!other", 5n],
    ["id > 0 && !!fine", false],
    ["id + nullable(!!none)", null],
  ]) {
    await expectRows(t, `chain(few, count({ key: ${key} }))`, [[value, 2]], { params });
  }
});

test("what is summed may turn out to be a constant", async (t) => {
  const params = { fine: false };
  await expectRows(
    t,
    "chain(few, summarize({ total: sum(!!fine ? id : 100), spread: sd(!!fine ? id : 100) }))",
    [[200, 0]],
    { params },
  );
  await expectRows(t, "chain(few, transmute({ most: max(!!fine ? id : 100) }))", [[100], [100]], { params });
});
