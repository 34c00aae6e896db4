import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { loadChains, testOn, testOnEach } from "../../../runtime/support.js";
import { scratchFolder } from "../../../support/app.js";
import { pull } from "./support.js";

const q = await loadChains();

testOnEach("--check finds no difference in what copyTo creates", async (t, { db, url }) => {
  for (const table of Object.values(q).filter((value) => value.loaders)) await db.copyTo(table, []);
  const schema = join(import.meta.dirname, "..", "..", "..", "runtime", "app", "schema.ts");
  t.like(await pull(["--check", schema], { env: { DATABASE_URL: url } }), { code: 0, stderr: "" });
});

testOnEach("--check lists each difference, and exits 1", async (t, { url, raw, engine }) => {
  await raw(`
    CREATE TABLE orders (id bigint NOT NULL PRIMARY KEY, total numeric(12,2) NOT NULL, note text, added date,
      size text NOT NULL CHECK (size IN ('S', 'M', 'L')), made text NOT NULL);
    CREATE TABLE refunds (id integer)`);
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, "tables.ts"),
    `import { table, integer, decimal, text, enumOf } from "tidychain";
    throw new Error("A declaration is never run");
    export const orders = table("orders", {
      key: integer().primaryKey().named("id"), total: decimal(10, 2), note: text(), size: enumOf("S", "M"),
      made: text().generated(), gone: text(),
    });
    export const users = table("users", { id: integer() });`,
  );
  const { code, stdout } = await pull([url, "--check", "tables.ts"], { cwd });
  t.is(code, 1);
  t.deepEqual(stdout.trim().split("\n"), [
    "orders.total: declared decimal(10, 2), but the database has numeric(12,2), which is decimal(12, 2)",
    "orders.note: the database's column is .nullable(), but the declaration is not",
    `orders.size: declared enumOf("S", "M"), but the database has ${engine === "sqlite" ? "TEXT" : "text"}, which is enumOf("S", "M", "L")`,
    "orders.made: declared .generated(), but the database's column is not",
    "orders.gone: declared, but not in the database",
    "orders.added: in the database as date(), but not declared",
    "users: declared, but not in the database",
    "refunds: in the database, but not declared",
    "tables.ts has 8 differences from the database.",
  ]);
  t.regex((await pull([url, "--check", "tables.ts", "-t", "users"], { cwd })).stdout, /^users: .*\n.*1 difference /);
});

testOn(["sqlite"], "--out replaces a file that differs only with --force", async (t, { url, raw }) => {
  await raw("CREATE TABLE a (id INT)");
  const cwd = scratchFolder();
  const path = join(cwd, "src", "schema.ts");
  const run = (...args) => pull([url, "--out", "src/schema.ts", ...args], { cwd });
  t.like(await run(), { code: 0, stdout: "", stderr: "Declared 1 table in src/schema.ts.\n" });
  const written = readFileSync(path, "utf8");
  writeFileSync(path, "// My edits");
  t.is((await run()).code, 2);
  t.is(readFileSync(path, "utf8"), "// My edits");
  t.is((await run("--force")).code, 0);
  t.is(readFileSync(path, "utf8"), written);
});

testOn(["sqlite"], "what cannot be done exits 2, and says why", async (t, { url, raw }) => {
  await raw("CREATE TABLE orders (id INT)");
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "bad.ts"), 'import { table } from "tidychain";\nexport const a = table("a", { id: 1 });');
  const failures = [
    [[], /DATABASE_URL/],
    [[url, "--nope"], /--nope/],
    [["sqlite:missing.db"], /Cannot open/],
    [["sqlite::memory:"], /no tables/],
    [[url, "--table", "order"], /Did you mean `orders`/],
    [[url, "--check"], /Name the file/],
    [[url, "--check", "bad.ts"], /bad\.ts:2:\d+/],
  ];
  for (const [args, message] of failures) {
    const { code, stderr } = await pull(args, { cwd });
    t.is(code, 2);
    t.regex(stderr, message);
  }
  t.false(existsSync(join(cwd, "missing.db")));
});

test("--help shows the usage", async (t) => {
  const { code, stdout } = await pull(["--help"]);
  t.is(code, 0);
  t.regex(stdout, /tidychain pull --check/);
});
