// `tidychain init`
import { parseArgs } from "node:util";
import { App } from "./app.js";
import { setUpBuild, setUpJest } from "./build-tools.js";
import { addToObject } from "./config-file.js";
import { adviseEmit, setUpBun, setUpNext } from "./frameworks.js";
import { setUpLinters } from "./linters.js";
import { setUpTypeScript, usesChainFiles } from "./typescript.js";

const HELP = `Sets up tidychain in the nearest package: its build tool, tests, editor, linters and dialects.
It only adds lines, and prints those that it cannot safely add. Running it again is harmless.

Usage: tidychain init [OPTIONS]

Options:
  -n, --dry-run  Say what would change, and change nothing
  -h, --help     Show this help`;

const OPTIONS = { "dry-run": { type: "boolean", short: "n" }, help: { type: "boolean", short: "h" } } as const;

const DRIVERS = {
  sqlite: ["better-sqlite3", "@libsql/client", "wrangler"],
  postgres: ["postgres", "pg", "@electric-sql/pglite", "@neondatabase/serverless"],
  duckdb: ["@duckdb/node-api"],
  mysql: ["mysql2"],
  clickhouse: ["@clickhouse/client", "chdb"],
};

/** Each has other uses, so only together do they tell of Spark. */
const SPARK_PACKAGES = ["@grpc/grpc-js", "@uwdata/flechette"];

function setUpDialects(app: App): void {
  const dialects = Object.entries(DRIVERS).flatMap(([dialect, drivers]) => (app.has(...drivers) ? [dialect] : []));
  if (SPARK_PACKAGES.every((name) => app.has(name))) dialects.push("spark");
  if (!dialects.length) {
    const advice = "SQLite needs no client on Node 22.13 and later, or on Bun. Otherwise install one, such as:";
    app.ask(advice, ["npm install better-sqlite3@12", "npm install pg"]);
  }
  // The default serves these two.
  if (app.manifest.tidychain || dialects.every((name) => name === "sqlite" || name === "postgres")) return;
  const setting = `"tidychain": { "dialects": ["${dialects.join('", "')}"] }`;
  app.edit("package.json", setting, (text) => addToObject("package.json", text, [], setting), [setting]);
}

function adviseWithoutPlugin(app: App): void {
  const entry = usesChainFiles(app) ? "app.chain" : "app.ts";
  app.ask("No bundler was found. Run your TypeScript directly:", [`node --import tidychain/register ${entry}`]);
  if (app.manifest.type === "commonjs") app.ask('For top-level await, set "type": "module" in package.json.');
  if (app.has("typescript")) {
    app.ask("To build with tsc, compile the chains first:", ["npx tidychain emit src --out generated"]);
  }
}

function print(heading: string, items: readonly string[]): void {
  if (items.length) {
    console.log(`${heading}\n${items.map((item) => `  - ${item.replaceAll("\n", "\n  ")}`).join("\n")}\n`);
  }
}

/** Runs the command with the arguments after its name, and gives the exit code. */
export async function initCommand(args: string[]): Promise<number> {
  const { values: flags } = parseArgs({ args, options: OPTIONS });
  if (flags.help) {
    console.log(HELP);
    return 0;
  }
  const app = new App(process.cwd());
  const stacks = [setUpBuild, setUpNext, setUpBun, adviseEmit].map((setUp) => setUp(app));
  if (!stacks.includes(true)) adviseWithoutPlugin(app);
  for (const setUp of [setUpJest, setUpLinters, setUpTypeScript, setUpDialects]) setUp(app);
  if (!flags["dry-run"]) app.save();
  if (app.root !== process.cwd()) console.log(`In ${app.root}\n`);
  print(flags["dry-run"] ? "Would change:" : "Changed:", app.done);
  print("Set up already:", app.inPlace);
  print("Left to you:", app.toDo);
  return 0;
}
