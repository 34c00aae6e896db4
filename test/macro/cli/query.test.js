import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import postgres from "postgres";
import { freshPostgresUrl } from "../../support/postgres.js";
import { workbook } from "../../support/workbook.js";
import { folder, hasTerminal, inTerminal, outcomeOf, start, tidychain } from "./support.js";

const query = (...args) => tidychain(["query", ...args]);
const lines = (...all) => all.map((line) => `${line}\n`).join("");

writeFileSync(join(folder, "many.csv"), `n\n${Array.from({ length: 3000 }, (_, n) => n).join("\n")}\n`);

test.serial("steps on a file give a table", async (t) => {
  t.deepEqual(await query("cars.csv", "count(cyl), arrange(desc(n))"), {
    code: 0,
    stdout: lines("      cyl          n", "<integer>  <integer>", "        6          2", "        4          1"),
    stderr: "",
  });
});

test.serial("no steps give a glimpse, which counts all of a file's rows", async (t) => {
  t.regex((await query("many.csv")).stdout, /^Rows: 3,000\nColumns: 1\nn <integer> 0, 1, 2, .{50,}…\n$/);
});

test.serial("each format, with lists and objects", async (t) => {
  const steps = "head(2), transmute({ model, both: [cyl, 1], car: { mpg } })";
  const as = async (format) => (await query("cars.csv", steps, "--format", format)).stdout;
  t.is(
    await as("csv"),
    lines("model,both,car", 'Mazda|RX4,"[6,1]","{""mpg"":21}"', `'=Datsun,"[4,1]","{""mpg"":22.8}"`),
  );
  t.deepEqual(JSON.parse(await as("json"))[1], { model: "=Datsun", both: [4, 1], car: { mpg: 22.8 } });
  t.regex(
    await as("markdown"),
    /^\| model \| both \| car \|\n\| --- .*\n\| Mazda\\\|RX4 \| \\\[6,1\\\] \| {"mpg":21} \|\n/,
  );
});

test.serial("a workbook, with the warnings of pull and the options of file", async (t) => {
  const rows = [
    ["tel", "day"],
    ["+15550100", "01/02/2024"],
  ];
  writeFileSync(join(folder, "book.xlsx"), workbook({ Notes: [["none"]], Calls: rows }));
  const args = ["book.xlsx", "--sheet", "Calls", "--set", "dateOrder=dmy"];
  const { stdout, stderr } = await query(...args, "--format", "csv", "--keep-formulas");
  t.is(stdout, lines("tel,day", "+15550100,2024-02-01"));
  const pulled = await tidychain(["pull", ...args]);
  t.regex(pulled.stdout, /{ \$sheet: "Calls", \$dateOrder: "dmy" }/);
  t.regex(stderr, /^warning: tel: /);
  t.is(stderr, pulled.stderr);
});

test.serial("a table, joined to another, and its SQL", async (t) => {
  const args = ["--url", "sqlite:shop.db", "sales", "innerJoin(shops, id), count(town), arrange(town)"];
  t.is((await query(...args, "--format", "csv")).stdout, lines("town,n", "Oslo,2", "Rome,1"));
  t.regex((await query(...args, "--sql")).stdout, /^SELECT [^]*JOIN "shops"[^]*;\n$/);
});

test.serial("a glimpse of a table on a server", async (t) => {
  const url = await freshPostgresUrl();
  const client = postgres(url);
  await client.unsafe("CREATE SCHEMA old; CREATE TABLE old.prices AS SELECT 1.50::numeric(4, 2) AS amount");
  await client.end();
  t.is((await query("--url", url, "prices")).stdout, lines("Rows: 1", "Columns: 1", "amount <decimal?> 1.50"));
});

test.serial("a write needs --write", async (t) => {
  const args = ["--url", "sqlite:shop.db", "sales", "filter(amount == 7), remove()"];
  const refused = await query(...args);
  t.is(refused.code, 1);
  t.regex(refused.stderr, /writes to the database[^]*--write/);
  t.deepEqual(await query(...args, "--write"), { code: 0, stdout: "", stderr: "1 row changed.\n" });
});

test.serial("--out saves rows, or a plot", async (t) => {
  t.deepEqual(await query("cars.csv", "--out", "cars.parquet"), {
    code: 0,
    stdout: "",
    stderr: "Saved 3 rows in cars.parquet.\n",
  });
  t.like(await query("cars.parquet", "ggplot({ x: cyl, y: mpg }), geomPoint()", "-o", "cars.svg"), { code: 0 });
  t.regex(readFileSync(join(folder, "cars.svg"), "utf8"), /^<svg[^]*mpg/);
});

test.serial("an error shows its place in the steps", async (t) => {
  t.deepEqual(await query("cars.csv", "count(cly)"), {
    code: 1,
    stdout: "",
    stderr: lines(
      "steps:1:7: error: There is no column `cly`.",
      "> 1 | count(cly)",
      "    |       ^^^",
      "hint: Did you mean `cyl`?",
    ),
  });
  t.like(await query("lost.csv"), { code: 2, stdout: "" });
  t.regex((await query("--url", "sqlite:shop.db", "shop")).stderr, /no table shop\. Did you mean `shops`/);
});

const ENDLESS = "crossJoin(many), crossJoin(many), crossJoin(many)";

test.serial("rows stream, and a reader may leave", async (t) => {
  const child = start(["query", "many.csv", ENDLESS, "--format", "csv"]);
  await once(child.stdout, "data");
  child.stdout.destroy();
  t.like(await outcomeOf(child), { code: 0, stderr: "" });
});

(hasTerminal ? test.serial : test.skip)("a terminal shows progress, and Ctrl-C leaves the old file", async (t) => {
  writeFileSync(join(folder, "old.csv"), "old");
  const terminal = inTerminal(t, ["query", "many.csv", ENDLESS, "--out", "old.csv"]);
  await terminal.shows(/Running… [\d,]+ rows, \d+ s/);
  terminal.type("\x03");
  t.is(await terminal.exitCode(), 130);
  t.is(readFileSync(join(folder, "old.csv"), "utf8"), "old");
});
