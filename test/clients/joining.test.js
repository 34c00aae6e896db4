// Chains inside a transaction that the application has opened, on the clients that `npm test` lacks.
import test from "ava";
import { connect } from "tidychain";
import { wrap as wrapLibsql } from "tidychain/libsql";
import { wrap as wrapPglite } from "tidychain/pglite";
import { wrap as wrapPostgres } from "tidychain/postgres";
import { scratchFolder } from "../support/app.js";
import { testJoining } from "../support/joining.js";
import { freshPostgresUrl } from "../support/postgres.js";
import { fromPackages, PACKAGES } from "./packages.js";

// `connect` looks for its client from here.
process.chdir(PACKAGES);

test.serial("PGlite's transaction", async (t) => {
  const client = new (fromPackages("@electric-sql/pglite").PGlite)();
  const db = wrapPglite(client);
  t.teardown(() => db.close());
  await testJoining(t, { db, wrap: wrapPglite, transaction: (work) => client.transaction(work) });
});

test.serial("libSQL's transaction, on a file that connect has open too", async (t) => {
  const path = `${scratchFolder()}/a b.db`;
  const db = await connect(`libsql:${path}`);
  const client = fromPackages("@libsql/client").createClient({ url: `file:${path}` });
  t.teardown(() => (client.close(), db.close()));
  async function transaction(work) {
    const tx = await client.transaction("write");
    await work(tx)
      .then(() => tx.commit())
      .finally(() => tx.close());
  }
  await testJoining(t, { db, wrap: wrapLibsql, transaction });
});

test.serial("the transaction of postgres 3.4", async (t) => {
  const sql = fromPackages("postgres")(await freshPostgresUrl(), { onnotice() {} });
  const db = wrapPostgres(sql);
  t.teardown(() => db.close());
  await testJoining(t, { db, wrap: wrapPostgres, transaction: sql.begin });
});
