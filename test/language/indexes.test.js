// Declared indexes and computed columns: what copyTo creates, and what pull finds.
import test from "ava";
import { connect, integer, table, text } from "tidychain";
import { openBackend } from "../../dist/cjs/runtime/connect.js";
import { plain } from "../../dist/cjs/runtime/contract/request.js";
import { pull } from "../macro/cli/pull/support.js";
import { createApp } from "../support/app.js";
import { dialectsOf, ENGINES, freshUrl, openDatabase } from "../support/engines.js";

const app = createApp({ dialects: dialectsOf(ENGINES) });
const declaring = (options, name = "members") => `import { table, integer, text } from "tidychain";
  export const members = table("${name}", {
    id: integer().primaryKey().generated(),
    team: integer(),
    email: text().named("e_mail"),
    nick: text().nullable(),
  }, ${options});`;
const OPTIONS = `{
  uniqueIndexes: [[{ lower: "email" }], ["team", "nick"]],
  indexes: [["nick"], [{ trigrams: "nick" }], ["team", { trigrams: "email" }]],
}`;
const { members } = await app.load(declaring(OPTIONS), "schema.ts");
const q = await app.load(`import { chain } from "tidychain/macro"; import { members } from "./schema.js";
  export const all = chain(members, arrange(id));
  export const add = (row) => chain(members, insert(!!row));`);

const ROWS = [
  { id: 1, team: 1, email: "ada@example.com", nick: null },
  { id: 2, team: 1, email: "bob@example.com", nick: null },
  { id: 3, team: 1, email: "cy@example.com", nick: "cy" },
];
const CLASHES = [
  { id: 4, team: 2, email: "ADA@example.com", nick: null },
  { id: 4, team: 1, email: "di@example.com", nick: "cy" },
];

const lastingUrl = (engine, name) =>
  ["postgres", "mysql"].includes(engine) ? freshUrl(engine) : `${engine}:${app.path(name + engine)}`;

async function run(url, statements) {
  const backend = await openBackend(url, { poolSize: 1 });
  for (const sql of statements) await backend.session.run({ ...plain(sql), writes: true });
  await backend.close();
}

for (const engine of ENGINES) {
  test.serial(`${engine}: copyTo and compute keep to unique indexes`, async (t) => {
    const db = await openDatabase(engine);
    t.teardown(() => db.close());
    await db.copyTo(members, ROWS);
    await db.compute(q.all, members, { overwrite: true });
    for (const row of CLASHES) {
      await t.throwsAsync(db.copyTo(members, [...ROWS, row], { overwrite: true }), { code: "CONSTRAINT" });
      if (!["clickhouse", "spark"].includes(engine)) {
        await t.throwsAsync(db.execute(q.add(row)), { code: "CONSTRAINT" });
      }
    }
    await db.copyTo(members, ROWS, { temporary: true });
    t.deepEqual(await db.collect(q.all), ROWS);
  });
}

for (const engine of ENGINES.filter((name) => !["clickhouse", "odbc", "spark"].includes(name))) {
  test.serial(`${engine}: pull finds whole indexes and computed columns`, async (t) => {
    const url = await lastingUrl(engine, "pulled");
    const db = await connect(url);
    await db.copyTo(members, ROWS);
    await db.close();
    await run(url, [
      `CREATE TABLE sums (a integer NOT NULL UNIQUE, b integer, c integer GENERATED ALWAYS AS (a + b) ${engine === "postgres" ? "STORED" : "VIRTUAL"})`,
      ...(["sqlite", "postgres"].includes(engine) ? ["CREATE UNIQUE INDEX some_b ON sums (b) WHERE a > 0"] : []),
      ...(engine === "mysql" ? [] : ["CREATE UNIQUE INDEX negated ON sums ((-b))"]),
    ]);
    const file = app.path(`pulled-${engine}.ts`);
    const { stdout } = await pull([url, "--camel-case"]);
    const others =
      engine === "postgres"
        ? '["nick"], [{ trigrams: "nick" }], ["team", { trigrams: "eMail" }]'
        : '["nick"], ["team"]';
    const sortedIn = (list) => list.split(/(?<=\]), /).sort();
    t.deepEqual(sortedIn(/ indexes: \[(.*)\],/.exec(stdout)[1]), sortedIn(others));
    t.deepEqual(stdout.match(/uniqueIndexes: .*/g), [
      'uniqueIndexes: [[{ lower: "eMail" }], ["team", "nick"]],',
      'uniqueIndexes: [["a"]],',
    ]);
    t.regex(stdout, /c: integer\(\).nullable\(\).computed\(\),\n/);
    t.notRegex(stdout, /tidychain_lower/);

    // An earlier release wrote no indexes, and .generated() for a computed column.
    const earlier = stdout.replace(/.*ndexes: .*\n/g, "").replace(".computed()", ".generated()");
    app.write(`pulled-${engine}.ts`, earlier);
    t.like(await pull(["--check", url, file]), { code: 0 });
    app.write(`pulled-${engine}.ts`, stdout.replace('[["a"]]', '[["a"], ["b"]]'));
    t.regex(
      (await pull(["--check", url, file])).stdout,
      /^sums: the unique index \["b"\] is declared.*\n.*1 difference/,
    );
  });
}

test("a faulty index is refused in the build and when it is declared", (t) => {
  const faults = [
    ['{ indexes: [["teem"]] }', /Did you mean "team"|Did you mean `"team"`/, /"teem", which is no column/],
    ['{ indexes: ["team"] }', /list of columns/, /list of columns/],
    ["{ indexes: [[]] }", /at least one column/, /list of columns/],
    ['{ indexes: [[{ lower: "team" }]] }', /is for text/, /not text/],
    ['{ indexes: [[{ upper: "nick" }]] }', /A part of an index/, /has a part/],
    ['{ uniqueIndexes: [[{ trigrams: "nick" }]] }', /cannot be unique/, /cannot be unique/],
  ];
  for (const [options, inBuild, message] of faults) {
    t.regex(app.errorOf(`import { chain } from "tidychain/macro";\n${declaring(options)} chain(members);`), inBuild);
    const given = new Function(`return ${options}`)();
    t.throws(() => table("members", { team: integer(), nick: text() }, given), { code: "BAD_SCHEMA", message });
  }
});

test("copyTo refuses a table with a computed column", async (t) => {
  const db = await connect("sqlite::memory:");
  t.teardown(() => db.close());
  const sums = table("sums", { a: integer(), twice: integer().computed() });
  await t.throwsAsync(db.copyTo(sums, [{ a: 1 }]), { code: "BAD_SCHEMA", message: /"twice" is computed/ });
});
