import { DuckDBInstance } from "@duckdb/node-api";
import test from "ava";
import { declarationsOf, pull } from "./support.js";
import { app, open, write } from "../../../support/duckdb.js";

const run = (...args) => pull(args, { cwd: app.folder });

async function withDuckdb(path, sql) {
  const instance = await DuckDBInstance.create(path);
  const connection = await instance.connect();
  await connection.run(sql);
  connection.closeSync();
  instance.closeSync();
}

/** Pulls a file, and reads it through the declaration. */
async function roundTrip(t, path) {
  const { code, stdout, stderr } = await run(path);
  t.is(code, 0, stderr);
  const [source] = Object.values(await app.load(stdout));
  return { lines: declarationsOf(stdout).slice(1), stderr, read: async () => (await open(t)).collect(source) };
}

test.serial("a database", async (t) => {
  await withDuckdb(
    app.path("shop.duckdb"),
    `CREATE SEQUENCE ids; CREATE SCHEMA archive; CREATE TABLE archive.old (span INTERVAL);
     CREATE TABLE orders (id INTEGER PRIMARY KEY DEFAULT nextval('ids'), state ENUM('new', 'it''s') NOT NULL,
       size VARCHAR CHECK (size IN ('s', 'm')), "Total sum" DECIMAL(9, 2), placed TIMESTAMPTZ, tags VARCHAR[], big BIGINT);
     CREATE VIEW ids_only AS SELECT id FROM orders`,
  );
  const { stdout } = await run("duckdb:shop.duckdb");
  t.deepEqual(declarationsOf(stdout), [
    'export const ids_only = table("ids_only", {',
    "id: integer().nullable(),",
    'export const orders = table("orders", {',
    "id: integer().primaryKey().generated(), // default nextval('ids')",
    `state: enumOf("new", "it's"),`,
    'size: enumOf("s", "m").nullable(),',
    'Total_sum: decimal(9, 2).nullable().named("Total sum"),',
    "placed: timestamp().nullable(),",
    "tags: text().nullable().array().nullable(),",
    "big: bigint().nullable(),",
    'export const old = table("old", {',
    "// CHECK INTERVAL: the type is unknown to tidychain. It is read as DuckDB spells it.",
    "span: text().nullable(),",
    '}, { schema: "archive" });',
  ]);
  app.write("shop.ts", stdout);
  t.like(await run("--check", "duckdb:shop.duckdb", "shop.ts"), { code: 0 });
  t.like(await run("duckdb:missing.duckdb"), { code: 2 });
});

test.serial("a CSV from a German spreadsheet", async (t) => {
  const text =
    "Umsätze;;;;\r\n\r\nPLZ;Umsatz netto;Tag;Anzahl;Land\r\n01067;1.234,50;31.01.2024;NA;DE\r\n80331;7;01.02.2024;3;\r\n";
  const { lines, stderr, read } = await roundTrip(t, write(Buffer.from(text, "latin1")));
  t.deepEqual(lines.slice(2), [
    "PLZ: text(),",
    'Umsatz_netto: real().named("Umsatz netto"),',
    "Tag: date(),",
    "Anzahl: integer().nullable(),",
    "Land: text().nullable(),",
    '}, { $encoding: "windows-1252", $null: ["NA"] }));',
  ]);
  t.regex(stderr, /^warning: The text is not UTF-8/);
  t.deepEqual(await read(), [
    { PLZ: "01067", Umsatz_netto: 1234.5, Tag: "2024-01-31", Anzahl: null, Land: "DE" },
    { PLZ: "80331", Umsatz_netto: 7, Tag: "2024-02-01", Anzahl: 3, Land: null },
  ]);
});

test.serial("the last row of the last file of a glob counts too", async (t) => {
  write(`n,ok\n${"1,true\n".repeat(30_000)}`, "parts/1.csv");
  write("ok,n\n,2.5\n", "parts/2.csv");
  t.deepEqual((await roundTrip(t, app.path("parts/*.csv"))).lines, ["n: real(),", "ok: boolean().nullable(),", "}));"]);
});

test.serial("what is ambiguous is left to a person", async (t) => {
  const { stderr, read } = await roundTrip(t, write("day\n01/02/2024\n"));
  t.regex(stderr, /^warning: .*line 2.*\$dateOrder/);
  await t.throwsAsync(read(), { message: /\$dateOrder/ });
  t.like(await run("missing.csv"), { code: 2, stdout: "" });
});

test.serial("Parquet and JSON", async (t) => {
  const select =
    "FROM (VALUES (1::BIGINT, 9007199254740993, DATE '2024-01-31', [1]), (2, 0, NULL, [])) AS t(id, big, day, list)";
  for (const name of ["rows.parquet", "rows.json"]) {
    await withDuckdb(":memory:", `COPY (${select}) TO '${app.path(name)}'`);
    const { lines, read } = await roundTrip(t, app.path(name));
    t.deepEqual(lines, [
      "id: integer(),",
      "big: bigint(),",
      "day: date().nullable(),",
      `list: ${name.endsWith("json") ? "json()" : "integer().nullable().array()"},`,
      "}));",
    ]);
    t.deepEqual(await read(), [
      { id: 1, big: 9007199254740993n, day: "2024-01-31", list: [1] },
      { id: 2, big: 0n, day: null, list: [] },
    ]);
  }
});
