import { once } from "node:events";
import { connect as connectSocket, createServer } from "node:net";
import test from "ava";
import postgres from "postgres";
import { wrap } from "tidychain/postgres";
import { startPostgres } from "../support/postgres.js";
import {
  ACCOUNTS,
  emptyDatabase,
  gate,
  loadChains,
  numberRows,
  open,
  testOn,
  toArray,
  untilBlocked,
} from "./support.js";

const q = await loadChains();

// These tests kill their server, so they cannot use the shared one.
const server = await startPostgres();
test.after.always(server.stop);

const CUT_OTHERS =
  "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()";

/** A relay to the database. `intercept(text)` sees what a client sends, and may answer "cut" or "freeze". */
async function relayTo(t, url, intercept) {
  const relayed = new URL(url);
  const { port } = relayed;
  const sockets = new Set();
  const relay = createServer((client) => {
    const upstream = connectSocket(port, "127.0.0.1");
    let fate;
    for (const socket of [client, upstream]) {
      sockets.add(socket.on("error", () => {}).on("close", () => (client.destroy(), upstream.destroy())));
    }
    client.on("data", (data) => {
      fate ??= intercept(data.toString("latin1"));
      if (fate !== "freeze") upstream.write(data);
    });
    // With "cut", the server has done the work, and its answer is what goes missing.
    upstream.on("data", (data) => (fate === "cut" ? client.destroy() : client.write(data)));
  }).listen(0, "127.0.0.1");
  await once(relay, "listening");
  t.teardown(() => (sockets.forEach((socket) => socket.destroy()), relay.close()));
  relayed.port = relay.address().port;
  return relayed.href;
}

test.serial("after a kill and a restart, the next read succeeds", async (t) => {
  const sql = postgres(server.url, { backoff: 20, onnotice: () => {} });
  t.teardown(() => sql.end());
  const dbs = [await open(t, server.url), wrap(sql)];
  await dbs[0].copyTo(q.accounts, ACCOUNTS, { overwrite: true });
  const readAll = () => dbs.flatMap((db) => numberRows(20).map(() => db.collect(q.allAccounts)));
  await Promise.all(readAll());
  await server.kill();
  for (let round = 0; round < 3; round++) {
    await Promise.all(readAll().map((read) => t.throwsAsync(read, { code: "CONNECTION_FAILED" })));
  }
  await t.throwsAsync(dbs[0].execute(q.add(1, 1)), { code: "CONNECTION_FAILED" });
  await server.start();
  for (const rows of await Promise.all(readAll())) t.deepEqual(rows, ACCOUNTS);
});

test.serial("200 transfers across a kill neither lose nor make money", async (t) => {
  const db = await open(t, server.url);
  const ids = numberRows(10, 1).map(({ value }) => value);
  await db.copyTo(
    q.accounts,
    ids.map((id) => ({ id, owner: "x", balance: 1000 })),
    { overwrite: true },
  );
  await db.copyTo(q.transfers, [], { overwrite: true });
  let started = 0;
  let restarted;
  const transfer = (id) =>
    db.transaction(async (tx) => {
      const row = { id, source: 1 + (id % 5), target: 6 + (id % 4), amount: id + 1 };
      await tx.execute(q.add(row.source, -row.amount));
      if (++started === 80) await (restarted = server.kill().then(server.start));
      await tx.execute(q.add(row.target, row.amount));
      await tx.execute(q.record(row));
    });
  const outcomes = await Promise.allSettled(numberRows(200).map(({ value }) => transfer(value)));
  await restarted;

  const recorded = new Set(await db.pull(q.allTransfers, "id"));
  t.true(recorded.size > 0 && recorded.size < 200);
  for (const [id, { status, reason }] of outcomes.entries()) {
    if (reason) t.regex(reason.code, /^(CONNECTION_LOST|CONNECTION_FAILED|OUTCOME_UNKNOWN)$/);
    if (reason?.code !== "OUTCOME_UNKNOWN") t.is(recorded.has(id), status === "fulfilled");
  }
  await Promise.all([...outcomes.keys()].filter((id) => !recorded.has(id)).map(transfer));
  const ledger = await db.collect(q.allTransfers);
  const balanceOf = (id) =>
    ledger.reduce((sum, { source, target, amount }) => sum + amount * ((target === id) - (source === id)), 1000);
  t.is(ledger.length, 200);
  t.deepEqual(await db.pull(q.allAccounts, "balance"), ids.map(balanceOf));
});

testOn(["postgres"], "a read whose connection dies under it is run again", async (t, { db, raw }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  for (const read of [() => db.collect(q.allAccounts), () => toArray(db.stream(q.allAccounts))]) {
    await raw("BEGIN; LOCK accounts");
    const reading = read();
    await untilBlocked(raw);
    await raw(CUT_OTHERS);
    await raw("COMMIT");
    t.deepEqual(await reading, ACCOUNTS);
  }
});

test.serial("a read is retried only once, and a write whose answer is lost never", async (t) => {
  const { url } = await emptyDatabase(t, "postgres");
  const direct = await open(t, url);
  await direct.copyTo(q.accounts, ACCOUNTS);
  let [pattern, cuts] = [/^$/, 0];
  const db = await open(t, await relayTo(t, url, (text) => (pattern.test(text) ? (cuts++, "cut") : undefined)));

  pattern = /SELECT[^]*accounts/;
  await t.throwsAsync(db.collect(q.allAccounts), { code: "CONNECTION_LOST" });
  t.is(cuts, 2);
  pattern = /UPDATE/;
  await t.throwsAsync(db.execute(q.add(1, 1)), { code: "OUTCOME_UNKNOWN", message: /not repeated/ });
  await t.throwsAsync(
    db.transaction((tx) => tx.execute(q.add(2, 1))),
    { code: "CONNECTION_LOST" },
  );
  pattern = /COMMIT/;
  await t.throwsAsync(
    db.transaction((tx) => tx.execute(q.add(3, 1))),
    { code: "OUTCOME_UNKNOWN" },
  );
  const many = numberRows(9000).map(() => ({ owner: "x", balance: 0 }));
  pattern = /x\t0\n/;
  await t.throwsAsync(db.execute(q.openAccounts(many)), { code: "CONNECTION_LOST" });
  t.is(cuts, 6);
  t.deepEqual(await direct.pull(q.allAccounts, "balance"), [101, 50, 8]);
});

test.serial("a timeout ends the wait for a server that has gone silent", async (t) => {
  const { url } = await emptyDatabase(t, "postgres");
  const relayed = await relayTo(t, url, (text) => (/accounts/.test(text) ? "freeze" : undefined));
  const db = await open(t, `${relayed}?cancel_timeout=0.2`, { timeout: 1000 });
  await Promise.all([
    t.throwsAsync(db.collect(q.allAccounts), { code: "TIMEOUT" }),
    t.throwsAsync(db.execute(q.add(1, 1)), { code: "OUTCOME_UNKNOWN" }),
  ]);
});

testOn(["postgres"], "a stream that is cut throws, and does not end as if complete", async (t, { db, raw }) => {
  await db.copyTo(q.numbers, numberRows(3000));
  const stream = db.stream(q.allNumbers);
  await stream.next();
  await raw(CUT_OTHERS);
  await t.throwsAsync(toArray(stream), { code: "CONNECTION_LOST" });
  t.deepEqual(await db.first(q.numberCount), { n: 3000 });
});

testOn(["postgres"], "a lost temporary table is never swapped for the one that it hid", async (t, { db, raw }) => {
  await db.copyTo(q.accounts, ACCOUNTS);
  await db.copyTo(q.scratch, numberRows(1));
  await db.copyTo(q.scratch, numberRows(2), { temporary: true });
  await raw(CUT_OTHERS);
  await t.throwsAsync(db.collect(q.allScratch), { code: "TEMPORARY_TABLE_LOST" });
  await t.throwsAsync(
    db.transaction((tx) => tx.collect(q.allScratch)),
    { code: "TEMPORARY_TABLE_LOST" },
  );
  t.deepEqual(await db.transaction((tx) => tx.collect(q.allAccounts)), ACCOUNTS);
  await db.compute(q.ownerTotals, q.totals, { temporary: true });
  await db.copyTo(q.scratch, numberRows(3), { temporary: true });
  t.deepEqual(await db.collect(q.allScratch), numberRows(3));
});

testOn(["postgres"], "close does not wait for ever for an open transaction", async (t, { db }) => {
  const [begun, finish] = [gate(), gate()];
  const holding = db.transaction(() => (begun.open(), finish));
  await begun;
  await db.close();
  finish.open();
  await t.throwsAsync(holding, { code: "CONNECTION_LOST" });
});

test.serial("prepare: false leaves no named statement on the server", async (t) => {
  const { url } = await emptyDatabase(t, "postgres");
  await (await open(t, url)).copyTo(q.accounts, ACCOUNTS);
  for (const prepare of [false, true]) {
    const sql = postgres(url, { max: 1 });
    t.teardown(() => sql.end());
    const db = wrap(sql, { prepare });
    await db.collect(q.accountById(1));
    await db.collect(q.accountById(2));
    await db.transaction((tx) => tx.execute(q.add(1, 1)));
    t.is((await sql.unsafe("SELECT name FROM pg_prepared_statements")).length, prepare ? 2 : 0);
  }
});
