import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import test from "ava";
import { folder, hasTerminal, inTerminal, tidychain } from "./support.js";

const piped = (args, ...lines) => tidychain(["repl", ...args], lines.join("\n"));

test.serial("chains, definitions and variables carry from line to line", async (t) => {
  const outcome = await piped(
    ["cars.csv"],
    "let least: number = 5",
    "const big = () => chain(cars,",
    "  filter(cyl > !!least))",
    "const twice = define((x) => x * 2)",
    "chain(big(), transmute({ y: twice(cyl) }))",
    "least = 0",
    'await db.pull(big(), "cyl")',
    "const big = chain(cars, head(1), select(model))",
    "db.collect(big)",
  );
  const stdout = "        y\n<integer>\n       12\n       12\n0\n[ 6, 4, 6 ]\n[ { model: 'Mazda|RX4' } ]\n";
  t.deepEqual(outcome, { code: 0, stdout, stderr: "" });
});

test.serial("each chain runs where its source is, and errors do not stop the rest", async (t) => {
  const { code, stdout, stderr } = await piped(
    ["sqlite:shop.db", "cars.csv"],
    "chain(shops, select(twon))",
    "chain(shops, crossJoin(cars))",
    "chain(shops, remove({ $all: true }))",
    'db.copyTo(table("t", { x: text() }), [])',
    "shops",
    "db.first(chain(cars, count()))",
    "chain(cars, ggplot({ x: cyl }), geomBar())",
  );
  t.is(code, 1);
  t.regex(stderr, /^repl:1:21: error: There is no column `twon`.\n> 1 \| chain\(shops, select\(twon\)\)\n/);
  t.regex(stderr, /different databases[^]*This chain writes[^]*copyTo writes/);
  t.regex(stdout, /1 {2}Oslo\n +2 {2}Rome\n{ n: 3 }\n/);
  const [, path] = /Saved the plot in (.*)/.exec(stdout);
  t.regex(readFileSync(path, "utf8"), /^<svg/);
  rmSync(dirname(path), { recursive: true });
});

test.serial("a column may have the name of a source, or of a function", async (t) => {
  writeFileSync(join(folder, "amount.csv"), "shops,date\n4,2024-01-31\n");
  const lines = [
    "db.first(chain(amount, select(shops, date)))",
    "db.first(chain(sales, summarize({ most: max(amount) })))",
  ];
  t.deepEqual(await piped(["sqlite:shop.db", "amount.csv"], ...lines), {
    code: 0,
    stdout: "{ shops: 4, date: '2024-01-31' }\n{ most: 7 }\n",
    stderr: "",
  });
});

test.serial("with --write, a write runs when it is shown, and not when it is declared", async (t) => {
  const count = "db.first(chain(sales, count()))";
  const lines = ["const drop = chain(sales, filter(id == 1), remove())", count, "drop", count];
  t.like(await piped(["sqlite:shop.db", "--write"], ...lines), { stdout: "{ n: 3 }\n2 rows changed.\n{ n: 1 }\n" });
});

(hasTerminal ? test.serial : test.skip)("in a terminal: Tab, a paste, Ctrl-C and history", async (t) => {
  const env = { TIDYCHAIN_HISTORY: join(folder, "history") };
  const terminal = inTerminal(t, ["repl", "cars.csv"], env);
  await terminal.shows(/Sources: cars[^]*> $/);
  for (const [begun, rest] of [
    ["chain(car", "s"],
    [", arran", "ge"],
    ["(mp", "g"],
  ]) {
    terminal.type(begun);
    await terminal.shows(new RegExp(`${begun.slice(-2)}$`));
    terminal.type("\t");
    await terminal.shows(new RegExp(`${rest}$`));
  }
  terminal.type("))\r");
  await terminal.shows(/Hornet +6 +21.4\s+=Datsun[^]*> $/);

  terminal.type("const n = await db.first(chain(cars,\rcount()))\rn.n * 111\r");
  await terminal.shows(/333[^]*> $/);

  terminal.type("chain(sqlTable(`SELECT max(hash(range)) > 0 AS x FROM range(1000000000000)`, { x: boolean() }))\r");
  await terminal.shows(/Running… \d+ s/);
  terminal.type("\x03");
  await terminal.shows(/Cancelled[^]*> $/);
  // Not console.log: a Ctrl-C within its write would leave Node's stream waiting for ever.
  terminal.type('process.getBuiltinModule("fs").writeSync(1, String(1e4)); while (true);\r');
  await terminal.shows(/10000/);
  terminal.type("\x03");
  await terminal.shows(/Cancelled[^]*> $/);
  terminal.type("db.first(chain(cars, summarize({ total: sum(cyl) })))\r");
  await terminal.shows(/total: 16[^]*> $/);
  terminal.type("\x04");
  t.is(await terminal.exitCode(), 0);

  const next = inTerminal(t, ["repl", "cars.csv"], env);
  await next.shows(/> $/);
  next.type("\x1b[A\r");
  t.regex(await next.shows(/16/), /total: 16/);
});
