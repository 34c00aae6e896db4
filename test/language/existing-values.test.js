// Cells that other programs wrote: finer than a Date, of single precision, or unfit for their declaration.
import test from "ava";
import { plain } from "../../dist/cjs/runtime/contract/request.js";
import { openBackend } from "../../dist/cjs/runtime/connect.js";
import { connect } from "tidychain";
import { CASTS_ON_INSERT } from "../engines/spark/support.js";
import { pull } from "../macro/cli/pull/support.js";
import { createApp } from "../support/app.js";
import { dialectsOf, ENGINES, freshUrl } from "../support/engines.js";

const TYPES = {
  sqlite: { zoned: "TEXT", wall: "TEXT", single: "REAL" },
  postgres: { zoned: "timestamptz", wall: "timestamp", single: "float4" },
  duckdb: { zoned: "TIMESTAMPTZ", wall: "TIMESTAMP_NS", single: "FLOAT" },
  mysql: { zoned: "DATETIME(6)", wall: "DATETIME(6)", single: "FLOAT" },
  clickhouse: { zoned: "DateTime64(6, 'UTC')", wall: "DateTime64(9, 'UTC')", single: "Float32" },
  spark: { zoned: "TIMESTAMP", wall: "TIMESTAMP_NTZ", single: "FLOAT" },
};
const engines = ENGINES.filter((engine) => TYPES[engine]);
const app = createApp({ dialects: dialectsOf(engines) });

const clickhouse =
  engines.includes("clickhouse") && (await (await import("../engines/clickhouse/server.js")).freshDatabase());

/** A database on which these statements have run. */
async function prepared(t, engine, statements) {
  if (engine === "clickhouse") {
    for (const text of statements) await clickhouse.sql(text);
    return clickhouse.url();
  }
  const file = app.path(`${t.title.replace(/\W/g, "")}.db`);
  const url = ["postgres", "mysql", "spark"].includes(engine) ? await freshUrl(engine) : `${engine}:${file}`;
  const backend = await openBackend(url, { poolSize: 1 });
  try {
    for (const text of engine === "spark" ? [CASTS_ON_INSERT, ...statements] : statements) {
      await backend.session.run({ ...plain(text), writes: true });
    }
  } finally {
    await backend.close();
  }
  return url;
}

async function opened(t, url) {
  const db = await connect(url);
  t.teardown(() => db.close());
  return db;
}

function create(engine, name, columns, key) {
  const endings = { clickhouse: `) ENGINE = MergeTree ORDER BY (${key})`, spark: ")" };
  return `CREATE TABLE ${name} (${columns}${endings[engine] ?? `, PRIMARY KEY (${key}))`}`;
}

const OPERATORS = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** Chains that compare `column` with the value `v`, each with the test that it stands for. */
function comparisonsOf(column, type) {
  const rows = `inline(!![{ ${column}: v }], { ${column}: ${type} })`;
  const same = OPERATORS["=="];
  return [
    ...Object.entries(OPERATORS).flatMap(([operator, holds]) => [
      [`filter(${column} ${operator} !!v)`, holds],
      [`filter(!!v ${operator} ${column})`, (a, b) => holds(b, a)],
      [`semiJoin(${rows}, left.${column} ${operator} right.${column})`, holds],
    ]),
    [`filter(between(${column}, !!v, !!v))`, same],
    [`filter(isIn(${column}, !![v]))`, same],
    [`filter(isIn(${column}, [!!v, !!v]))`, same],
    [`filter(isSame(${column}, nullable(!!v)))`, same],
    [`groupBy(id), summarize({ most: max(${column}) }), filter(most == !!v)`, same],
    [`innerJoin(${rows}, ${column})`, same],
    [`fullJoin(chain(${rows}, mutate({ hit: 1 })), ${column}), filter(hit == 1, id != null)`, same],
    [`antiJoin(${rows}, ${column})`, OPERATORS["!="]],
  ].map(([steps, holds]) => ({ column, steps, holds }));
}

const COMPARISONS = [
  ...["zoned", "wall", "millis"].flatMap((column) => comparisonsOf(column, "timestamp()")),
  ...comparisonsOf("single", "real()"),
];

const q = await app.load(`
  import { table, date, integer, real, timestamp } from "tidychain";
  import { chain } from "tidychain/macro";
  const events = table("events", {
    id: integer(), zoned: timestamp(), wall: timestamp().storedAs("withoutZone"),
    millis: timestamp().storedAs("unixMillis"), single: real(),
  });
  const edges = table("edges", { zoned: timestamp() });
  const counts = table("counts", { id: integer(), secs: timestamp().storedAs("unixSeconds").nullable() });
  export const all = chain(events, arrange(id));
  export const comparisons = [${COMPARISONS.map(({ steps }) => `(v) => chain(events, ${steps}, select(id), arrange(id))`)}];
  export const literals = chain(events, filter(single == 0.1 || isIn(single, [1.2345678, 7.7])), arrange(id));
  export const calculated = chain(events, arrange(id), head(2), transmute({
    kept: nullIf(single, 5) ?? 0, chosen: id > 0 ? single : 1.5, tripled: single * 3, squared: single * single,
    tenths: floor((0.8 - single) * 10), total: sum(single), text: asText(single), before: lag(single) }));
  export const highest = chain(events, filter(id < 3), filter(single == max(single), single == single * 1));
  export const stacked = chain(events, filter(id == 1), select(single), union(inline(!![{ single: 0.1 }], { single: real() })));
  const days = table("days", { id: integer(), day: date() });
  export const day = (n) => chain(days, filter(id == !!n), select(day));
  export const below = (v) => chain(events, filter(single < !!v));
  export const others = (v) => chain(events, select(zoned), setdiff(inline(!![{ zoned: v }], { zoned: timestamp() })));
  export const latestFirst = chain(events, arrange(desc(zoned)));
  export const later = chain(events, filter(id == 3), innerJoin(chain(events, select({ other: id, time: zoned })), zoned > time));
  ${engines.includes("spark") ? "" : "export const drop = (v) => chain(events, filter(zoned == !!v), remove());"}
  export const searches = (v) => [
    ${["zoned", "wall", "millis"].flatMap((column) => [`${column} == !!v`, `${column} > !!v`, `${column} <= !!new Date(0)`, `isIn(${column}, !![v])`]).map((test) => `chain(events, filter(${test}))`)},
    chain(events, filter(single == !!0.1)),
  ];
  export const edge = (v) => chain(
    edges, filter(zoned == !!v, isIn(zoned, !![v])), mutate({ text: asText(zoned), later: zoned > !!v }));
  export const count = (n) => chain(counts, filter(id == !!n));
  export const year = (n) => chain(counts, filter(id == !!n), transmute({ year: year(secs) }));`);

const TIMES = ["00.122999", "00.123000", "00.123456", "00.123999", "00.124000"].map((s) => `2020-06-01 10:00:${s}`);
const SINGLES = [0.1, 0.2, 1.2345678, 16777216, -0.3];

function events(engine) {
  const { zoned, wall, single } = TYPES[engine];
  const rows = TIMES.map((time, i) => `(${i + 1}, '${time}', '${time}', ${Date.parse(`${time}Z`)}, ${SINGLES[i]})`);
  const key = engine === "sqlite" ? "zoned" : "zoned, id";
  return [
    create(engine, "events", `id INTEGER, zoned ${zoned}, wall ${wall}, millis BIGINT, single ${single}`, key),
    `INSERT INTO events VALUES ${rows}`,
  ];
}

for (const engine of engines) {
  test.serial(`${engine}: a cell compares with a value as it reads`, async (t) => {
    const db = await opened(t, await prepared(t, engine, events(engine)));
    const rows = await db.collect(q.all);
    const dates = TIMES.map((time) => new Date(`${time}Z`));
    t.deepEqual(
      rows,
      dates.map((at, i) => ({ id: i + 1, zoned: at, wall: at, millis: at, single: SINGLES[i] })),
    );
    for (const [i, { column, steps, holds }] of COMPARISONS.entries()) {
      const values = column === "single" ? [0.1, 0.1000000001, 1.2345678, -0.3] : [dates[2], dates[4]];
      for (const value of values) {
        const expected = rows.filter((row) => holds(+row[column], +value)).map(({ id }) => id);
        t.deepEqual(await db.pull(q.comparisons[i](value), "id"), expected, `${steps} with ${+value}`);
      }
    }
    t.is((await db.collect(q.below(Infinity))).length, 5);
    t.deepEqual(await db.pull(q.literals, "id"), [1, 3]);
    t.is((await db.collect(q.others(dates[2]))).length, 2);
    if (engine !== "clickhouse") t.deepEqual(await db.pull(q.latestFirst, "id"), [5, 4, 3, 2, 1]);
    if (engine !== "clickhouse" && engine !== "sqlite") t.deepEqual((await db.pull(q.later, "other")).sort(), [1, 2]);
    if (!q.drop) return;
    await db.execute(q.drop(dates[2]));
    t.deepEqual(await db.pull(q.all, "id"), [1, 5]);
  });

  if (engine !== "mysql") {
    test.serial(`${engine}: a single enters a calculation as it reads`, async (t) => {
      const table = engine === "clickhouse" ? ["DROP TABLE IF EXISTS events", ...events(engine)] : events(engine);
      const db = await opened(t, await prepared(t, engine, table));
      const rowOf = (x, before) => ({
        kept: x,
        chosen: x,
        tripled: x * 3,
        squared: x * x,
        tenths: Math.floor((0.8 - x) * 10),
        total: 0.1 + 0.2,
        text: String(x),
        before,
      });
      t.deepEqual(await db.collect(q.calculated), [rowOf(0.1, null), rowOf(0.2, 0.1)]);
      t.deepEqual(await db.pull(q.highest, "id"), [2]);
      t.deepEqual(await db.pull(q.stacked, "single"), [0.1]);
    });
  }

  test.serial(`${engine}: a date with a time of day is an error`, async (t) => {
    const url = await prepared(t, engine, [
      create(engine, "days", `id INTEGER, day ${engine === "clickhouse" ? "DateTime" : TYPES[engine].wall}`, "id"),
      "INSERT INTO days VALUES (1, '2020-06-01 10:00:00'), (2, '2020-06-02 00:00:00')",
    ]);
    const db = await opened(t, url);
    await t.throwsAsync(db.collect(q.day(1)), { code: "BAD_CELL" });
    if (engine === "clickhouse") t.deepEqual(await db.pull(q.day(2), "day"), ["2020-06-02"]);
  });

  test.serial(`${engine}: a count since 1970 that is none is an error`, async (t) => {
    const type =
      { sqlite: "INTEGER", mysql: "VARCHAR(30)", clickhouse: "Float64", spark: "DOUBLE" }[engine] ?? "FLOAT8";
    const text = engine === "sqlite" || engine === "mysql" ? "'2020-06-01 12:00:00'" : "1e18";
    const url = await prepared(t, engine, [
      create(engine, "counts", `id INTEGER, secs ${type}`, "id"),
      `INSERT INTO counts VALUES (1, 1591012800.75), (2, ${text}), (3, 1e17)`,
    ]);
    const db = await opened(t, url);
    t.deepEqual(await db.pull(q.count(1), "secs"), [new Date("2020-06-01T12:00:00.750Z")]);
    const expected = engine === "sqlite" || engine === "mysql" ? { code: "BAD_CELL", message: /secs/ } : undefined;
    for (const query of [q.count(2), q.count(3), q.year(2)]) await t.throwsAsync(db.collect(query), expected);
  });
}

for (const engine of engines.filter((each) => each !== "clickhouse")) {
  test.serial(`${engine}: finer digits are cut before 1970 and at the calendar's end`, async (t) => {
    const times = ["1960-01-01 10:00:00.123999", "9999-12-31 23:59:59.999999"];
    const zone = engine === "postgres" ? "+00" : "";
    const url = await prepared(t, engine, [
      create(engine, "edges", `id INTEGER, zoned ${TYPES[engine].zoned}`, "id"),
      `INSERT INTO edges VALUES ${times.map((time, i) => `(${i}, '${time}${zone}')`)}`,
    ]);
    const db = await opened(t, url);
    for (const time of times) {
      const zoned = new Date(`${time}Z`);
      t.deepEqual(await db.collect(q.edge(zoned)), [{ zoned, text: zoned.toISOString(), later: false }]);
    }
  });

  if (engine === "spark") continue;
  test.serial(`${engine}: an upsert finds the row whose key reads as its own`, async (t) => {
    const url = await prepared(t, engine, [
      create(engine, "readings", `sensor INTEGER, taken ${TYPES[engine].wall}, n INTEGER`, "sensor, taken"),
      `INSERT INTO readings VALUES (1, '${TIMES[2]}', 0), (2, '${TIMES[3]}', 0), (3, '${TIMES[2]}', 0), (3, '${TIMES[3]}', 0)`,
    ]);
    const db = await opened(t, url);
    const { put, all } = await createApp({ dialects: [engine] }).load(`
      import { table, integer, timestamp } from "tidychain";
      import { chain } from "tidychain/macro";
      const readings = table("readings", {
        sensor: integer().primaryKey(), taken: timestamp().storedAs("withoutZone").primaryKey().generated(), n: integer(),
      });
      export const put = (rows) => chain(readings, upsert(!!rows));
      export const all = chain(readings, arrange(sensor, taken));`);
    const taken = new Date("2020-06-01T10:00:00.123Z");
    await db.execute(put([1, 2, 4].map((sensor) => ({ sensor, taken, n: sensor }))));
    await db.execute(put([{ sensor: 4, taken, n: 5 }]));
    await t.throwsAsync(db.execute(put([{ sensor: 3, taken, n: 3 }])), { message: /Several rows/ });
    t.deepEqual(await db.pull(all, "n"), [1, 2, 0, 0, 5]);
    await db.execute(put(Array.from({ length: 3000 }, (_, n) => ({ sensor: 1, taken: new Date(+taken + n), n }))));
    t.is((await db.collect(all)).length, 3004);
  });
}

const INDEXED = { sqlite: /SEARCH events USING/, postgres: /Index Cond/, mysql: /range|Impossible/i };

for (const engine of engines.filter((each) => INDEXED[each])) {
  test.serial(`${engine}: comparing as a cell reads keeps the index`, async (t) => {
    const rows = Array.from({ length: 3000 }, (_, i) => {
      const time = `'${new Date(i * 864e5 + 1e10).toISOString().replace("T", " ").slice(0, -1)}'`;
      return `(${i + 9}, ${time}, ${time}, ${i * 864e5 + 1e10}, ${i})`;
    });
    const url = await prepared(t, engine, [
      ...events(engine),
      `INSERT INTO events VALUES ${rows}`,
      ...["wall", "millis", "single"].map((column) => `CREATE INDEX by_${column} ON events (${column})`),
      engine === "mysql" ? "ANALYZE TABLE events" : "ANALYZE",
    ]);
    const db = await opened(t, url);
    for (const query of q.searches(new Date(`${TIMES[2]}Z`))) {
      const { sql } = db.showQuery(query);
      // SQLite has no index for a list of instants, whose cells may have any spelling.
      if (!sql.includes("JSON_EACH")) t.regex(await db.explain(query), INDEXED[engine], sql);
    }
  });
}

if (clickhouse) {
  test.serial("clickhouse: comparing as a cell reads keeps the sorting key", async (t) => {
    const db = await opened(t, clickhouse.url());
    t.regex(await db.explain(q.searches(new Date(0))[0]), /Condition: .*zoned/);
  });
}

/** For each engine: a column's type, a cell of it, and what pull says. */
const MISFITS = {
  sqlite: [
    ["JSON", "'[NaN]'", /NaN/],
    ["INTEGER", "'many'", /another type/],
    ["INTEGER", "9007199254740993", /declared bigint/, 9007199254740993n],
    ["DECIMAL(5, 2)", "1.005", /another type/],
    ["DATE", "'2021-02-30'", /another type/],
    ["TEXT", "x'00'", /another type/],
  ],
  postgres: [
    ["numeric", "4 / 3.0", /16 digits/, "1.33333333333333330000"],
    ["numeric(5, 2)", "'NaN'", /NaN/],
    ["float8", "'NaN'", /NaN/],
    ["date", "'infinity'", /infinity/],
    ["timestamp", "'-infinity'", /infinity/],
  ],
  duckdb: [
    ["JSON", "'[NaN]'", /NaN/],
    ["DOUBLE[]", "['nan'::DOUBLE]", /NaN/],
    ["DATE", "'infinity'", /infinity/],
  ],
  mysql: [
    ["TINYINT(1)", "2", /declared integer/, 2],
    ["DATE", "'0000-00-00'", /zero date/],
    ["DATETIME", "'2020-00-10 10:00:00'", /zero date/],
    ["ENUM('a')", "'b'", /no label/],
  ],
  clickhouse: [["Array(Float64)", "[nan]", /NaN/]],
  spark: [["ARRAY<DOUBLE>", "ARRAY(DOUBLE('NaN'))", /NaN/]],
};

for (const engine of engines) {
  test.serial(`${engine}: pull flags each column that holds what its type does not read`, async (t) => {
    const misfits = MISFITS[engine];
    const url = await prepared(t, engine, [
      ...(engine === "mysql" ? ["SET sql_mode = ''"] : []),
      create(engine, "things", `id INTEGER, fine DATE, ${misfits.map(([type], i) => `c${i} ${type}`)}`, "id"),
      `INSERT INTO things VALUES (1, '2020-01-01', ${misfits.map(([, cell]) => cell)})`,
    ]);
    const { stdout, stderr } = await pull([url], { env: process.env });
    t.notRegex(stderr, /things\.(id|fine)/);
    const own = createApp({ dialects: [engine] });
    await own.load(stdout, "schema.ts");
    t.like(await pull([url, "--check", own.path("schema.ts")], { env: process.env }), { code: 0 });
    const { reads } = await own.load(`import { chain } from "tidychain/macro"; import { things } from "./schema.js";
      export const reads = [${misfits.map((_, i) => `chain(things, select({ cell: c${i} }))`)}];`);
    const db = await opened(t, url);
    for (const [i, [type, , warning, value]] of misfits.entries()) {
      t.regex(stderr.split("\n").find((line) => line.includes(`things.c${i}:`)) ?? "", warning, type);
      if (value) t.deepEqual(await db.pull(reads[i], "cell"), [value]);
      else await t.throwsAsync(db.collect(reads[i]), { code: "BAD_CELL" }, type);
    }
  });
}
