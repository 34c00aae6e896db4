// Declarations are read across files and never run.
import test from "ava";
import { compile, readableSql } from "../../../dist/cjs/macro/compile.js";
import { createApp } from "../../support/app.js";

const TABLE = 'import { table, integer } from "tidychain";\nexport const things = table("things", { id: integer() });';

function build(files, imports, chain = "chain(things)") {
  const app = createApp({ dialects: ["sqlite"] });
  for (const [name, text] of Object.entries(files)) app.write(name, text);
  const compilation = compile(
    app.path("src/app.ts"),
    `import { chain } from "tidychain/macro";\n${imports}\n${chain};`,
  );
  const [report] = compilation.chains;
  const error = compilation.diagnostics.map(({ message }) => message).join("\n");
  return { app, compilation, error, sql: error || readableSql(report)[0].sql.replaceAll("\n", " ") };
}

const WAYS = {
  "a path with no extension": [{ "src/db/index.ts": TABLE }, 'import { things } from "./db";'],
  "a renamed import": [
    { "src/a.ts": TABLE.replace("const things", "const t") },
    'import { t as things } from "./a.js";',
  ],
  "a default export": [{ "src/a.mts": TABLE.replace("const things =", "default") }, 'import things from "./a.mjs";'],
  "re-exports": [
    {
      "src/a.ts": TABLE,
      "src/b.ts": 'export { things as t } from "./a.js";',
      "src/c.ts": 'export * from "./c.js"; export * from "./b.js";',
    },
    'import { t as things } from "./c.js";',
  ],
  "a namespace": [
    { "src/a.ts": TABLE, "src/b.ts": 'export * as db from "./a.js";' },
    'import * as all from "./b.js"; const { things } = all.db;',
  ],
  "an object of tables": [
    { "src/a.ts": `${TABLE}\nexport const tables = { things } as const;` },
    'import { tables } from "./a.js"; const things = tables["things"];',
  ],
  "tsconfig paths, inherited": [
    {
      "lib/a.ts": TABLE,
      "base.json": '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
      "tsconfig.json": '// comment\n{ "extends": "./base.json" }',
    },
    'import { things } from "@/a";',
  ],
  "a referenced tsconfig": [
    {
      "lib/a.ts": TABLE,
      "tsconfig.app.json": '{ "compilerOptions": { "paths": { "~": ["./lib/a.ts"] } } }',
      "tsconfig.json": '{ "references": [{ "path": "./tsconfig.app.json" }] }',
    },
    'import { things } from "~";',
  ],
  "a built package": [
    {
      "node_modules/db/package.json": '{ "exports": { "types": "./a.d.ts", "default": "./a.js" } }',
      "node_modules/db/a.d.ts": "export declare const things: object;",
      "node_modules/db/a.js": TABLE,
    },
    'import { things } from "db";',
  ],
  CommonJS: [
    {
      "src/a.cjs":
        'const tc = require("tidychain"); const things = tc.table("things", { id: tc.integer() }); module.exports = { things };',
    },
    'const { things } = require("./a.cjs");',
  ],
  "re-exported builders": [
    { "src/tc.ts": 'export * from "tidychain";', "src/a.ts": TABLE.replace('"tidychain"', '"./tc.js"') },
    'import { things } from "./a.js";',
  ],
  "a file with a BOM, CRLF and code that must not run": [
    { "src/a.ts": `\uFEFF${TABLE.replaceAll("\n", "\r\n")}\r\nprocess.exit(1);` },
    'import { things } from "./a.js";',
  ],
};

for (const [title, [files, imports]] of Object.entries(WAYS)) {
  test(`reads a table through ${title}`, (t) => t.is(build(files, imports).sql, 'SELECT "id" FROM "things"'));
}

test("reads every type and modifier, shared constants, helpers and spreads", (t) => {
  const { compilation, sql, app } = build(
    {
      "src/shared.ts": `import { integer, timestamp, decimal } from "tidychain";
        export const id = integer().primaryKey().generated();
        export const stamps = () => ({ at: timestamp().named("created at") });
        export const money = (scale: number) => decimal(12, scale);
        export const SIZES = ["s", "l"] as const;`,
      "src/a.ts": `import * as t from "tidychain";
        import { id, stamps, money, SIZES } from "./shared.js";
        const NAME = "things";
        export const things = t.table(\`my_\${NAME}\`, { id, a: t.text().nullable(), b: t.uuid(), c: t.bigint(), d: t.real(), e: money(2).nullable(),
          f: t.boolean(), g: t.date(), h: t.enumOf(...SIZES), i: t.json<{ x: 1 }>(), j: t.bytes(), ...stamps() }, { schema: 'sh"op' });`,
    },
    'import { things } from "./a.js";',
  );
  t.is(
    sql,
    'SELECT "id", "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "created at" AS "at" FROM "sh""op"."my_things"',
  );
  const { columns } = compilation.chains[0].frame;
  t.is(
    columns.map(({ type, nullable }) => type.kind + (nullable ? "?" : "")).join(" "),
    "integer text? uuid bigint real decimal? boolean date enum json bytes timestamp",
  );
  t.deepEqual(compilation.dependencies.toSorted(), ["package.json", "src/a.ts", "src/shared.ts"].map(app.path));
});

test("a nearer declaration hides a table", (t) => {
  t.regex(
    build({ "src/a.ts": TABLE }, 'import { things } from "./a.js";', "(things) => chain(things)").error,
    /`things` is a parameter/,
  );
});

const declaring = (columns) => ({
  "src/a.ts": `import { table, text, integer, decimal, enumOf } from "tidychain";\nexport const things = table("things", ${columns});`,
});

const FAULTS = [
  [{}, /Cannot find the module ".\/a.js"/],
  [{ "src/a.ts": TABLE.replace("const things", "const thing") }, /does not export `things`/],
  [{ "src/a.ts": 'export { things } from "./b.js";', "src/b.ts": 'export { things } from "./a.js";' }, /cycle/],
  [
    {
      "src/a.ts": 'import { other } from "./b.js"; export const things = other;',
      "src/b.ts": 'import { things } from "./a.js"; export const other = things;',
    },
    /cycle: things -> other -> things/,
  ],
  [{ "src/a.ts": TABLE.replace('"things"', "process.env.TABLE") }, /name must be text that is known in the build/],
  [declaring("{ id: integer }"), /not a column declaration/],
  [declaring("{ id: integer().notNull() }"), /Unknown column modifier `notNull`/],
  [declaring("{ id: decimal(2, 5) }"), /count of digits/],
  [declaring('{ id: enumOf("a", "a") }'), /different strings/],
  [declaring('{ a: text(), b: text().named("a") }'), /Two columns are named "a"/],
  [declaring("makeColumns(1)"), /not an object literal/],
  [declaring("{}"), /at least one column/],
];

for (const [files, message] of FAULTS) {
  test(`reports ${message}`, (t) => t.regex(build(files, 'import { things } from "./a.js";').error, message));
}
