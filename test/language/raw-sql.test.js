// SQL that is written by hand: what its holes mean, its backslashes, and calls that give several rows.
import test from "ava";
import { ENGINES, testWhereRowsChange } from "../support/engines.js";
import { createLab, sorted } from "../support/lab.js";

const AT = new Date("2024-01-15T10:00:00Z");
const USERS = [
  { id: 1, boss: null, note: "93 min", at: AT },
  { id: 2, boss: 1, note: "a.b", at: AT },
  { id: 3, boss: 1, note: "a\\b", at: AT },
];
const COLUMNS = { id: "integer().primaryKey()", boss: "integer().nullable()", note: "text()", at: "timestamp()" };
const lab = await createLab(test, {
  users: { columns: COLUMNS, rows: USERS },
  staff: { columns: COLUMNS, rows: [] },
  keyless: { columns: { ...COLUMNS, id: "integer()" }, rows: [] },
  posts: {
    columns: { id: "integer()", user_id: "integer()" },
    rows: [
      { id: 1, user_id: 1 },
      { id: 2, user_id: 2 },
      { id: 9, user_id: 2 },
    ],
  },
  step1: { columns: { id: "integer()" }, rows: [{ id: 3 }] },
});

const whereRowsChange = testWhereRowsChange(test);
const cells = (rows) => sorted(rows.map(Object.values));
const ids = (...all) => all.map((id) => [id]);
const databasesOf = (...engines) => Object.entries(lab.databases).filter(([engine]) => engines.includes(engine));
const NO_POSTS = "sql.boolean`not exists (select 1 from posts p where p.user_id = ${id})`";
const leads = (table) => `sql.boolean\`exists (select 1 from ${table} where boss = \${id})\``;
const postCount = (hole) => `sql.integer\`coalesce((select count(*) from posts where user_id = \${${hole}}), 0)\``;

const READS = {
  "another table": [`filter(${NO_POSTS}), select(id)`, ids(3)],
  "the same table": [`filter(${leads("users")}), select(id)`, ids(1)],
  "the same table, quoted": [`filter(${leads(lab.databases.spark ? "\\`users\\`" : '"users"')}), select(id)`, ids(1)],
  "an alias that is the table's name": [
    "filter(sql.boolean`exists (select 1 from posts users where user_id = ${id})`), select(id)",
    ids(1, 2),
  ],
  "an alias that is the next of ours": [
    "filter(sql.boolean`exists (select 1 from users, posts users_2 where boss = ${id})`), select(id)",
    ids(1),
  ],
  "a table named like a CTE": [
    "arrange(id), head(3), filter(sql.boolean`exists (select 1 from step1 where id = ${id})`), select(id)",
    ids(3),
  ],
  "a joined table": [
    "innerJoin(posts, { id: user_id }), filter(sql.boolean`exists (select 1 from users where boss = ${id})`), select(id)",
    ids(1),
  ],
  "a semi join's other side": [`semiJoin(chain(users, filter(${leads("users")})), id), select(id)`, ids(1)],
  "raw SQL in the hole": [
    "filter(sql.boolean`exists (select 1 from users where boss = ${sql.integer`${id} + 0`})`), select(id)",
    ids(1),
  ],
  "a computed column": [`mutate({ k: id + 1 }), transmute({ n: ${postCount("k")} })`, ids(2, 0, 0)],
  "a window": [`arrange(desc(id)), mutate({ n: ${postCount("rowNumber()")} }), filter(id == 3), select(n)`, ids(1)],
  "a count from the step before": [`count(boss), transmute({ k: ${postCount("n")} })`, ids(1, 2)],
};

for (const [title, [steps, rows]] of Object.entries(READS)) {
  test.serial(`a hole is the chain's column, with ${title}`, (t) => lab.expectRows(t, `chain(users, ${steps})`, rows));
}

async function expectOn(t, engines, chain, expected) {
  const query = await lab.query(chain);
  t.truthy(query.chain);
  for (const [engine, db] of databasesOf(...engines)) {
    t.deepEqual(cells(await db.collect(query)), sorted(expected), `${engine}: ${db.showQuery(query).sql}`);
  }
}

/** ClickHouse takes a subquery that reads the outer row only in a few places, and fails in the others. */
const CORRELATING = ENGINES.filter((engine) => engine !== "clickhouse");

test.serial("a hole is the chain's column in a join's condition, a sort key and a summary", async (t) => {
  const on = "sql.boolean`exists (select 1 from users where boss = ${left.id})`";
  await expectOn(t, CORRELATING, `chain(users, innerJoin(posts, left.id == right.user_id && ${on}), tally())`, ids(1));
  await expectOn(t, CORRELATING, `chain(users, arrange(desc(${postCount("id")})), head(1), select(id))`, ids(2));
  // Spark takes none in a summary.
  const summing = CORRELATING.filter((engine) => engine !== "spark");
  await expectOn(t, summing, `chain(users, summarize({ n: sum(${postCount("id")}) }))`, ids(3));
  const summary = `groupBy({ k: id + 1 }), summarize({ n: ${postCount("k")} }), select(n)`;
  await expectOn(t, summing, `chain(users, ${summary})`, ids(2, 0, 0));
});

test.serial("the text may still name the chain's table for the outer row", async (t) => {
  const condition = "sql.boolean`exists (select 1 from users u where u.boss = users.id and u.id > ${id})`";
  await expectOn(t, CORRELATING, `chain(users, filter(${condition}), select(id))`, ids(1));
});

test.serial("a lambda's parameter does not capture a hole", async (t) => {
  const duckdb = "sql.boolean`len(list_filter([2], lambda id: id = ${id})) > 0`";
  await expectOn(t, ["duckdb"], `chain(users, filter(${duckdb}), select(id))`, ids(2));
  const clickhouse = "sql.boolean`arrayExists(id -> id = ${id}, [2])`";
  await expectOn(t, ["clickhouse"], `chain(users, filter(${clickhouse}), select(id))`, ids(2));
});

whereRowsChange("a hole is the written row's column", async (t) => {
  const writes = (table) => [
    [`filter(${NO_POSTS}), remove()`, [1, 2]],
    [`filter(${leads(table)}), remove()`, [2, 3]],
    [`filter(${leads(table)}), update({ id: id + 10 })`, [2, 3, 11]],
    [`update({ id: id * 10 + (${postCount("id")} ?? 0), $all: true })`, [11, 22, 30]],
    [
      `update({ id: id * 10 + (sql.integer\`select count(*) from ${table} where boss = \${id}\` ?? 0), $all: true })`,
      [12, 20, 30],
    ],
    ["filter(sql.boolean`${id} in (select user_id from posts)`), remove()", [3]],
  ];
  for (const table of ["staff", "keyless"]) {
    const read = await lab.query(`chain(${table}, select(id))`);
    for (const [steps, left] of writes(table)) {
      const write = await lab.query(`chain(${table}, ${steps})`);
      for (const [engine, db] of Object.entries(lab.databases)) {
        await db.copyTo(lab.schema[table], USERS, { overwrite: true });
        const failure = await db.execute(write).then(
          () => undefined,
          (error) => error,
        );
        // ClickHouse has no such subquery in a new value, and MySQL none on a written table with no key.
        const mayRefuse =
          (engine === "clickhouse" && steps.includes("update(")) || (engine === "mysql" && table === "keyless");
        if (failure && !mayRefuse) throw failure;
        t.deepEqual(cells(await db.collect(read)), sorted(ids(...(failure ? [1, 2, 3] : left))), `${engine}: ${steps}`);
      }
    }
  }
});

if (ENGINES.includes("clickhouse")) {
  test.serial("a mutation keeps the meaning of raw SQL, in a temporary table too", async (t) => {
    const db = lab.databases.clickhouse;
    const read = await lab.query("chain(keyless, select(id))");
    const filters = [
      "filter(sql.boolean`${id} = 2`)",
      "filter(sql.boolean`arrayExists(id -> id = ${id}, [2])`)",
      "filter(sql.boolean`note = 'a.b'`), semiJoin(posts, { boss: user_id })",
    ];
    for (const temporary of [false, true]) {
      for (const steps of filters) {
        await db.copyTo(lab.schema.keyless, USERS, { overwrite: true, temporary });
        await db.execute(await lab.query(`chain(keyless, ${steps}, remove())`));
        t.deepEqual(cells(await db.collect(read)), ids(1, 3), steps);
      }
    }
  });
} else {
  whereRowsChange("a write whose raw SQL reads its table returns its rows", async (t) => {
    for (const db of Object.values(lab.databases)) await db.copyTo(lab.schema.staff, USERS, { overwrite: true });
    await lab.expectRows(t, `chain(staff, filter(${leads("staff")}), update({ note: "x" }), returning(id, note))`, [
      [1, "x"],
    ]);
    await lab.expectRows(t, `chain(staff, filter(${leads("staff")}), remove(), returning(id))`, ids(1));
  });
}

test.serial("a backslash that JavaScript would drop reaches the engine", async (t) => {
  const sqlOf = async (text) => Object.values(lab.databases)[0].showQuery(await lab.query(text)).sql;
  const cases = [
    [String.raw`'\d+\.\1\$'`, String.raw`'\d+\.\1\$'`],
    [String.raw`'\\d'`, String.raw`'\d'`],
    [String.raw`'a' escape '\'`, String.raw`'a' escape '\'`],
    [String.raw`\'a\'`, "('a')"],
    ["'\\${a} \\` \\u00e9\\t\\x{41}'", "'${a} ` é\t\\x{41}'"],
  ];
  for (const [written, sent] of cases) {
    t.true((await sqlOf(`chain(users, transmute({ x: sql.text\`${written}\` }))`)).includes(sent), written);
  }
  for (const source of ["`select '\\d' as x`", "\"select '\\d' as x\"", "`select '\\d' as x, ${!!1} as y`"]) {
    t.regex(await sqlOf(`chain(sqlTable(${source}, { x: text() }))`), /'\\d'/, source);
  }
  const extract = "transmute({ x: sql.text`regexp_extract(${note}, '\\d+')` })";
  await expectOn(t, ["duckdb"], `chain(users, filter(id == 1), ${extract})`, [["93"]]);
  await expectOn(t, ["postgres"], "chain(users, filter(sql.boolean`${note} ~ 'a\\.b'`), select(id))", ids(2));
});

test("an escape that JavaScript reads, and an aggregate with no OVER, are warned of", (t) => {
  const warned = (text) =>
    lab.warningsOf(`chain(users, mutate({ x: sql.text\`${text}\` }))`).map((each) => each.warning);
  for (const escape of ["\\b", "\\f", "\\v", "\\x41"]) t.deepEqual(warned(`'${escape}'`), ["sql-escape"], escape);
  t.deepEqual(warned("'\\\\b \\d \\n'"), []);
  t.deepEqual(warned("max(${note})"), ["sql-aggregate"]);
  for (const text of ["max(${note}) over ()", "max(${note}, 'a')", "(select max(note) from users)"]) {
    t.deepEqual(warned(text), [], text);
  }
});

test.serial("a call that gives several rows gives them to every later step", async (t) => {
  const calls = {
    postgres: "unnest(array[1, 2])",
    duckdb: "unnest([1, 2])",
    clickhouse: "arrayJoin([1, 2])",
    spark: "explode(array(1, 2))",
  };
  for (const [engine, call] of Object.entries(calls)) {
    const spread = `users, mutate({ k: sql.integer\`${call}\` })`;
    await expectOn(t, [engine], `chain(${spread}, tally())`, ids(6));
    await expectOn(t, [engine], `chain(${spread}, select(id))`, ids(1, 1, 2, 2, 3, 3));
    await expectOn(t, [engine], `chain(${spread}, transmute({ n: n() }))`, ids(6, 6, 6, 6, 6, 6));
    await expectOn(t, [engine], `chain(${spread}, arrange(id), head(3), select(id))`, ids(1, 1, 2));
    await expectOn(t, [engine], `chain(${spread}, select(id), unionAll(step1), tally())`, ids(7));
    await expectOn(
      t,
      [engine],
      `chain(${spread}, arrange(k), distinct(id, { $keepAll: true }), select(k))`,
      ids(1, 1, 1),
    );
    await expectOn(t, [engine], `chain(users, summarize({ k: sql.integer\`${call}\`, $by: boss }), tally())`, ids(4));
  }
});

test.serial("a function of the database's own may give several rows too", async (t) => {
  const definitions = {
    postgres: "create function twice(n bigint) returns setof bigint language sql as 'select n union all select n + 1'",
    duckdb: "create macro twice(n) as unnest([n, n + 1])",
  };
  const spread = "users, mutate({ k: sql.integer`twice(${id})` })";
  const counted = await lab.query(`chain(${spread}, tally())`);
  const numbered = await lab.query(`chain(${spread}, mutate({ n: n() }), filter(k == 4), select(n))`);
  const unread = await lab.query(`chain(${spread}, filter(id == 1), select(id))`);
  for (const [engine, db] of Object.entries(lab.databases)) {
    if (!definitions[engine]) continue;
    const sql = { [engine]: { text: definitions[engine], slots: [] } };
    await db.execute({ chain: { ...counted.chain, columns: [], writes: true, sql }, values: [] });
    t.deepEqual(await db.pull(counted, "n"), [6], engine);
    t.deepEqual(await db.pull(numbered, "n"), [6], engine);
    t.deepEqual(await db.pull(unread, "id"), [1, 1], engine);
  }
  // SQLite has no such functions, so a column that nothing reads is left out.
  await expectOn(t, ["sqlite"], `chain(${spread}, tally())`, ids(3));
});

test.serial("a timestamp in a hole is an instant", async (t) => {
  const hourOf = (text) =>
    `chain(users, filter(id == 1), transmute({ h: sql.integer\`extract(hour from ${text})::int\` }))`;
  for (const hole of ["at", "at + days(1)", "!!new Date('2024-01-15T10:00:00Z')"]) {
    await expectOn(t, ["duckdb", "postgres"], hourOf(`\${${hole}} at time zone 'America/New_York'`), ids(5));
    await expectOn(t, ["duckdb", "postgres"], hourOf(`timezone('America/New_York', \${${hole}})`), ids(5));
  }
  await expectOn(t, ["duckdb"], hourOf("${at} at time zone 'UTC' at time zone 'America/New_York'"), ids(5));
});
