import { readFileSync } from "node:fs";
import test from "ava";
import { declarationsOf, pull } from "../../macro/cli/pull/support.js";
import { isMariadb } from "./server.js";
import { app, open } from "./support.js";

const DDL = String.raw`
CREATE TABLE kinds (
  id INT UNSIGNED AUTO_INCREMENT PRIMARY KEY, big BIGINT NOT NULL, price DECIMAL(8, 2) NOT NULL DEFAULT 0,
  paid BOOLEAN NOT NULL, size ENUM('it''s', 'a\\b,c') NOT NULL, level VARCHAR(4) NOT NULL CHECK (level IN ('lo', 'hi')),
  doc JSON, uid ${isMariadb() ? "UUID" : "CHAR(36)"} NOT NULL, seen TIMESTAMP NULL, day DATE NOT NULL, raw BLOB NOT NULL, note TEXT DEFAULT NULL);
INSERT INTO kinds VALUES (1, 2, 3, 1, 'a\\b,c', 'hi', '[1]', '123e4567-e89b-12d3-a456-426614174000',
  FROM_UNIXTIME(60), '2020-02-29', 'A', NULL);
CREATE TABLE codes (code CHAR(2) NOT NULL UNIQUE, word VARCHAR(4) DEFAULT 'NULL')`;

test("pull declares a database's tables, and chains read them through that", async (t) => {
  const { url, db, ask } = await open(t, DDL);
  const run = (...flags) => pull([url, "--out", "schema.ts", ...flags], { cwd: app.folder });
  t.like(await run(), { code: 0 });
  const source = readFileSync(app.path("schema.ts"), "utf8");
  const lines = declarationsOf(source);
  const level = isMariadb() ? 'level: enumOf("lo", "hi"),' : "level: text(),";
  t.regex(source, /word: text\(\)\.nullable\(\)\.generated\(\)/);
  const wanted = ["id: integer().primaryKey().generated(),", level, "note: text().nullable(),"];
  for (const line of [...wanted, "code: text(),"]) t.true(lines.includes(line), `${line} in\n${source}`);

  await app.load(source, "schema.ts");
  const { read } = await app.load(
    'import { chain } from "tidychain/macro"; import { kinds } from "./schema.js"; export const read = chain(kinds);',
  );
  t.deepEqual(await db.first(read), {
    id: 1,
    big: 2n,
    price: "3.00",
    paid: true,
    size: "a\\b,c",
    level: "hi",
    doc: [1],
    uid: "123e4567-e89b-12d3-a456-426614174000",
    seen: new Date(60_000),
    day: "2020-02-29",
    raw: new Uint8Array([65]),
    note: null,
  });

  t.like(await run("--check"), { code: 0 });
  await ask("ALTER TABLE kinds MODIFY big BIGINT NULL");
  t.like(await run("--check"), { code: 1 });
});
