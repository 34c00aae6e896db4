import { execFile, execFileSync } from "node:child_process";
import { cpSync, existsSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { inspect, promisify } from "node:util";
import test from "ava";
import { connect, integer, table, TidychainError } from "tidychain";
import { wrap as wrapPostgres } from "tidychain/postgres";
import { wrap as wrapSqlite } from "tidychain/sqlite";
import { freshPostgresUrl } from "../support/postgres.js";
import { freePort } from "../support/server.js";
import { createApp, ROOT, scratchFolder } from "../support/app.js";

test("a bad URL says what a good one looks like, and never shows the password", async (t) => {
  const at = `127.0.0.1:${await freePort()}`;
  const urls = [
    undefined,
    "",
    "app.db",
    "sqlite:",
    "sqlite:memory",
    "sqlite:a.db?mode=ro",
    "constructor:",
    `oracle://u:hunter2@${at}/d`,
    `postgres:u:hunter2@${at}`,
    `postgres://u:hunter2/x@${at}/d`,
    `postgres://u:hunter2#x@${at}/d`,
    `postgres://u:1/hunter2@${at}/d`,
  ];
  for (const url of urls) {
    const error = await t.throwsAsync(connect(url), { code: "BAD_URL", message: /sqlite:|postgres:/ }, url);
    t.notRegex(inspect(error, { showHidden: true }), /hunter2/);
  }
});

test("a server or file that cannot be opened fails in connect", async (t) => {
  const good = new URL(await freshPostgresUrl());
  const changed = (parts) => Object.assign(new URL(good), parts).href;
  const folder = scratchFolder();
  writeFileSync(join(folder, "notes.txt"), "This is not a database. ".repeat(10));
  const failures = [
    [changed({ password: "hunter2" }), /password authentication failed/],
    [changed({ password: "hunter2", port: await freePort() }), /ECONNREFUSED/],
    [changed({ pathname: "/nowhere" }), /"nowhere" does not exist/],
    [`sqlite:${join(folder, "notes.txt")}`, /not a database/],
    [`sqlite:${join(folder, "no", "such.db")}`, /such\.db/],
  ];
  for (const [url, message] of failures) {
    const error = await t.throwsAsync(connect(url), { code: "CONNECTION_FAILED", message });
    t.notRegex(inspect(error, { showHidden: true }), /hunter2|test-password/);
  }
  await t.throwsAsync(connect(`sqlite:${join(folder, "new.db")}`, { readOnly: true }), { code: "CONNECTION_FAILED" });
  t.false(existsSync(join(folder, "new.db")));
});

test("wrap refuses what is not its driver's client", (t) => {
  for (const wrap of [wrapSqlite, wrapPostgres]) {
    for (const client of [undefined, "sqlite::memory:", { query() {} }]) {
      t.throws(() => wrap(client), { code: "BAD_CLIENT" });
    }
  }
});

test("a missing driver says what to install", (t) => {
  const folder = scratchFolder();
  cpSync(join(ROOT, "dist", "esm"), folder, { recursive: true });
  const script = `import("./runtime/index.js").then((t) => t.connect("sqlite::memory:")).catch((e) => console.log(e.code, e.message))`;
  const output = execFileSync(process.execPath, ["-e", script], { cwd: folder, encoding: "utf8", env: {} });
  t.regex(output, /^MISSING_DRIVER .*npm install better-sqlite3@12/);
});

test("the CommonJS build loads both drivers, and mixes with the ESM one", async (t) => {
  const commonJs = createRequire(import.meta.url)("tidychain");
  t.not(commonJs.connect, connect);
  const numbers = table("numbers", { value: integer() });
  for (const url of ["sqlite::memory:", await freshPostgresUrl()]) {
    const db = await commonJs.connect(url);
    t.teardown(() => db.close());
    t.is(await db.copyTo(numbers, [{ value: 1 }]), 1);
    await t.throwsAsync(db.copyTo(numbers, []), { instanceOf: commonJs.TidychainError, code: "TABLE_EXISTS" });
    await t.throwsAsync(db.collect(null), { instanceOf: TidychainError });
  }
});

test("Jest, which cannot require an ES module, connects to Postgres", async (t) => {
  const app = createApp({ type: "commonjs" });
  symlinkSync(join(ROOT, "node_modules", "postgres"), app.path("node_modules/postgres"), "junction");
  app.write(
    "load.test.js",
    `const { connect, table, timestamp } = require("tidychain");
    test("copyTo", async () => {
      const db = await connect(process.env.DATABASE_URL);
      const copied = db.copyTo(table("times", { at: timestamp() }), [{ at: new Date() }]);
      expect(await copied.finally(() => db.close())).toBe(1);
    });`,
  );
  const jest = [join(ROOT, "node_modules", "jest", "bin", "jest.js"), "--transform={}", "--no-cache"];
  const env = { ...process.env, DATABASE_URL: await freshPostgresUrl() };
  const { stderr } = await promisify(execFile)(process.execPath, jest, { cwd: app.folder, env });
  t.regex(stderr, /1 passed/);
});
