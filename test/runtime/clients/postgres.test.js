import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import pg from "pg";
import postgres from "postgres";
import { connect } from "tidychain";
import { wrap as wrapPg } from "tidychain/pg";
import { wrap } from "tidychain/postgres";
import { freshPostgresUrl } from "../../support/postgres.js";
import { onServer, testDriver } from "../../support/suite.js";
import { ACCOUNTS, emptyDatabase, loadChains, numberRows, open, untilBlocked } from "../support.js";

const q = await loadChains();
const url = await freshPostgresUrl();

const wrapped = (at, options) => wrap(postgres(at, { onnotice() {} }), options);

testDriver(test, "connect", { dialect: "postgres", ...onServer(url, connect) });
testDriver(test, "wrap", { dialect: "postgres", ...onServer(url, wrapped) });

async function onPgClient(at, options) {
  const client = new pg.Client(at);
  await client.connect();
  return wrapPg(client, options);
}

testDriver(test, "a pg client", { dialect: "postgres", ...onServer(url, onPgClient), lacks: ["reconnecting"] });

for (const [name, opener] of Object.entries({ connect, wrap: wrapped })) {
  test.serial(`${name}: quick reads do not wait behind one that is blocked`, async (t) => {
    const { url, raw } = await emptyDatabase(t, "postgres");
    const db = await opener(url);
    t.teardown(() => db.close());
    await db.copyTo(q.accounts, ACCOUNTS);
    await db.copyTo(q.numbers, numberRows(1));
    await raw("BEGIN; LOCK numbers");
    const blocked = db.collect(q.allNumbers);
    const readAll = () => Promise.all(numberRows(200).map(() => db.first(q.accountById(1))));
    const quick = readAll().then(() => untilBlocked(raw).then(readAll));
    t.is((await Promise.race([quick, sleep(30_000, [], { ref: false })])).length, 200);
    await raw("COMMIT");
    t.deepEqual(await blocked, numberRows(1));
  });
}

for (const client of ["postgres", "pg"]) {
  test.serial(`${client}: a URL's schema is the search path`, async (t) => {
    const { url, raw } = await emptyDatabase(t, "postgres");
    await raw('CREATE SCHEMA "My App"');
    const db = await open(t, `${url}?schema=My%20App`, { client });
    await db.copyTo(q.accounts, ACCOUNTS);
    t.deepEqual(await raw('SELECT count(*)::int AS n FROM "My App".accounts'), [{ n: 3 }]);
  });

  test.serial(`${client}: URLs as hosts and Prisma hand them out connect`, async (t) => {
    const queries = [
      "pgbouncer=true&connection_limit=1&pool_timeout=20",
      "sslmode=disable&supa=base-pooler.x",
      "uselibpqcompat=true&sslmode=prefer",
      "target_session_attrs=any&gssencmode=disable",
      "schema=public&connect_timeout=10&application_name=shop&options=-c%20statement_timeout%3D9000",
    ];
    for (const query of queries) {
      const db = await open(t, `${url}?${query}`, { client });
      t.is(await db.copyTo(q.accounts, ACCOUNTS, { overwrite: true }), 3, query);
    }
  });
}

test.serial("a bad parameter of a URL is named", async (t) => {
  await t.throwsAsync(connect(`${url}?sslrootcert=/no/such.pem`), {
    code: "BAD_URL",
    message: /sslrootcert.*such\.pem/,
  });
  await t.throwsAsync(connect(`${url}?target_session_attrs=x`), { code: "BAD_URL", message: /target_session_attrs/ });
  await t.throwsAsync(connect(url, { client: "node:sqlite" }), { code: "BAD_OPTION", message: /postgres, pg/ });
  await t.throwsAsync(connect(`${url}?connection_limit=no`), { code: "BAD_URL", message: /connection_limit/ });
});
