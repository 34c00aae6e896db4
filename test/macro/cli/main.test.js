import test from "ava";
import { BROKEN, createProject, TIDYCHAIN } from "../hosts/project.js";
import manifest from "../../../package.json" with { type: "json" };

const project = createProject();
const tidychain = (...args) => project.run([TIDYCHAIN, ...args]);

test("--version prints the version", async (t) => {
  t.like(await tidychain("--version"), { code: 0, output: `${manifest.version}\n` });
});

test("--help lists the commands, and each has help of its own", async (t) => {
  const { code, stdout } = await tidychain("--help");
  t.is(code, 0);
  const commands = [...stdout.matchAll(/^ {2}(\w+) {2}/gm)].map(([, name]) => name);
  t.deepEqual(commands, ["init", "sql", "check", "emit", "pull", "query", "repl"]);
  for (const name of commands) {
    const help = await tidychain(name, "--help");
    t.is(help.code, 0);
    t.regex(help.stdout, new RegExp(`Usage:\\s+tidychain ${name}`));
  }
});

test("bad usage exits with 2, and says what is wrong", async (t) => {
  const cases = [
    [[], /Usage/],
    [["sqll"], /Unknown command 'sqll'\. Did you mean 'sql'\?/],
    [["constructor"], /Unknown command/],
    [["--fast"], /Unknown option '--fast'/],
    [["init", "--fast"], /Unknown option '--fast'[^]*tidychain init --help/],
    [["sql"], /Name at least one file/],
    [["sql", "lost.ts"], /lost\.ts does not exist/],
    [["sql", "src"], /src is a folder/],
    [["sql", "src/queries.ts", "-d", "oracle"], /Unknown dialect 'oracle'/],
  ];
  for (const [args, message] of cases) {
    const result = await tidychain(...args);
    t.like(result, { code: 2, stdout: "" });
    t.regex(result.stderr, message);
  }
});

test("sql prints each chain's SQL under its place", async (t) => {
  const { code, stdout } = await tidychain("sql", "src/queries.ts", "src/loud.chain");
  t.is(code, 0);
  const [first, second] = stdout.split("\n\n");
  t.is(first, '-- src/queries.ts:4:41 (sqlite)\nSELECT "old_name" AS "name"\nFROM "pets"\nWHERE "id" >= ?;');
  t.regex(second, /^-- src\/loud\.chain:7:43 \(sqlite\)\nSELECT/);
});

test("sql --dialect overrides package.json, and --json is for tools", async (t) => {
  const [statement, ...others] = JSON.parse(
    (await tidychain("sql", "src/queries.ts", "-d", "postgres", "--json")).stdout,
  );
  t.like(statement, { at: "src/queries.ts:4:41", dialect: "postgres" });
  t.regex(statement.sql, /\$1/);
  t.deepEqual(others, []);
});

test("sql says when there is no chain, and exits with 1 on an error", async (t) => {
  t.like(await tidychain("sql", "src/schema.ts"), {
    code: 0,
    stdout: "",
    stderr: "There is no chain in src/schema.ts.\n",
  });
  const broken = createProject();
  broken.breakSchema();
  const { code, stderr } = await broken.run([TIDYCHAIN, "sql", "src/queries.ts"]);
  t.is(code, 1);
  t.regex(stderr, BROKEN);
});
