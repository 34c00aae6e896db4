import test from "ava";
import { isMariadb } from "./server.js";
import { app, moduleOf, open } from "./support.js";

const m = await app.load(
  moduleOf(`
export const users = table("users", { id: integer().primaryKey().generated(), email: text(), a: integer(), b: integer() });
export const log = table("log", { a: integer(), b: integer() });
export const prices = table("prices", { price: decimal(5, 1) });
export const tickets = table("tickets", { id: integer().primaryKey().generated() });
export const read = chain(users, arrange(id));
export const readLog = chain(log, arrange(a));
export const add = (rows) => chain(users, insert(!!rows), returning(id, email));
export const byId = (rows) => chain(users, upsert(!!rows));
export const byEmail = (rows) => chain(users, upsert(!!rows, { $by: email }), returning(id, a));
export const byA = (rows) => chain(users, upsert(!!rows, { $by: a }));
export const swap = chain(users, filter(id == 1), update({ a: b, b: a }));
export const bump = chain(users, filter(id == 1), update({ a: a + 1 }), returning(a));
export const bumpJoined = chain(users, filter(id == 1), antiJoin(log, a), update({ a: a + 1 }));
export const same = chain(users, update({ a: a, $all: true }));
export const move = chain(users, filter(a > 2), update({ id: id + 10, a: 0 }), returning(id, a));
export const take = chain(users, filter(id == 1), remove(), returning(email));
export const archive = chain(log, insert(chain(users, select(a, b))));
export const archived = chain(log, insert(chain(users, select(a, b))), returning(a));
export const shift = chain(log, semiJoin(chain(users, arrange(id), head(1)), a), update({ a: a + 1, b: a }));
export const cents = chain(users, transmute({ price: sql.decimal(5, 2)\`\${a} + 0.25\` }));
`),
);

const DDL = `
CREATE TABLE users (id INT AUTO_INCREMENT PRIMARY KEY, email VARCHAR(10) NOT NULL UNIQUE, a INT NOT NULL, b INT NOT NULL);
CREATE TABLE log (a INT, b INT);
INSERT INTO users VALUES (1, 'ann', 1, 2), (2, 'bob', 3, 4)`;
const USERS = [
  { id: 1, email: "ann", a: 1, b: 2 },
  { id: 2, email: "bob", a: 3, b: 4 },
];
const user = (email, more) => ({ email, a: 0, b: 0, ...more });

test("returning gives the rows of each kind of write", async (t) => {
  const { db } = await open(t, DDL);
  t.deepEqual(await db.collect(m.add([user("cy"), user("di"), user("zero", { id: 0 })])), [
    { id: 3, email: "cy" },
    { id: 4, email: "di" },
    { id: 0, email: "zero" },
  ]);
  t.deepEqual(await db.collect(m.byEmail(user("ann", { a: 2 }))), [{ id: 1, a: 2 }]);
  t.deepEqual(await db.collect(m.move), [{ id: 12, a: 0 }]);
  t.deepEqual(await db.collect(m.take), [{ email: "ann" }]);
  t.deepEqual(await db.pull(m.read, "id"), [0, 3, 4, 12]);
});

test("returning of an insert from a chain works on MariaDB, and MySQL says why it does not", async (t) => {
  const { db } = await open(t, DDL);
  if (isMariadb()) return t.deepEqual(await db.collect(m.archived), [{ a: 1 }, { a: 3 }]);
  await t.throwsAsync(db.collect(m.archived), { message: /Only MariaDB returns rows/ });
  t.deepEqual(await db.collect(m.readLog), []);
});

test("explain runs no part of a write", async (t) => {
  const { db } = await open(t, DDL);
  for (const write of [m.move, m.take, m.byEmail(user("cy"))]) {
    const plan = await db.explain(write);
    // In MySQL 9's format, a table that is read before execution is named only in the query's text.
    t.regex(
      plan,
      plan.includes('"json_schema_version"') ? /"table_name": "users"|\\"users\\"/ : /"table_name": "users"/,
    );
  }
  t.deepEqual(await db.collect(m.read), USERS);
});

test("assignments read the old row, with a key and without", async (t) => {
  const { db } = await open(t, DDL);
  await db.execute(m.archive);
  t.deepEqual(await db.execute(m.shift), { rowsAffected: 1 });
  t.deepEqual(await db.first(m.readLog), { a: 2, b: 1 });
  await db.execute(m.swap);
  t.like(await db.first(m.read), { a: 2, b: 1 });
  t.deepEqual(await db.execute(m.same), { rowsAffected: 2 });
  const keyless = 'chain(table("log", { a: integer(), b: integer() }), update({ a: b, b: a, $all: true }));';
  t.regex(app.errorOf(moduleOf(keyless)), /MySQL cannot run an update whose columns read one another/);
});

test("updates that select their rows first lose nothing to one another", async (t) => {
  const { db } = await open(t, DDL);
  const twenty = (call) => Promise.all(Array.from({ length: 20 }, call));
  const seen = await twenty(() => db.pull(m.bump, "a"));
  t.is(new Set(seen.flat()).size, 20);
  await twenty(() => db.execute(m.bumpJoined));
  t.like(await db.first(m.read), { a: 41 });
});

test("upsert changes a row only by its own key, which needs a unique index", async (t) => {
  const { db } = await open(t, DDL);
  await t.throwsAsync(db.execute(m.byId(user("bob", { id: 9 }))), { code: "CONSTRAINT", message: /other than \$by/ });
  await t.throwsAsync(db.execute(m.byA(user("cy", { a: 1 }))), { message: /needs a unique index/ });
  t.deepEqual(await db.collect(m.read), USERS);
  const rows = Array.from({ length: 120 }, (_, i) => user(`u${i}`, { id: i + 1 }));
  t.deepEqual(await db.execute(m.byId(rows)), { rowsAffected: 120 });
});

test("a refused write names its constraint and none of its values, and changes nothing", async (t) => {
  const { db } = await open(t, DDL);
  const error = await t.throwsAsync(db.collect(m.add([user("cy"), user("bob")])), { code: "CONSTRAINT" });
  t.is(error.constraint, "email");
  t.notRegex(error.message, /bob/);
  await t.throwsAsync(db.collect(m.add(user("far too long for it"))), { message: /too long for column/ });
  await t.throwsAsync(db.collect(m.add(user("cy", { a: 2 ** 40 }))), { code: "OVERFLOW" });
  t.deepEqual(await db.collect(m.read), USERS);
});

test("transactions roll back and nest", async (t) => {
  const { db } = await open(t, DDL);
  const failing = (write) => async (tx) => (await tx.execute(write), Promise.reject(new Error("no")));
  await t.throwsAsync(db.transaction(failing(m.take), { isolation: "serializable" }), { message: "no" });
  await db.transaction(async (tx) => {
    await t.throwsAsync(tx.transaction(failing(m.move)), { message: "no" });
    await tx.execute(m.take);
    await t.throwsAsync(tx.copyTo(m.prices, []), { code: "UNSUPPORTED" });
  });
  t.deepEqual(await db.collect(m.read), USERS.slice(1));
});

test("copyTo and compute are all or nothing, and leave no draft", async (t) => {
  const { db, ask } = await open(
    t,
    `${DDL}; CREATE TABLE posts (author INT, FOREIGN KEY (author) REFERENCES users (id))`,
  );
  await t.throwsAsync(db.copyTo(m.users, []), { code: "TABLE_EXISTS" });
  await t.throwsAsync(db.copyTo(m.users, [USERS[0], USERS[0]], { overwrite: true }), { code: "CONSTRAINT" });
  await t.throwsAsync(db.copyTo(m.users, [], { overwrite: true }), { message: /foreign keys refer to/ });
  await t.throwsAsync(db.compute(m.cents, m.prices), { code: "BAD_VALUE" });
  t.deepEqual(await db.collect(m.read), USERS);
  t.is(await db.copyTo(m.tickets, [{}, { id: 7 }, {}]), 3);
  t.deepEqual((await ask("SELECT id FROM tickets ORDER BY id")).flat(), [1, 7, 8]);
  t.deepEqual((await ask("SHOW TABLES")).flat().sort(), ["log", "posts", "tickets", "users"]);
});

test("a temporary table hides a lasting one for every caller of the pool", async (t) => {
  const { db, ask } = await open(t, DDL);
  await db.copyTo(m.users, [user("cy")], { temporary: true });
  await db.compute(m.read, m.users, { temporary: true, overwrite: true });
  const answers = await Promise.all([1, 2, 3].map(() => db.pull(m.read, "email")));
  t.deepEqual(answers, [["cy"], ["cy"], ["cy"]]);
  t.deepEqual(await ask("SELECT COUNT(*) FROM users"), [[2]]);
});
