// `copyTo` beside other sessions.
import { spawn } from "node:child_process";
import { once } from "node:events";
import test from "ava";
import mysql from "mysql2/promise";
import { eventually } from "../eventually.js";
import { isMariadb } from "./server.js";
import { app, moduleOf, open } from "./support.js";

const m = await app.load(
  moduleOf(`
export const items = table("items", { id: integer().primaryKey() });
export const read = chain(items, arrange(id));
`),
);

const DDL = "CREATE TABLE items (id INT PRIMARY KEY); INSERT INTO items VALUES (1)";
const tablesOf = async (ask) => (await ask("SHOW TABLES")).flat().sort();

/** Another session, in a transaction that has read the table. */
async function reader(t, url) {
  const connection = await mysql.createConnection(url);
  t.teardown(() => connection.destroy());
  await connection.query("BEGIN");
  await connection.query("SELECT * FROM items");
  return connection;
}

test.serial("an overwrite behind a reader's lock times out, and leaves the old table", async (t) => {
  const { db, url, ask } = await open(t, DDL, { poolSize: 1 });
  const other = await reader(t, url);
  await t.throwsAsync(db.copyTo(m.items, [{ id: 2 }], { overwrite: true, timeout: 1500 }), { code: "TIMEOUT" });
  await other.query("COMMIT");
  t.deepEqual(await db.collect(m.read), [{ id: 1 }]);
  t.deepEqual(await tablesOf(ask), ["items"]);
});

test.serial("an overwrite that waits for a lock lets readers by, and goes on once it is free", async (t) => {
  let renames = 0;
  const onQuery = ({ sql }) => (renames += sql.startsWith("RENAME"));
  const { db, url } = await open(t, DDL, { onQuery });
  const other = await reader(t, url);
  const copying = db.copyTo(m.items, [{ id: 2 }], { overwrite: true });
  await eventually(() => renames > (isMariadb() ? 3 : 0));
  for (let read = 0; read < 5; read++) t.deepEqual(await db.collect(m.read), [{ id: 1 }]);
  await other.query("COMMIT");
  t.is(await copying, 1);
  t.deepEqual(await db.collect(m.read), [{ id: 2 }]);
});

const STALLED_COPY = `
import { connect, integer, table } from "tidychain";
async function* rows() {
  for (let id = 0; id < 20_000; id++) yield { id };
  await new Promise(() => setInterval(() => {}, 1000));
}
const db = await connect(process.argv[1]);
await db.copyTo(table("other", { id: integer() }), rows(), { onProgress: () => console.log("begun") });`;

test.serial("the next copy drops the draft of a killed one, and not that of one that is running", async (t) => {
  const { db, url, ask } = await open(t, `${DDL}; CREATE TABLE tidychain_draft_k3x (id INT)`);
  const child = spawn(process.execPath, ["--input-type=module", "-e", STALLED_COPY, url], { stdio: [0, "pipe", 2] });
  t.teardown(() => child.kill());
  await once(child.stdout, "data");
  const before = await tablesOf(ask);
  t.is(before.length, 3);
  await db.copyTo(m.items, [], { overwrite: true });
  t.deepEqual(await tablesOf(ask), before);
  child.kill("SIGKILL");
  await eventually(async () => (await ask(`SELECT IS_FREE_LOCK('${before[1]}')`))[0][0]);
  await db.copyTo(m.items, [], { overwrite: true });
  // A draft of version 0.1.0 is left for a day, as nothing tells whether it is being filled.
  t.deepEqual(await tablesOf(ask), ["items", "tidychain_draft_k3x"]);
});
