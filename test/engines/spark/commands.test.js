// `pull`, `query`, `repl` and the documentation's examples on Spark.
import { readFileSync } from "node:fs";
import test from "ava";
import { connect } from "tidychain";
import { declarationsOf, pull } from "../../macro/cli/pull/support.js";
import { tidychain } from "../../macro/cli/support.js";
import { createApp } from "../../support/app.js";
import { expectExamples } from "../../support/examples.js";
import { freshSparkUrl } from "./server.js";
import { rawSql } from "./support.js";

const app = createApp({ dialects: ["spark"] });
const url = await freshSparkUrl();
const db = await connect(url);

const OWN = `import { date, decimal, integer, json, table, text, uuid } from "tidychain";
  export const orders = table("Orders", {
    id: uuid().primaryKey().generated(), n: integer(), price: decimal(5, 2).nullable(), day: date().generated(), more: json(),
  });`;
const { orders } = await app.load(OWN, "own.ts");
await db.copyTo(orders, [{ n: 1, more: {} }]);
await db.copyTo(orders, [], { temporary: true });
await rawSql(
  db,
  `CREATE TABLE hits PARTITIONED BY (site) AS SELECT 1Y AS tiny, 0.1F AS ratio, double('NaN') AS broken,
    TIMESTAMP_NTZ '2024-01-31 10:00:00' AS at, array('a') AS tags, named_struct('x, y', 1.5) AS place, map('k', 1) AS pairs,
    parse_json('[1]') AS loose, X'01' AS raw, 'A' COLLATE UTF8_LCASE AS folded, 'home' AS site`,
);
await rawSql(db, "CREATE VIEW sites AS SELECT site FROM hits");

const inApp = (...args) => pull(args, { cwd: app.folder });

test.serial("pull declares each type, and what it declares reads the rows", async (t) => {
  const { code, stderr } = await inApp(url, "--out", "schema.ts");
  t.is(code, 0, stderr);
  t.regex(stderr, /broken.*NaN[^]*folded.*UTF8_LCASE/);
  const source = readFileSync(app.path("schema.ts"), "utf8");
  const columns = declarationsOf(source).filter((line) => /^\w+: /.test(line));
  t.deepEqual(
    columns.map((line) => line.replace(/,( \/\/.*)?$/, "")),
    [
      "tiny: integer().nullable()",
      "ratio: real().nullable()",
      "broken: real().nullable()",
      "at: timestamp().nullable()",
      "tags: text().nullable().array().nullable()",
      'place: struct({ "x, y": decimal(2, 1).nullable() }).nullable()',
      "pairs: json().nullable()",
      "loose: json().nullable()",
      "raw: bytes().nullable()",
      "folded: text().nullable()",
      "site: text().nullable()",
      "id: uuid().primaryKey().generated()",
      "n: bigint()",
      "price: decimal(5, 2).nullable()",
      "day: date().generated()",
      "more: json()",
      "site: text().nullable()",
    ],
  );
  app.compile("schema.ts", source);
  const { all } = await app.load(`import { chain } from "tidychain/macro"; import { hits } from "./schema.js";
    export const all = chain(hits, select(!broken));`);
  const at = new Date("2024-01-31T10:00:00Z");
  t.deepEqual((await db.collect(all)).map(Object.values), [
    [1, 0.1, at, ["a"], { "x, y": "1.5" }, { k: 1 }, [1], new Uint8Array([1]), "A", "home"],
  ]);
});

test.serial("pull --check lets a declaration be stricter only than a table that cannot say", async (t) => {
  const strict = readFileSync(app.path("schema.ts"), "utf8").replace("integer().nullable()", "integer().primaryKey()");
  app.write("strict.ts", strict);
  t.is((await inApp(url, "--check", "strict.ts")).code, 0);
  app.write("own.ts", OWN.replace("decimal(5, 2).nullable()", "decimal(5, 2)"));
  const { stdout } = await inApp(url, "--check", "own.ts", "--table", "orders");
  t.regex(stdout, /^orders.price: the database's column is .nullable\(\).*\n.*1 difference/);
});

test.serial("query and repl read a table, and write only if they may", async (t) => {
  const queried = await tidychain(["query", "--url", url, "hits", "count(site)", "--format", "csv"]);
  t.like(queried, { code: 0, stdout: "site,n\nhome,1\n" });
  const lines = [
    "await db.execute(chain(orders, insert(!!{ n: 2, more: 1 })))",
    'await db.pull(chain(orders, arrange(n)), "n")',
  ];
  t.is((await tidychain(["repl", url], lines.join("\n"))).stdout, "[ 1n ]\n");
  t.is((await tidychain(["repl", url, "--write"], lines.join("\n"))).stdout, "{ rowsAffected: 1 }\n[ 1n, 2n ]\n");
});

test.serial("the examples of docs/spark.md", (t) =>
  expectExamples(t, "docs/spark.md", ["spark"], { SPARK_REMOTE: url }),
);

test.after.always(() => db.close());
