// The ways in which applications write their schemas, with Drizzle and without.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import postgres from "postgres";
import { connect } from "tidychain";
import { createApp, ROOT } from "../../support/app.js";
import { freshPostgresUrl } from "../../support/postgres.js";

const app = createApp();
symlinkSync(join(ROOT, "node_modules", "drizzle-orm"), app.path("node_modules/drizzle-orm"), "junction");

const moduleOf = (declarations, steps) => `
  import * as d from "drizzle-orm/pg-core";
  import { enumOf, integer, table } from "tidychain";
  import { chain } from "tidychain/macro";
  ${declarations}
  export default chain(${steps});`;

let db;
const rowsOf = async (declarations, steps) => db.collect((await app.load(moduleOf(declarations, steps))).default);

test.before(async () => {
  const url = await freshPostgresUrl();
  const sql = postgres(url, { max: 1 });
  await sql.unsafe(`CREATE TABLE seats (org text, id int, n int, ip inet, PRIMARY KEY (org, id));
    INSERT INTO seats VALUES ('a', 1, 2, '10.0.0.1'), ('b', 1, 9, NULL)`);
  await sql.end();
  db = await connect(url);
});
test.after.always(() => db.close());

test("a key with a column that is left out is no key", (t) => {
  const seats = `const custom = d.customType({ dataType: () => "text" });
    const seats = d.pgTable("seats", { org: custom(), id: d.integer(), n: d.integer() },
      (t) => [d.primaryKey({ columns: [t.org, t.id] })]);`;
  t.regex(app.errorOf(moduleOf(seats, "seats, filter(n == min(n)), remove()")), /only if the table declares/);
});

test("callbacks may take their argument apart", async (t) => {
  const seats = `const seats = d.pgTable("seats", ({ text, integer: int }) => ({ org: text(), id: int(), n: int() }),
    ({ org, id: number }) => [d.primaryKey({ columns: [org, number] })]);`;
  t.deepEqual(await rowsOf(seats, 'seats, upsert(!![{ org: "b", id: 1 }]), returning(n)'), [{ n: 9 }]);
});

test("a helper may modify the column that it is given", async (t) => {
  const seats = `const required = (column) => column.notNull();
    const seats = d.pgTable("seats", { id: d.integer(), size: required(d.integer("n")) });`;
  t.deepEqual(await rowsOf(seats, "seats, arrange(size), head(1)"), [{ id: 1, size: 2 }]);
  t.regex(app.errorOf(moduleOf(seats, "seats, filter(id == 1), update({ size: null })")), /cannot be null/);
});

test("an inet reads as Drizzle reads it", async (t) => {
  const seats = 'const seats = d.pgTable("seats", { n: d.integer(), ip: d.inet() });';
  t.deepEqual(await rowsOf(seats, 'seats, filter(ip == "10.0.0.1" || ip == null), arrange(n)'), [
    { n: 2, ip: "10.0.0.1" },
    { n: 9, ip: null },
  ]);
});

test("labels may be the keys or the values of an object or an enum", async (t) => {
  const declarations = [
    'enum Org { B = "b", A = "a" }; const seats = d.pgTable("seats", { org: d.text({ enum: Object.values(Org) }) });',
    'const org = d.pgEnum("org", Object.keys({ b: 1, a: 2 })); const seats = d.pgTable("seats", { org: org() });',
    'const Org = { B: "b", A: "a" } as const; const seats = table("seats", { org: enumOf(...Object.values(Org)) });',
  ];
  for (const seats of declarations) {
    t.deepEqual(await rowsOf(seats, "seats, arrange(org)"), [{ org: "b" }, { org: "a" }]);
  }
});

test("a function may make tables from its arguments", async (t) => {
  for (const make of ["table(name, { [key]: integer() })", "d.pgTable(name, { [key]: d.integer() })"]) {
    const tables = `const make = (name, key) => ${make}; const ids = make("seats", "id"), sizes = make("seats", "n");`;
    t.deepEqual(await rowsOf(tables, "ids, crossJoin(sizes), arrange(n), head(1)"), [{ id: 1, n: 2 }]);
  }
});
