import test from "ava";
import { connect } from "tidychain";
import { freshMysqlUrl } from "../mysql/server.js";
import { app, moduleOf } from "../mysql/support.js";
import { connectionString } from "./url.js";

const m = await app.load(
  moduleOf(`
export const items = table("items", {
  id: bigint().primaryKey(), note: text(), price: decimal(20, 2), share: real(), at: timestamp(), raw: bytes(),
});
export const read = chain(items, arrange(id));
export const save = (rows) => chain(items, upsert(!!rows));
export const keep = chain(items, update({ note: note, $all: true }), returning(id));
export const dear = chain(items, transmute({ price: price * 1000000 }));
export const late = chain(items, transmute({ at: at + years(9000) }));
`),
);

const ITEMS = [1n, 2n ** 62n + 1n].map((id) => ({
  id,
  note: "é🐧 ' \\ ?".repeat(5000),
  price: "1234567890123.45",
  share: 0.1 + 0.2,
  at: new Date("1850-01-01T00:00:00.001Z"),
  raw: new Uint8Array([0, 92, 255]),
}));

async function open(t) {
  const db = await connect(`odbc:${connectionString(await freshMysqlUrl(), "libmaodbc.so")};Dialect=mysql`);
  t.teardown(() => db.close());
  await db.copyTo(m.items, ITEMS.slice(0, 1));
  return db;
}

test.serial("rows are written, counted, streamed and rolled back", async (t) => {
  const db = await open(t);
  const failing = db.transaction(async (tx) => (await tx.execute(m.save(ITEMS)), Promise.reject(new Error("no"))));
  await t.throwsAsync(failing, { message: "no" });
  t.deepEqual(await db.collect(m.read), ITEMS.slice(0, 1));
  t.deepEqual(await db.execute(m.save(ITEMS)), { rowsAffected: 2 });
  t.deepEqual(await db.pull(m.keep, "id"), [ITEMS[0].id, ITEMS[1].id]);
  const streamed = [];
  for await (const row of db.stream(m.read)) streamed.push(row);
  t.deepEqual(streamed, ITEMS);
});

test.serial("what would come back rounded or as null is an error", async (t) => {
  const db = await open(t);
  await t.throwsAsync(db.collect(m.dear), { code: "UNSUPPORTED", message: /only 15 digits/ });
  await t.throwsAsync(db.collect(m.late), { code: "OVERFLOW" });
});
