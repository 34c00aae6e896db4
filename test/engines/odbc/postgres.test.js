// What the language's tests, which also run through ODBC, leave out.
import test from "ava";
import odbc from "odbc";
import postgres from "postgres";
import { connect } from "tidychain";
import { wrap } from "tidychain/odbc";
import { pull } from "../../macro/cli/pull/support.js";
import { createApp } from "../../support/app.js";
import { SCHEMA_IMPORT } from "../../support/fixtures.js";
import { freshPostgresUrl } from "../../support/postgres.js";
import { PASSWORD } from "../../support/server.js";
import { eventually } from "../eventually.js";
import { connectionString } from "./url.js";

const app = createApp({ dialects: ["postgres"] });
const m = await app.load(`import { chain } from "tidychain/macro"; ${SCHEMA_IMPORT}
const columns = {
  id: bigint().primaryKey(), note: text().nullable(), price: decimal(30, 2), at: timestamp(), raw: bytes(),
};
export const items = table("items", columns);
export const copy = table("copy", columns);
export const read = chain(items, arrange(id));
export const add = (rows) => chain(items, insert(!!rows), returning(note));
export const asked = (n) => chain(items, filter(id > !!n, sql.boolean\`'{}'::jsonb ? 'a'\`));
export const clear = chain(items, remove({ $all: true }));
export const many = chain(sqlTable(\`SELECT generate_series(1, 100000000000) AS n\`, { n: integer() }));
export const slow = chain(sqlTable(\`SELECT 1 AS n FROM pg_sleep(500)\`, { n: integer() }));
`);

const item = (id, note) => ({
  id,
  note,
  price: "1234567890123456789012345678.91",
  at: new Date("1850-01-01T00:00:00.001Z"),
  raw: new Uint8Array([0, 92, 34]),
});
const ITEMS = [item(1n, null), item(2n, ""), item(2n ** 62n + 1n, 'é🐧 "(a,b)" \\ ? {fn} \r\n'.repeat(5000))];

async function open(t, more = "", options = {}) {
  const url = await freshPostgresUrl();
  const admin = postgres(url, { max: 1 });
  await admin.unsafe(`ALTER DATABASE ${new URL(url).pathname.slice(1)} SET timezone = 'Asia/Kathmandu'`);
  const text = connectionString(url) + more;
  const db = await connect(`odbc:${text}`, { dialect: "postgres", ...options });
  t.teardown(() => Promise.all([db.close(), admin.end()]));
  await db.copyTo(m.items, ITEMS);
  return { db, admin, text };
}

test.serial("values that the client would round, shift or cut come back whole", async (t) => {
  const { db } = await open(t);
  t.deepEqual(await db.collect(m.read), ITEMS);
  t.is(await db.compute(m.read, m.copy), 3);
  t.deepEqual(await db.execute(m.clear), { rowsAffected: 3 });
  t.deepEqual(await db.pull(m.add(ITEMS), "note"), [null, "", ITEMS[2].note]);
  t.regex(await db.explain(m.read), /Scan/);
  await t.throwsAsync(db.execute(m.add(item(3n, "a\0b"))), { code: "BAD_VALUE" });
  await t.throwsAsync(db.collect(m.asked(1n)), { code: "UNSUPPORTED", message: /every \? in raw SQL/ });
});

test.serial("a driver that is set to cut text is an error", async (t) => {
  const { db } = await open(t, ";TextAsLongVarchar=0");
  await t.throwsAsync(db.collect(m.read), { code: "BAD_CLIENT", message: /TextAsLongVarchar=1/ });
});

test.serial("a failed transaction leaves nothing, on a wrapped connection too", async (t) => {
  const { db, text } = await open(t);
  const wrapped = wrap(await odbc.connect(text), { dialect: "postgres" });
  t.teardown(() => wrapped.close());
  for (const each of [db, wrapped]) {
    const failing = each.transaction(async (tx) => {
      await tx.execute(m.add(item(5n, "new")));
      await tx.execute(m.add(ITEMS[2]));
    });
    const error = await t.throwsAsync(failing, { code: "CONSTRAINT" });
    t.like(error, { constraint: "items_pkey", engineCode: "23505" });
    t.false(error.message.includes(String(ITEMS[2].id)));
    const streamed = [];
    for await (const row of each.stream(m.read)) streamed.push(row);
    t.deepEqual(streamed, ITEMS);
  }
});

test.serial("a stream reads no further than asked", async (t) => {
  const { db } = await open(t, "", { poolSize: 1 });
  for await (const { n } of db.stream(m.many)) if (n === 2500) break;
  t.deepEqual(await db.first(m.read), ITEMS[0]);
});

test.serial("an abort cancels the statement, and a connection that ended is replaced", async (t) => {
  const { db, admin } = await open(t, "", { poolSize: 1 });
  const controller = new AbortController();
  const failing = t.throwsAsync(db.collect(m.slow, { signal: controller.signal }), { code: "ABORTED" });
  const sleeping = () =>
    admin`SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`;
  const { pid } = await eventually(async () => (await sleeping())[0]);
  controller.abort();
  await failing;
  t.deepEqual(await db.first(m.read), ITEMS[0]);
  await admin`SELECT pg_terminate_backend(${pid}, 60000)`;
  t.deepEqual(await db.first(m.read), ITEMS[0]);
});

test.serial("pull reads the tables", async (t) => {
  const { text } = await open(t);
  const { stdout, stderr } = await pull([`odbc:${text};Dialect=postgres`], { cwd: app.folder });
  t.regex(stdout, /price: decimal\(30, 2\)/, stderr);
});

test.serial("a bad URL, dialect or password says what is wrong", async (t) => {
  const url = `odbc:${connectionString(await freshPostgresUrl())}`;
  await t.throwsAsync(connect("odbc:warehouse", { dialect: "postgres" }), { code: "BAD_URL" });
  await t.throwsAsync(connect(url), { code: "BAD_OPTION", message: /Dialect=postgres/ });
  await t.throwsAsync(connect(url, { dialect: "sqlite" }), { code: "UNSUPPORTED" });
  const wrong = connect(url.replace(PASSWORD, "s3cret"), { dialect: "postgres" });
  t.notRegex((await t.throwsAsync(wrong, { code: "CONNECTION_FAILED", message: /password/ })).message, /s3cret/);
});
