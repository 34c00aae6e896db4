// Tables as ClickHouse's users make them, declared by `tidychain pull`, and the engine's own traps.
import { readFileSync } from "node:fs";
import test from "ava";
import { connect } from "tidychain";
import { declarationsOf, pull } from "../../macro/cli/pull/support.js";
import { createApp } from "../../support/app.js";
import { sorted } from "../../support/lab.js";
import { freshDatabase } from "./server.js";

const server = await freshDatabase();
await server.sql(`
  CREATE TABLE hits (
    id UInt64, small Int8, at DateTime('Asia/Tokyo'), day Date, site LowCardinality(Nullable(String)),
    kind Enum8('z' = 1, 'it\\'s' = 2), ratio Float32, price Decimal(9, 2), tags Array(String), ip IPv4, visitor UUID,
    seen UInt32 DEFAULT 7
  ) ENGINE = MergeTree ORDER BY (day, at) SETTINGS index_granularity = 1`);
await server.sql(
  `
  INSERT INTO hits SELECT * FROM format(TSV, 'a UInt64, b Int8, c String, d Date, e Nullable(String), f String, g Float32, h String, i Array(String), j String, k UUID, l UInt32', $$
18446744073709551615\t-128\t2020-01-01 00:00:00\t2020-01-01\t\\N\tz\t-0.0\t9999999.99\t['a']\t10.0.0.1\tffffffff-0000-0000-0000-000000000000\t1
5\t127\t2020-06-01 09:00:00\t2020-06-01\tshop\tit's\t0\t0.01\t[]\t10.0.0.2\t00000000-0000-0000-ffff-000000000000\t2
$$)`.replace("$$\n", () => "$$"),
);

const app = createApp({ dialects: ["clickhouse"] });
const pulled = await pull([server.url(), "--out", "schema.ts"], { cwd: app.folder });
const source = readFileSync(app.path("schema.ts"), "utf8");
app.compile("schema.ts", source);
const db = await connect(server.url());
test.after.always(() => db.close());

const moduleOf = (chain) =>
  `import { chain } from "tidychain/macro"; import { hits } from "./schema.js"; export default (p: any) => ${chain};`;
const query = async (chain, p) => (await app.load(moduleOf(chain))).default(p);
const rowsOf = async (chain, p) => sorted((await db.collect(await query(chain, p))).map(Object.values));

test.serial("pull declares each type", (t) => {
  t.is(pulled.code, 0, pulled.stderr);
  t.deepEqual(
    declarationsOf(source)
      .filter((line) => /^\w+: /.test(line))
      .map((line) => line.replace(/ \/\/.*/, "")),
    [
      "id: bigint(),",
      "small: integer(),",
      "at: timestamp(),",
      "day: date(),",
      "site: text().nullable(),",
      `kind: enumOf("z", "it's"),`,
      "ratio: real(),",
      "price: decimal(9, 2),",
      "tags: text().array(),",
      "ip: text(),",
      "visitor: uuid(),",
      "seen: integer().generated(),",
    ],
  );
});

const CASES = {
  "an unsigned 64-bit value": [
    "chain(hits, transmute({ id: id, either: small < 0 ? id : -1 }))",
    [
      [2n ** 64n - 1n, 2n ** 64n - 1n],
      [5n, -1n],
    ],
  ],
  "narrow and unsigned arithmetic": [
    "chain(hits, transmute({ a: -small, b: seen - 5, c: small % 5000000000 }))",
    [
      [128, -4, -128],
      [-127, -3, 127],
    ],
  ],
  "a column in another time zone": [
    "chain(hits, transmute({ y: year(at), h: hour(at), d: asDate(at) }))",
    [
      [2019, 15, "2019-12-31"],
      [2020, 0, "2020-06-01"],
    ],
  ],
  "dates beyond the column's range": [
    "chain(hits, filter(day > '1800-01-01'), transmute({ d: day - years(500) }))",
    [["1520-01-01"], ["1520-06-01"]],
  ],
  "negative zero is zero": ["chain(hits, count(ratio, { r: round(small / 1000) }))", [[0, 0, 2]]],
  "a narrow decimal widens": [
    "chain(hits, filter(small < 0), transmute({ p: price * price * price }))",
    [["999999997000000002999.999999"]],
  ],
  "arrays and addresses": [
    "chain(hits, select(tags, ip))",
    [
      [["a"], "10.0.0.1"],
      [[], "10.0.0.2"],
    ],
  ],
  "UUIDs sort as their text": ["chain(hits, arrange(visitor), head(1), select(small))", [[127]]],
  "text that is low in cardinality": [
    "chain(hits, arrange(day), transmute({ s: lag(site, 1, 'none'), n: lead(site), t: isIn(site, !!p.none) }))",
    [
      ["none", "shop", false],
      [null, null, false],
    ],
  ],
  "aggregates over nothing": [
    "chain(hits, filter(small == 0), summarize({ a: min(day), b: mean(seen), c: sd(seen), d: max(site), e: sum(price) }))",
    [[null, null, null, null, "0.00"]],
  ],
  "an alias that hides its own field": [
    "chain(hits, filter(seen == 1), transmute({ seen: seen + 1, small: seen }))",
    [[2, 2]],
  ],
  "a join of signed and unsigned keys": [
    "chain(hits, innerJoin(chain(hits, transmute({ id: asBigint(small) - 122 })), id), select(id))",
    [[5n]],
  ],
  "a semi join in which nulls match": [
    "chain(hits, semiJoin(hits, site, { $nullsMatch: true }), select(seen))",
    [[1], [2]],
  ],
  "a semi join on a condition that holds for null": [
    "chain(hits, semiJoin(hits, left.site == right.site || left.site == null), select(seen))",
    [[1], [2]],
  ],
  "a full join with no equality": [
    "chain(hits, select(seen), fullJoin(chain(hits, select({ other: seen })), left.seen > right.other))",
    [
      [1, null],
      [2, 1],
      [null, 2],
    ],
  ],
  "an outer join with no equality over a cross join": [
    "chain(hits, select(seen), rightJoin(chain(hits, select({ a: seen }), crossJoin(chain(hits, select({ b: seen })))), left.seen < right.a), filter(a > 1 && b > 1))",
    [[1, 2, 2]],
  ],
  "values of a `when` that does not hold": [
    "chain(hits, when(!!p.off, filter(greatest(price + !!p.x, price * 2, -price) > max(price), isIn(small, !!p.list))), select(seen))",
    [[1], [2]],
  ],
  "a null condition inside an aggregate takes the other branch": [
    "chain(hits, summarize({ a: min(site == 'shop' ? null : seen), b: sum(site == 'shop' ? 0 : 1) }))",
    [[1, 1]],
  ],
  "the exact remainder of reals": [
    "chain(hits, head(1), transmute({ a: (ratio + 1e300) % 7, b: (ratio - 5.5) % 0.1 }))",
    [[1e300 % 7, -5.5 % 0.1]],
  ],
};

for (const [name, [chain, rows]] of Object.entries(CASES)) {
  test.serial(name, async (t) => t.deepEqual(await rowsOf(chain, { none: [] }), sorted(rows)));
}

test.serial("a sample that is read twice is the same sample", async (t) => {
  const sample =
    "chain(sqlTable(`SELECT number AS a, number AS b FROM numbers(1000)`, { a: integer(), b: integer() }), sliceSample(20)";
  t.deepEqual(await rowsOf(`${sample}, complete([a, b]), summarize({ n: n(), same: sum(a == b) }))`), [[400, 20]]);
});

test.serial("filters use the sorting key", async (t) => {
  const p = { day: "2020-06-01", days: ["2020-06-01"], at: new Date("2020-03-01") };
  for (const condition of ["day == !!p.day", "isIn(day, !!p.days)", "day == !!p.day && at > !!p.at"]) {
    t.regex(
      await db.explain(await query(`chain(hits, filter(${condition}), select(id))`, p)),
      /Condition: .*day/,
      condition,
    );
  }
});

test.serial("what would wrap around or be clamped is an error", async (t) => {
  for (const value of ["id + 1", "sum(id)", "day + years(8000)", "day - days(800000)", "price ** 12"]) {
    await t.throwsAsync(rowsOf(`chain(hits, transmute({ x: ${value} }))`), { code: "OVERFLOW" }, value);
  }
});

test.serial("a value that its column cannot hold fails the write, and blocks no later one", async (t) => {
  const all = await query("chain(hits, arrange(day))");
  const before = await db.collect(all);
  const run = async (chain, p) => db.execute(await query(chain, p));
  const row = { ...before[1], tags: [] };
  for (const wrong of [{ small: 128 }, { seen: -1 }, { day: "1960-01-01" }, { at: new Date("2200-01-01") }]) {
    await t.throwsAsync(run("chain(hits, insert(!!p))", [row, { ...row, ...wrong }]), { code: "OVERFLOW" });
  }
  await t.throwsAsync(run("chain(hits, update({ small: small + 1, $all: true }))"), { code: "OVERFLOW" });
  await t.throwsAsync(run("chain(hits, insert(chain(hits, mutate({ seen: seen - 2 }))))"), { code: "OVERFLOW" });
  t.deepEqual(await db.collect(all), before);
  // The row that the filter leaves out would overflow.
  t.deepEqual(await run("chain(hits, filter(small < 0), update({ small: small + 1 }))"), { rowsAffected: 1 });
  t.deepEqual(await run("chain(hits, insert(!!p))", [row, { ...row, seen: undefined }]), { rowsAffected: 2 });
  t.deepEqual(
    await rowsOf("chain(hits, select(small, seen))"),
    sorted([
      [-127, 1],
      [127, 2],
      [127, 2],
      [127, 7],
    ]),
  );
});

test.serial("what ClickHouse lacks fails the build", (t) => {
  t.regex(app.errorOf(moduleOf("chain(hits, upsert(!!p, { $by: id }))")), /ClickHouse cannot run `upsert`/);
  t.regex(app.errorOf(moduleOf("chain(hits, insert(!!p), returning(id))")), /ClickHouse cannot run `returning`/);
  t.regex(app.errorOf(moduleOf("chain(hits, filter(/a(?=b)/.test(site)))")), /ClickHouse cannot run a lookahead/);
});
