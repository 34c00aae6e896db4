// Lists, objects and json, and the chains that stand within expressions.
import test from "ava";
import { testWhereRowsChange } from "../support/engines.js";
import { SCHEMA_IMPORT } from "../support/fixtures.js";
import { createLab } from "../support/lab.js";

process.env.TZ = "Pacific/Kiritimati";

/** Each type, with two values that are hard to carry through JSON. */
const KINDS = {
  text: ["text()", 'a "b" \\ \n\t, {c} é😀', "null"],
  uuid: ["uuid()", "123e4567-e89b-12d3-a456-426614174000", "00000000-0000-0000-0000-000000000000"],
  integer: ["integer()", 9007199254740991, -1],
  bigint: ["bigint()", 9007199254740993n, -9223372036854775808n],
  real: ["real()", 0.1 + 0.2, -1.7e300],
  decimal: ["decimal(30, 10)", "12345678901234567890.0123456789", "-0.0000000100"],
  boolean: ["boolean()", true, false],
  date: ["date()", "2024-02-29", "1901-01-01"],
  timestamp: ["timestamp()", new Date("2024-02-29T23:59:59.999Z"), new Date("1901-07-20T20:17:40.001Z")],
  label: ['enumOf("low", "high")', "high", "low"],
  json: ["json()", { a: [1, null, 'b"'] }, "text"],
  bytes: ["bytes()", new Uint8Array([0, 255, 92]), new Uint8Array([])],
};
const NAMES = Object.keys(KINDS);
const mapKinds = (change) => Object.fromEntries(NAMES.map((name) => [name, change(...KINDS[name])]));
const PLAIN = [mapKinds((_, a) => a), mapKinds((_, __, b) => b), mapKinds(() => null)];
const LISTS = mapKinds((_, a, b) => [a, b, null]);
const declared = (suffix) => `struct({ ${NAMES.map((name) => `${name}: ${KINDS[name][0]}${suffix}`).join(", ")} })`;

const DEEP = {
  id: "integer().primaryKey()",
  one: `${declared(".nullable()")}.nullable()`,
  many: `${declared(".nullable().array()")}.array()`,
  grid: "integer().array().nullable().array()",
};
const DEEP_ROWS = [
  { id: 1, one: PLAIN[0], many: [LISTS, mapKinds(() => [])], grid: [[1, 2], null, []] },
  { id: 2, one: null, many: [], grid: [] },
  { id: 3, one: PLAIN[2], many: [], grid: [[3]] },
];
const WIDE = { id: "integer().primaryKey()", ...mapKinds((type) => `${type}.nullable().array().nullable()`) };
const WIDE_ROWS = [
  { id: 1, ...LISTS },
  { id: 2, ...mapKinds(() => null) },
];
const BOX = {
  id: "integer().primaryKey()",
  key: "text()",
  value: "integer()",
  tags: "text().array()",
  spot: "struct({ city: text(), price: decimal(6, 2).nullable() }).nullable()",
};
const BOX_ROWS = [
  { id: 1, key: "a", value: 1, tags: ["a", "b"], spot: { city: "Oslo", price: "1.50" } },
  { id: 2, key: "b", value: 1, tags: ["c", "A"], spot: null },
  { id: 3, key: "c", value: 0, tags: [], spot: { city: "Lima", price: null } },
];

const TABLES = {
  plain: {
    columns: { id: "integer().primaryKey()", ...mapKinds((type) => `${type}.nullable()`) },
    rows: PLAIN.map((row, i) => ({ id: i + 1, ...row })),
  },
  wide: { columns: WIDE, rows: WIDE_ROWS },
  deep: { columns: DEEP, rows: DEEP_ROWS },
  boxes: { columns: BOX, rows: BOX_ROWS },
  docs: {
    columns: { id: "integer()", doc: "json()" },
    rows: [[10, "x", 3.5], { 0: "zero", "": 1, "*": 2, "a/~": 3, é: 4 }, 7, "text"].map((doc, i) => ({ id: i, doc })),
  },
  teams: {
    columns: { id: "integer().primaryKey()", name: "text()" },
    rows: ["red", "blue", "none"].map((name, i) => ({ id: i + 1, name })),
  },
  players: {
    columns: { id: "integer().primaryKey()", team: "integer().nullable()", score: "integer()" },
    rows: [
      [1, 5],
      [1, 9],
      [1, 7],
      [2, 4],
      [null, 8],
    ].map(([team, score], i) => ({ id: i + 1, team, score })),
  },
};
const lab = await createLab(test, TABLES);
const { expectRows, errorOf, schema } = lab;
const databases = Object.entries(lab.databases);
const cellsOf = (rows) => rows.map(Object.values);
const ALL = NAMES.join(", ");
const each = (spell) => `{ ${NAMES.map((name) => `${name}: ${spell(name)}`).join(", ")} }`;
const ordered = true;
const NO_LOOKUPS = { without: ["clickhouse"] };
const whereRowsChange = testWhereRowsChange(test);

/** Runs a write on each engine, checks the table, and puts it back. */
async function expectWritten(t, name, write, expected, options = {}) {
  const built = await lab.query(`chain(${name}, ${write})`, options);
  const read = await lab.query(`chain(${name}, arrange(id))`);
  for (const [engine, db] of Object.entries(lab.databasesFor(options))) {
    try {
      await db.execute(built);
      t.deepEqual(await db.collect(read), expected, `${engine}: ${write}`);
    } finally {
      await db.copyTo(schema[name], TABLES[name].rows, { overwrite: true });
    }
  }
}

test.serial("copyTo and a read keep every type, in a list and at any depth", async (t) => {
  await expectRows(t, "chain(wide)", cellsOf(WIDE_ROWS));
  await expectRows(t, "chain(deep)", cellsOf(DEEP_ROWS));
  await expectRows(t, "chain(deep, bindRows(deep), filter(id == 1))", cellsOf([DEEP_ROWS[0], DEEP_ROWS[0]]));
});

test.serial("an object, a list and the aggregate keep every type", async (t) => {
  await expectRows(
    t,
    `chain(plain, transmute({ all: { ${ALL} } }))`,
    PLAIN.map((row) => [row]),
  );
  await expectRows(t, `chain(plain, filter(id == 1), transmute(${each((x) => `[${x}, null]`)}))`, [
    NAMES.map((name) => [KINDS[name][1], null]),
  ]);
  await expectRows(t, `chain(plain, arrange(id), summarize(${each((x) => `list(${x})`)}))`, cellsOf([LISTS]));
  await expectRows(t, `chain(plain, arrange(id), select(-id), nest({ rows: everything() }))`, [[PLAIN]]);
  await expectRows(t, `chain(wide, filter(id == 1), transmute({ all: [{ ${ALL} }] }))`, [[[LISTS]]]);
});

test.serial("a field, a position and unnest keep every type", async (t) => {
  const [first, second, nulls] = cellsOf(PLAIN);
  await expectRows(t, `chain(deep, transmute(${each((x) => `one.${x}`)}))`, [first, nulls, nulls]);
  await expectRows(t, `chain(wide, transmute(${each((x) => `${x}[1]`)}))`, [second, nulls]);
  await expectRows(t, `chain(deep, filter(id == 1), transmute(${each((x) => `many[0].${x}.at(-3)`)}))`, [first]);
  await expectRows(t, `chain(plain, select(-id), nest({ rows: everything() }), unnest(rows))`, cellsOf(PLAIN));
  for (const name of NAMES) {
    const items = LISTS[name].map((item) => [item]);
    await expectRows(t, `chain(wide, arrange(id), select(${name}), unnest(${name}))`, items, { ordered });
  }
  await expectRows(t, "chain(deep, select(grid), unnest(grid), unnest(grid))", [[1], [2], [3]]);
});

test.serial("includes and join take every type that compares and has a spelling", async (t) => {
  for (const name of NAMES.filter((kind) => kind !== "json")) {
    const [, a, b] = KINDS[name];
    const chain = `chain(wide, arrange(id), transmute({ all: ${name}.includes(!!b), one: [${name}[0]].includes(!!b), own: ${name}.includes(${name}[2]) }))`;
    await expectRows(
      t,
      chain,
      [
        [true, false, null],
        [null, false, null],
      ],
      { ordered, params: { a, b } },
    );
  }
  const spelled = ["decimal", "boolean", "date", "timestamp", "bigint", "label", "uuid"];
  const text = (item) => item.toISOString?.() ?? item;
  await expectRows(
    t,
    `chain(wide, transmute({ ${spelled.map((x) => `${x}: ${x}.join(!!by)`)} }))`,
    [spelled.map((name) => KINDS[name].slice(1).map(text).join("é|")), spelled.map(() => null)],
    { params: { by: "é|" } },
  );
  await expectRows(
    t,
    "chain(boxes, transmute({ id, a: tags.join(key), b: [1.5, 2].join(), c: [value].includes(0.5) }))",
    [
      [1, "aab", "1.5,2", false],
      [2, "cbA", "1.5,2", false],
      [3, "", "1.5,2", false],
    ],
  );
});

test.serial("a column is not taken for one of the engine's own within a list's function", async (t) => {
  await expectRows(t, "chain(boxes, filter(tags.includes(key)), select(id))", [[1]]);
  await expectRows(t, "chain(boxes, filter([id, 0].includes(value)), select(id))", [[1], [3]]);
  await expectRows(t, 'chain(boxes, filter(isIn("a", tags)), select(id))', [[1]]);
});

test.serial("a position may be a column or a value, and is null outside the list", async (t) => {
  const chain = "chain(boxes, filter(id == 1), transmute({ a: tags[!!i], b: tags.at(!!i), c: tags[value] }))";
  const cases = [
    [0, "a", "a"],
    [-1, null, "b"],
    [-3, null, null],
    [2, null, null],
    [2 ** 40, null, null],
  ];
  for (const [i, ...cells] of cases) await expectRows(t, chain, [[...cells, "b"]], { params: { i } });
  await t.throwsAsync(lab.query(chain, { params: { i: 0.5 } }), { code: "BAD_VALUE" });
});

test.serial("lists and objects meet in one type", async (t) => {
  await expectRows(
    t,
    'chain(boxes, transmute({ a: spot ?? { price: 2, city: "?" }, b: id == 1 ? tags : [], c: id == 1 ? [value] : [0.5, null] }))',
    [
      [{ city: "Oslo", price: "1.50" }, ["a", "b"], [1]],
      [{ city: "?", price: "2.00" }, [], [0.5, null]],
      [{ city: "Lima", price: null }, [], [0.5, null]],
    ],
  );
  await expectRows(t, "chain(boxes, filter(id == 1), transmute({ x: { ...spot, city: key, id } }))", [
    [{ city: "a", price: "1.50", id: 1 }],
  ]);
});

test.serial("any name can be a field's", async (t) => {
  const names = ["a", "A", "", "__proto__", "constructor", "x.y", `'"\\`, "0", "$ref"];
  const object = `{ ${names.map((name, i) => `[${JSON.stringify(name)}]: id + ${i}`)} }`;
  const expected = Object.fromEntries(names.map((name, i) => [name, i + 1]));
  const fields = names.map((name, i) => `f${i}: all[0][${JSON.stringify(name)}]`);
  const built = await lab.query(
    `chain(boxes, filter(id == 1), summarize({ all: list(${object}) }), mutate({ ${fields} }))`,
  );
  for (const [engine, db] of databases) {
    const [{ all, ...rest }] = await db.collect(built);
    t.deepEqual(
      [Object.entries(all[0]), Object.values(rest)],
      [Object.entries(expected), names.map((_, i) => i + 1)],
      engine,
    );
  }
});

test.serial("an object may be wide, and a list long", async (t) => {
  const numbers = Array.from({ length: 120 }, (_, i) => i);
  await expectRows(t, `chain(boxes, filter(id == 1), transmute({ x: { ${numbers.map((i) => `f${i}: ${i}`)} } }))`, [
    [Object.fromEntries(numbers.map((i) => [`f${i}`, i]))],
  ]);
  const rows = Array.from({ length: 3000 }, (_, n) => ({ n, word: "x".repeat(n ? 50 : 70_000) }));
  await expectRows(
    t,
    "chain(inline(!!rows, { n: integer(), word: text() }), arrange(n), nest({ all: [n, word] }))",
    [[rows]],
    { params: { rows } },
  );
});

test.serial("list is a window too, and other windows and aggregates carry lists", async (t) => {
  await expectRows(t, "chain(boxes, arrange(desc(id)), transmute({ all: list(key), $by: value }))", [
    [0, ["c"]],
    [1, ["b", "a"]],
    [1, ["b", "a"]],
  ]);
  await expectRows(
    t,
    "chain(boxes, arrange(id), transmute({ near: list(spot.city).join(), $frame: [-1, -1] }))",
    [[""], ["Oslo"], [""]],
    { ordered },
  );
  await expectRows(
    t,
    "chain(boxes, arrange(id), transmute({ before: lag(tags, 1, []) }))",
    [[[]], [["a", "b"]], [["c", "A"]]],
    { ordered },
  );
  await expectRows(
    t,
    "chain(boxes, arrange(id), summarize({ a: first(tags), b: last(spot), n: n(), once: list(n), has: list(id).includes(max(id)) }))",
    [[["a", "b"], { city: "Lima", price: null }, 3, [3], true]],
  );
  await expectRows(
    t,
    "chain(players, arrange(id), select(team, score), pivotWider(team, score, { $names: [1, 2, 3], $fn: list }))",
    [[[5, 9, 7], [4], null]],
  );
});

test.serial("unnest keeps the items of tied rows together, and counts when nothing reads them", async (t) => {
  const built = await lab.query("chain(boxes, arrange(value), unnest(tags), select(tags))");
  for (const [engine, db] of databases) {
    t.regex((await db.collect(built)).map(({ tags }) => tags).join(""), /^(abcA|cAab)$/, engine);
  }
  await expectRows(t, "chain(boxes, unnest(tags), count())", [[4]]);
  await expectRows(
    t,
    'chain(boxes, select(id, tags), unnest(tags, { $keepEmpty: true, $index: "i" }), filter(id > 1))',
    [
      [2, "c", 1],
      [2, "A", 2],
      [3, null, null],
    ],
  );
  await expectRows(
    t,
    "chain(boxes, select(key), leftJoin(chain(boxes, unnest(tags), select(id, tags)), { key: tags }))",
    [
      ["a", 1],
      ["b", 1],
      ["c", 2],
    ],
  );
  await expectRows(t, "chain(boxes, filter(id > 9), nest({ all: everything() }))", []);
});

test.serial("a path into json tells keys from positions", async (t) => {
  const chain = "chain(docs, arrange(id), transmute({ x: doc[!!step] }))";
  const cases = [
    [0, 10, null],
    ["0", null, "zero"],
    ["", null, 1],
    ["*", null, 2],
    ["a/~", null, 3],
    ["é", null, 4],
    [-1, null, null],
  ];
  for (const [step, a, b] of cases) {
    const rows = [[a], [b], [null], [null]];
    await expectRows(t, chain, rows, { ordered, params: { step } });
    await expectRows(t, chain.replace("!!step", JSON.stringify(step)), rows, { ordered });
  }
  await expectRows(
    t,
    "chain(docs, arrange(id), transmute({ a: asReal(doc.at(-1)), b: asInteger(doc.at(-1)), c: asBigint(doc), d: asText(doc), e: doc.length }))",
    [
      [3.5, null, null, null, null],
      [null, null, null, null, null],
      [null, null, 7n, null, null],
      [null, null, null, "text", null],
    ],
    { ordered },
  );
  await t.throwsAsync(lab.query(chain, { params: { step: {} } }), {
    code: "BAD_VALUE",
    message: /a key or a whole number/,
  });
});

test.serial("insert, inline and compute keep every type", async (t) => {
  for (const [name, columns, rows] of [
    ["wide", WIDE, WIDE_ROWS],
    ["deep", DEEP, DEEP_ROWS],
  ]) {
    const more = rows.map((row) => ({ ...row, id: row.id + 10 }));
    await expectWritten(t, name, "insert(!!more)", [...rows, ...more], { params: { more } });
    await expectWritten(t, name, `insert(chain(${name}, mutate({ id: id + 10 })))`, [...rows, ...more]);
    const declaration = `{ ${Object.entries(columns).map((entry) => entry.join(": "))} }`;
    await expectRows(t, `chain(inline(!!rows, ${declaration}))`, cellsOf(rows), { params: { rows } });
    const [source, read] = [await lab.query(`chain(${name})`), await lab.query(`chain(${name}, arrange(id))`)];
    for (const [engine, db] of databases) {
      await db.compute(source, schema[name], { overwrite: true });
      t.deepEqual(await db.collect(read), rows, engine);
    }
  }
});

whereRowsChange("update takes a value, or builds a list or an object", async (t) => {
  const [first, ...others] = BOX_ROWS;
  const params = { words: ["x'", ""], place: { city: "Pune" }, price: "2.5" };
  const cases = [
    ["tags: !!words, spot: !!place", { tags: params.words, spot: { city: "Pune", price: null } }],
    [
      "tags: [key, tags[1] ?? key], spot: { city: key, price: !!price }",
      { tags: ["a", "b"], spot: { city: "a", price: "2.50" } },
    ],
    ["tags: [], spot: null", { tags: [], spot: null }],
  ];
  for (const [entries, changed] of cases) {
    await expectWritten(
      t,
      "boxes",
      `filter(tags.includes("b")), update({ ${entries} })`,
      [{ ...first, ...changed }, ...others],
      { params },
    );
  }
  const values = each((x) => `!!lists.${x}`);
  await expectWritten(t, "wide", `filter(id == 2), update(${values})`, [WIDE_ROWS[0], { id: 2, ...LISTS }], {
    params: { lists: LISTS },
  });
});

test("a bad value within a list or an object is refused, with its place", async (t) => {
  const insert = await lab.compile("chain(boxes, insert(!!row))", { params: { row: 0 } });
  const cases = [
    [{ tags: "a" }, /"tags".* must be an array/],
    [{ tags: ["a", 1] }, /Item \[1\] of Column "tags".* must be a string/],
    [{ tags: [null] }, /Item \[0\].* is null/],
    [{ spot: { city: "a", price: "0.001" } }, /Field "price" of .*2 after/],
    [{ spot: { city: "a", town: "b" } }, /"town", which is not a field/],
    [{ spot: {} }, /Field "city".* got undefined/],
    [{ spot: new Map() }, /must be an object/],
  ];
  for (const [change, message] of cases) {
    const row = { ...BOX_ROWS[0], ...change };
    t.throws(() => insert({ row }), { code: "BAD_VALUE", message });
    await t.throwsAsync(databases[0][1].copyTo(schema.boxes, [row], { overwrite: true }), {
      code: "BAD_VALUE",
      message,
    });
  }
});

test.serial("compute refuses a list or an object that its column cannot hold", async (t) => {
  const built = await lab.query("chain(boxes, mutate({ tags: [spot.city] }))");
  const message = /"tags" is list\(text\?\) in the chain and list\(text\) in the table/;
  await t.throwsAsync(databases[0][1].compute(built, schema.boxes, { overwrite: true }), {
    code: "BAD_SCHEMA",
    message,
  });
});

test("the build says what is wrong with a list or an object", (t) => {
  const cases = [
    ["mutate({ x: [id, key] })", /items of a list must have one type.*integer and text/],
    ["mutate({ x: [] })", /what this empty list holds/],
    ["mutate({ x: { a: null } })", /what type `null` has/],
    ["mutate({ x: {} })", /An object needs a field/],
    ["mutate({ x: key[0] })", /needs a list, an object or json[^]*slice/],
    ["mutate({ x: tags[key] })", /needs a whole number/],
    ["mutate({ x: tags.includes(1) })", /Cannot compare text with integer/],
    ["mutate({ x: [spot].join() })", /values that have a spelling/],
    ["mutate({ x: `${tags}` })", /\.join\(\)/],
    ["mutate({ x: [] + 1 })", /is a list, where integer is needed/],
    ["groupBy(spot)", /cannot compare an object[^]*spot\.city/],
    ["distinct()", /cannot compare a list/],
    ["innerJoin(boxes, tags)", /cannot compare a list/],
    ["filter(tags == tags)", /cannot compare a list/],
    ["unnest(key)", /needs a list/],
    ["mutate({ x: [{ id }] }), unnest(x)", /two columns the name `id`/],
    ["nestJoin(chain(players, head(1)), id)", /needs a name[^]*\$name/],
    ['nestJoin(players, id, { $name: "key" })', /already a column `key`/],
    ["filter(isIn(id, players))", /needs a chain with one column/],
    ["filter(id == 1), update({ tags: [spot.city] })", /`tags\[\]` cannot be null/],
    ["filter(id == 1), update({ spot: { price: 1 } })", /lacks `city`/],
    ["filter(id == 1), update({ spot: { city: key, prize: 1 } })", /no field `prize`[^]*price/],
    [`mutate({ x: ${"[".repeat(31)}id${"]".repeat(31)} })`, /more than 30 levels deep/],
    [`mutate({ x: id }), ${Array(20).fill("mutate({ x: { a: x, b: x } })")}`, /more than 5,000 fields/],
  ];
  for (const [steps, message] of cases) t.regex(errorOf(`chain(boxes, ${steps})`), message);
});

test("a part of a list or an object takes no modifier of a whole column", async (t) => {
  for (const type of [
    "text().primaryKey().array()",
    "text().array().primaryKey()",
    'struct({ a: text().named("b") })',
    "struct({})",
  ]) {
    t.regex(errorOf(`chain(inline(!![], { x: ${type} }))`), /cannot be|one or more fields/);
    await t.throwsAsync(lab.app.load(`${SCHEMA_IMPORT}\n${type};`), { code: "BAD_SCHEMA" });
  }
});

test.serial("lists nest to the limit", async (t) => {
  const nested = Array(30)
    .fill()
    .reduce((inner) => [inner], 1);
  const list = `${"[".repeat(30)}id${"]".repeat(30)}`;
  await expectRows(t, `chain(teams, filter(id == 1), transmute({ x: ${list} }))`, [[nested]]);
});

const TOP = "chain(players, arrange(desc(score)), sliceHead(2, { $by: team }), select(team, score))";
const TOPS = [
  [1, [{ score: 9 }, { score: 7 }]],
  [2, [{ score: 4 }]],
  [3, []],
];

test.serial("nestJoin gives the same lists for all parents, for some, and for a page", async (t) => {
  const totals = "chain(players, summarize({ n: n(), $by: team }), filter(n > 1))";
  for (const [before, after] of [
    ["", ""],
    ["filter(id > 0),", ""],
    ["", ", arrange(id), head(5)"],
  ]) {
    const joining = (other) =>
      `chain(teams, ${before} select(id), nestJoin(${other}, { id: team }, { $name: "x" }) ${after})`;
    await expectRows(t, joining(TOP), TOPS);
    await expectRows(t, joining(totals), [
      [1, [{ n: 3 }]],
      [2, []],
      [3, []],
    ]);
    await expectRows(t, joining("chain(players, arrange(id), head(2), select(team, id))"), [
      [1, [{ id: 1 }, { id: 2 }]],
      [2, []],
      [3, []],
    ]);
    await expectRows(
      t,
      `chain(teams, ${before} select(id), nestJoin(chain(players, arrange(id), nestJoin(chain(teams, select(id, name)), { team: id }, { $name: "own" }), filter(score > 7), select(team, own)), { id: team }, { $name: "x" }) ${after})`,
      [
        [1, [{ own: [{ name: "red" }] }]],
        [2, []],
        [3, []],
      ],
    );
  }
});

test.serial("nestJoin takes a condition, nulls that match, and its own table", async (t) => {
  await expectRows(
    t,
    'chain(players, select(score), filter(score > 6), nestJoin(chain(players, arrange(score), select(score)), left.score < right.score, { $name: "x" }))',
    [
      [9, []],
      [8, [{ score: 9 }]],
      [7, [{ score: 8 }, { score: 9 }]],
    ],
    NO_LOOKUPS,
  );
  await expectRows(
    t,
    "chain(players, filter(id > 3), nestJoin(players, team, { $nullsMatch: true }), transmute({ id, n: players.length }))",
    [
      [4, 1],
      [5, 1],
    ],
  );
  await expectRows(t, `chain(teams, select(id), nestJoin(${TOP}, { id: team }, { $name: "x" }), unnest(x))`, [
    [1, 9],
    [1, 7],
    [2, 4],
  ]);
});

test.serial("a chain can stand in a summary, a key, an order and a when", async (t) => {
  const has = "exists(players, { id: team })";
  await expectRows(t, `chain(teams, count({ has: ${has} }))`, [
    [true, 2],
    [false, 1],
  ]);
  await expectRows(t, `chain(teams, arrange(${has}, desc(id)), select(id))`, [[3], [2], [1]], { ordered });
  await expectRows(
    t,
    `chain(teams, summarize({ n: sum(${has}), all: scalar(chain(players, count())), any: exists(chain(players, select(score))) }))`,
    [[2, 5, true]],
  );
  await expectRows(
    t,
    "chain(players, summarize({ n: n(), known: exists(teams, { n: id }), $by: team }), filter(known), select(n))",
    [[3], [1], [1]],
  );
  await expectRows(
    t,
    "chain(players, arrange(id), transmute({ x: isIn(lag(score) - 4, chain(teams, select(id))) }))",
    [[null], [true], [false], [true], [false]],
    { ordered },
  );
  const optional =
    "chain(teams, when(!!least, filter(id == 3 || exists(chain(players, filter(score > !!least), arrange(id), head(!!least)), { id: team }))), select(id))";
  await expectRows(t, optional, [[1], [3]], { params: { least: 5 } });
  await expectRows(t, optional, [[1], [2], [3]], { params: { least: undefined } });
});

test.serial("isIn a chain keeps its nulls in a filter", async (t) => {
  const among = (condition) => `isIn(team, chain(teams, filter(${condition}), select(id)))`;
  await expectRows(t, `chain(players, filter(${among("id > 1")}), select(id))`, [[4]]);
  await expectRows(t, `chain(players, filter(!${among("id < 2")}), select(id))`, [[4]]);
  await expectRows(t, `chain(players, filter(!${among("id > 9")}), count())`, [[5]]);
  await expectRows(t, `chain(players, filterOut(${among("id < 2")}), select(id))`, [[4], [5]]);
});

test.serial("scalar takes a unique key, and reads the same sample as the chain around it", async (t) => {
  await expectRows(
    t,
    "chain(teams, head(1), transmute({ x: scalar(chain(boxes, filter(id == !!id), select(tags))) }))",
    [[["a", "b"]]],
    { params: { id: 1 } },
  );
  const setup = "const some = chain(players, sliceSample(2));";
  await expectRows(
    t,
    "chain(some, summarize({ same: sum(id * id) == scalar(chain(some, summarize({ s: sum(id * id) }))) }))",
    [[true]],
    { setup },
  );
});

test.serial("an inner table's column does not hide the outer table of its name", async (t) => {
  // ClickHouse takes a chain within an expression only on equal keys.
  const comparison = lab.databases.clickhouse ? "==" : "<=";
  const { tables, queries } = await lab.app.load(`${SCHEMA_IMPORT}
    import { chain } from "tidychain/macro";
    const club = table("club", { id: integer() });
    const fans = table("fans", { rank: integer(), club: json() });
    export const tables = { club, fans };
    export const queries = [
      chain(club, semiJoin(fans, left.id <= right.rank)),
      chain(club, mutate({ has: exists(fans, left.id ${comparison} right.rank) }), filter(has), select(id)),
    ];`);
  for (const [engine, db] of Object.entries(lab.databases)) {
    await db.copyTo(tables.club, [{ id: 1 }, { id: 2 }]);
    await db.copyTo(tables.fans, [{ rank: 1, club: { id: 1 } }]);
    for (const query of queries) t.deepEqual(await db.collect(query), [{ id: 1 }], engine);
  }
});

test.serial("a chain can stand in a join's condition", async (t) => {
  const best = "scalar(chain(players, summarize({ best: max(score) })))";
  await expectRows(
    t,
    `chain(teams, leftJoin(players, left.id == right.team && score == ${best}), select(name, score))`,
    [
      ["red", 9],
      ["blue", null],
      ["none", null],
    ],
  );
  await expectRows(
    t,
    `chain(teams, leftJoin(players, left.id == right.team && isIn(score, chain(players, filter(id > 3), select(score)))), select(name, score))`,
    [
      ["red", null],
      ["blue", 4],
      ["none", null],
    ],
  );
});

test.serial("a chain or a list in a join's condition may read either side", async (t) => {
  const sides =
    "chain(teams, rename({ own: id })), fullJoin(chain(boxes, select(id, key)), own == id && exists(players, { own: team }))";
  await expectRows(t, `chain(${sides}, select(name, key))`, [
    ["red", "a"],
    ["blue", "b"],
    ["none", null],
    [null, "c"],
  ]);
  const words = "chain(boxes, transmute({ word: tags[0] }))";
  await expectRows(t, `chain(boxes, semiJoin(${words}, tags.includes(word)), select(id))`, [[1], [2]]);
  await expectRows(t, `chain(boxes, semiJoin(${words}, tags.join("").startsWith(word)), select(id))`, [[1], [2]]);
});

whereRowsChange("a chain in a write sees the table as it was", async (t) => {
  const { rows } = TABLES.players;
  const withScores = (...scores) => rows.map((row, i) => ({ ...row, score: scores[i] }));
  const least = "scalar(chain(players, summarize({ x: min(score) })))";
  await expectWritten(
    t,
    "players",
    `update({ score: id > 1 ? ${least} ?? 0 : 0, $all: true })`,
    withScores(0, 4, 4, 4, 4),
    NO_LOOKUPS,
  );
  await expectWritten(
    t,
    "players",
    "update({ score: exists(players, right.score < left.score) ? 1 : 0, $all: true })",
    withScores(1, 1, 1, 0, 1),
    NO_LOOKUPS,
  );
  await expectWritten(
    t,
    "players",
    `filter(score == ${least} || id == 1), remove()`,
    [rows[1], rows[2], rows[4]],
    NO_LOOKUPS,
  );
  await expectWritten(t, "players", "filter(!exists(teams, { team: id })), remove()", rows.slice(0, 4));
});

test.serial("a window may sort by a stored object's field", async (t) => {
  await expectRows(
    t,
    "chain(boxes, arrange(spot.city, id), transmute({ id, n: rowNumber() }))",
    [
      [3, 1],
      [1, 2],
      [2, 3],
    ],
    { ordered },
  );
});

test.serial("stored JSON keeps the digits of a bigint or a decimal that it holds as a number", async (t) => {
  const cell = '[{"big": 9007199254740993, "price": 12345678901234567890.12, "n": 2, "ok": true}]';
  const item = "struct({ big: bigint(), price: decimal(30, 2), n: integer(), ok: boolean() })";
  const { chain } = await lab.query(`chain(inline(!![], { items: ${item}.array() }))`);
  t.deepEqual(chain.decode([cell]).items, [
    { big: 9007199254740993n, price: "12345678901234567890.12", n: 2, ok: true },
  ]);
});

test.serial("a list may hold a chain that reads a summary, or one that holds a full join", async (t) => {
  const most = "scalar(chain(players, count(team), summarize({ most: max(n) })))";
  const kids = `chain(players, transmute({ team, most: ${most} }), mutate({ has: [most].includes(3) }))`;
  await expectRows(t, `chain(teams, filter(id == 2), nestJoin(${kids}, { id: team }, { $name: "x" }), select(x))`, [
    [[{ most: 3, has: true }]],
  ]);
  const marked = "chain(players, transmute({ team, known: exists(teams, { team: id }) }))";
  const both = `chain(${marked}, fullJoin(chain(boxes, select(id)), { team: id }), filter(known))`;
  await expectRows(t, `chain(teams, filter(id > 1), transmute({ id, x: exists(${both}, { id: team }) }))`, [
    [2, true],
    [3, false],
  ]);
  await expectRows(t, `chain(teams, head(1), transmute({ x: exists(chain(${both}, select(known))) }))`, [[true]]);
});

test.serial("a filter after nest may read one of two keys with one name", async (t) => {
  const pairs =
    "chain(teams, crossJoin(teams), nest({ names: [name_x, name_y] }), filter(id_y == 2), transmute({ n: names.length }))";
  await expectRows(t, pairs, [[1], [1], [1]]);
});
