// What must hold both in process and over HTTP.
import * as tc from "tidychain";
import { createApp } from "../../support/app.js";
import { schemaSource } from "../../support/fixtures.js";

// Fourteen hours ahead of UTC, where a value that is read in local time lands on another day.
process.env.TZ = "Pacific/Kiritimati";

const KINDS = {
  id: "integer().primaryKey()",
  text: "text().nullable()",
  uuid: "uuid().nullable()",
  bigint: "bigint().nullable()",
  real: "real().nullable()",
  decimal: "decimal(38, 10).nullable()",
  boolean: "boolean().nullable()",
  date: "date().nullable()",
  timestamp: "timestamp().nullable()",
  seconds: 'timestamp().storedAs("unixSeconds").nullable()',
  size: `enumOf("it's", "a\\\\b").nullable()`,
  json: "json().nullable()",
  bytes: "bytes().nullable()",
};
const CELLS = {
  text: ["\\N", "\ufeff'\"\\\t\r\n\0\b{p1:String}😀", ""],
  uuid: ["00000000-0000-0000-ffff-000000000000", "ffffffff-0000-0000-0000-000000000000"],
  bigint: [-(2n ** 63n), 2n ** 63n - 1n, 0n],
  real: [5e-324, 1.7976931348623157e308, -Infinity, 0.1 + 0.2],
  decimal: ["-9999999999999999999999999999.9999999999", "0.0000000001"],
  boolean: [true, false],
  date: ["0001-01-01", "9999-12-31", "1969-12-31"],
  timestamp: ["0001-01-01T00:00:00.000Z", "9999-12-31T23:59:59.999Z", "1969-12-31T23:59:59.500Z"].map(
    (iso) => new Date(iso),
  ),
  seconds: [new Date(-1000), new Date(4e12)],
  size: ["it's", "a\\b"],
  json: [{ a: ["\\", "'"] }, "text", 1],
  bytes: [new Uint8Array([0, 255, 92, 10]), new Uint8Array()],
};
const ROWS = [0, 1, 2, 3, 4].map((id) => ({
  id,
  ...Object.fromEntries(Object.entries(CELLS).map(([name, cells]) => [name, cells[id] ?? null])),
}));
const PAIR = { columns: { id: "integer().primaryKey()", name: "text()" } };

const app = createApp({ dialects: ["clickhouse"] });
export const schema = await app.load(
  schemaSource({ kinds: { columns: KINDS }, copies: { columns: KINDS }, pairs: PAIR, scratch: PAIR }),
  "schema.ts",
);
const COLUMNS = `{ ${Object.entries(KINDS).map(([name, type]) => `${name}: ${type.replace(/\.storedAs\(.*?\)/, "")}`)} }`;
export const q = await app.load(`
  import { chain } from "tidychain/macro";
  import { kinds, copies, pairs, scratch } from "./schema.js";
  export const allKinds = chain(kinds, arrange(id));
  export const allCopies = chain(copies, arrange(id));
  export const addKinds = (rows: any) => chain(copies, insert(!!rows));
  export const givenKinds = (rows: any) => chain(inline(!!rows, ${COLUMNS}), arrange(id));
  export const findKind = (r: any) => chain(kinds, filter(${Object.keys(CELLS)
    .filter((name) => name !== "json")
    .map((name) => `isSame(${name}, !!r.${name})`)}), select(id));
  export const listKind = (r: any) => chain(kinds, filter(${Object.keys(CELLS)
    .filter((name) => name !== "json")
    .map((name) => `isIn(${name}, !!r.${name})`)}), arrange(id), select(id));
  export const allPairs = chain(pairs, arrange(id));
  export const countPairs = chain(pairs, tally());
  export const addPairs = (rows: any) => chain(pairs, insert(!!rows));
  export const doublePairs = chain(pairs, insert(chain(pairs)));
  export const removePairs = (ids: number[]) => chain(pairs, filter(isIn(id, !!ids)), remove());
  export const rename = (to: string) => chain(pairs, filter(id == 1), update({ name: !!to }));
  export const named = (names: string[]) => chain(pairs, filter(isIn(name, !!names)), tally());
  export const given = (rows: any) => chain(inline(!!rows, { id: integer(), name: text() }), arrange(id));
  export const allScratch = chain(scratch, arrange(id));
  export const joined = chain(pairs, leftJoin(chain(pairs, filter(id > 1), select({ id: id, other: name })), id), arrange(id), select(other));
  export const numbers = (n: number) => chain(sqlTable(\`SELECT number AS n FROM numbers(\${!!n})\`, { n: integer() }));
  export const failsLate = chain(numbers(300000), mutate({ n: sql.integer\`\${n} + sleep(0.2) + throwIf(\${n} = 200000, 'late')\` }));
  export const endless = chain(numbers(9e15), summarize({ n: sum(n % 7) }));
  export const endlessInsert = chain(pairs, insert(chain(endless, transmute({ id: n, name: "never" }))));
  export const slow = chain(sqlTable(\`SELECT sum(number) AS n FROM numbers(3000) WHERE sleepEachRow(0.1) < 9000000000000000 SETTINGS max_block_size = 1\`, { n: integer() }));
  export const slowInsert = chain(pairs, insert(chain(slow, transmute({ id: n, name: "never" }))));
  export const wide = chain(numbers(100000), mutate({ text: sql.text\`hex(randomString(500))\` }));
  export const overflows = (secret: bigint) => chain(pairs, mutate({ big: asBigint(id + 1) * !!secret }));
  export const running = chain(sqlTable(\`SELECT query FROM system.processes\`, { query: text() }), filter(query.includes("9000000" + "000000000")), filter(!query.includes("processes")));
`);

export const pairsOf = (count) => Array.from({ length: count }, (_, id) => ({ id, name: `n'${id}é😀\\` }));

export function sharedSuite(test, db) {
  const { kinds, copies, pairs, scratch } = schema;
  const reset = (rows) => db.copyTo(pairs, rows, { overwrite: true });

  test.serial("the extremes of every type come back exactly, by every way in", async (t) => {
    t.is(await db.copyTo(kinds, ROWS), ROWS.length);
    t.deepEqual(await db.collect(q.allKinds), ROWS);
    t.deepEqual(await db.collect(q.givenKinds(ROWS)), ROWS);
    t.is(await db.compute(q.allKinds, copies), ROWS.length);
    t.deepEqual(await db.collect(q.allCopies), ROWS);
    await db.copyTo(copies, [], { overwrite: true });
    t.deepEqual(await db.execute(q.addKinds(ROWS)), { rowsAffected: ROWS.length });
    t.deepEqual(await db.collect(q.allCopies), ROWS);
    for (const row of ROWS) t.deepEqual(await db.collect(q.findKind(row)), [{ id: row.id }]);
    t.deepEqual(await db.collect(q.listKind(CELLS)), [{ id: 0 }, { id: 1 }]);
  });

  test.serial("100,000 values run as a list, as inline rows and as an insert", async (t) => {
    const rows = pairsOf(100_000);
    await reset([]);
    t.deepEqual(await db.execute(q.addPairs(rows)), { rowsAffected: rows.length });
    t.deepEqual(await db.collect(q.named(rows.map(({ name }) => name))), [{ n: rows.length }]);
    t.is(JSON.stringify(await db.collect(q.given(rows))), JSON.stringify(rows));
    t.deepEqual(await db.execute(q.removePairs(rows.slice(1).map(({ id }) => id))), { rowsAffected: rows.length - 1 });
    t.deepEqual(await db.collect(q.allPairs), rows.slice(0, 1));
  });

  test.serial("writes count their rows, and explaining one changes nothing", async (t) => {
    await reset(pairsOf(2));
    for (const write of [q.doublePairs, q.addPairs(pairsOf(1)), q.rename("x"), q.removePairs([1])]) {
      t.regex(await db.explain(write), /ReadFrom/);
    }
    t.deepEqual(await db.collect(q.allPairs), pairsOf(2));
    t.deepEqual(await db.execute(q.doublePairs), { rowsAffected: 2 });
    const long = "😀'".repeat(100_000);
    t.deepEqual(await db.execute(q.rename(long)), { rowsAffected: 2 });
    t.deepEqual(await db.collect(q.named([long])), [{ n: 2 }]);
    t.deepEqual(await db.execute(q.removePairs([])), { rowsAffected: 0 });
  });

  test.serial("copyTo is all or nothing", async (t) => {
    await reset(pairsOf(2));
    await t.throwsAsync(db.copyTo(pairs, pairsOf(1)), { code: "TABLE_EXISTS" });
    await t.throwsAsync(reset([...pairsOf(3), ...pairsOf(1)]), { code: "CONSTRAINT", message: /same primary key/ });
    await t.throwsAsync(reset([...pairsOf(10_001), { id: "x" }]), { code: "BAD_VALUE" });
    t.deepEqual(await db.collect(q.allPairs), pairsOf(2));
    t.is(await db.compute(q.allPairs, pairs, { overwrite: true }), 2);
    t.deepEqual(await db.collect(q.allPairs), pairsOf(2));
  });

  test.serial("a generated uuid and time are filled in, and a key that would number itself is refused", async (t) => {
    const made = tc.table("made", {
      id: tc.uuid().primaryKey().generated(),
      at: tc.timestamp().generated(),
      n: tc.integer(),
    });
    t.is(await db.copyTo(made, [{ n: 1 }, { n: 2 }]), 2);
    const numbered = tc.table("numbered", { id: tc.integer().primaryKey().generated(), n: tc.integer() });
    await t.throwsAsync(db.copyTo(numbered, [{ n: 1 }]), { message: /cannot number rows/ });
    t.is(await db.copyTo(numbered, [{ id: 1, n: 1 }]), 1);
  });

  test.serial("a temporary table serves reads and streams at once, and can be replaced", async (t) => {
    await db.copyTo(scratch, pairsOf(3), { temporary: true });
    await t.throwsAsync(db.copyTo(scratch, [], { temporary: true }), { code: "TABLE_EXISTS" });
    for await (const row of db.stream(q.allScratch)) {
      const reads = await Promise.all([db.collect(q.allScratch), db.collect(q.allScratch)]);
      t.deepEqual([reads[0][row.id], reads[1][row.id]], [row, row]);
    }
    await db.compute(q.allPairs, scratch, { temporary: true, overwrite: true });
    t.deepEqual(await db.collect(q.allScratch), pairsOf(2));
  });

  test.serial("a stream gives every row, lets other statements run, and can be left", async (t) => {
    let [count, sum] = [0, 0];
    for await (const { n } of db.stream(q.numbers(200_000))) {
      if (count++ === 70_000) t.deepEqual(await db.collect(q.countPairs), [{ n: 2 }]);
      sum += n;
    }
    t.deepEqual([count, sum], [200_000, 19_999_900_000]);
    t.regex(await db.preview(q.numbers(9e15), { rows: 2 }), /and more rows/);
    for await (const row of db.stream(q.numbers(0))) t.fail(JSON.stringify(row));
  });

  test.serial("an error after the first rows is thrown, and leaves no rows in the next result", async (t) => {
    await t.throwsAsync(db.collect(q.failsLate), { code: "DATABASE", message: /^late/ });
    t.deepEqual(await db.collect(q.numbers(1)), [{ n: 0 }]);
    let count = 0;
    const read = async () => {
      for await (const row of db.stream(q.failsLate)) count = row.n + 1;
    };
    await t.throwsAsync(read(), { code: "DATABASE", message: /^late/ });
    t.true(count > 0 && count < 200_000);
  });

  test.serial("a timeout stops the statement in the engine", async (t) => {
    await t.throwsAsync(db.collect(q.endless, { timeout: 500 }), { code: "TIMEOUT" });
    await t.throwsAsync(db.stream(q.endless, { timeout: 500 }).next(), { code: "TIMEOUT" });
    await t.throwsAsync(db.execute(q.endlessInsert, { signal: AbortSignal.timeout(500) }), { code: "ABORTED" });
    // Left alone they would run for months, and the test runner would give up.
    while ((await db.collect(q.running)).length);
    t.deepEqual(await db.collect(q.countPairs), [{ n: 2 }]);
  });

  test.serial("an error has a code, and holds no value", async (t) => {
    const error = await t.throwsAsync(db.collect(q.overflows(7123456789012345678n)), { code: "OVERFLOW" });
    t.notRegex(`${error.stack} ${error.cause}`, /7123456789/);
    await t.throwsAsync(
      db.transaction(() => t.fail()),
      { code: "UNSUPPORTED", message: /no transactions/ },
    );
  });
}
