import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import test from "ava";
import { ROOT } from "../support/app.js";
import { app, write } from "../support/duckdb.js";

app.compile("retail.ts", readFileSync(join(ROOT, "examples/retail/main.ts"), "utf8"));
const run = (...args) => promisify(execFile)(process.execPath, [app.path("retail.js"), ...args], { cwd: ROOT });
const lastRow = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .at(-2)
    .split("│")
    .slice(2, -1)
    .map((cell) => cell.trim());

test("npm run retail averages the last twelve months of its sample", async (t) => {
  const lines = readFileSync(join(ROOT, "examples/retail/sample.csv"), "utf8").split("\n");
  const sales = lines.filter((line) => line.includes("Women")).map((line) => Number(line.split(",")[2]));
  const mean = sales.slice(-12).reduce((sum, value) => sum + value) / 12;
  const output = await promisify(execFile)("npm", ["run", "--silent", "retail"], {
    cwd: ROOT,
    shell: process.platform === "win32",
  });
  t.deepEqual(lastRow(output), ["'2023-12-01'", String(sales.at(-1)), mean.toFixed(1), "12"]);
});

test("it takes a file and a kind of business, and says what is wrong with either", async (t) => {
  const path = write("sales_month,kind_of_business,sales\n2020-03-01,Toys,20\n2020-01-01,Toys,5\n2020-02-01,Toys,\n");
  t.deepEqual(lastRow(await run(path, "Toys")), ["'2020-03-01'", "20", "12.5", "2"]);
  t.regex((await t.throwsAsync(run(path))).stderr, /no sales of "Women's clothing stores". It has:\nToys/);
  t.regex((await t.throwsAsync(run("missing.csv"))).stderr, /^missing.csv: There is no such file/);
});
