import test from "ava";
import { connect } from "tidychain";
import { testDriver } from "../../support/suite.js";
import { sharedSuite, pairsOf, q, schema } from "./shared-suite.js";

const db = await connect("clickhouse::memory:");
sharedSuite(test, db);
testDriver(test, "chdb", {
  dialect: "clickhouse",
  lacks: ["transactions", "keys"],
  open: (options) => connect("clickhouse::memory:", options),
});

test.serial("each connection has tables of its own, and takes statements at once", async (t) => {
  const other = await connect("clickhouse::memory:");
  await t.throwsAsync(other.collect(q.allPairs), { code: "DATABASE", message: /pairs/ });
  await other.copyTo(schema.pairs, pairsOf(5));
  const counts = await Promise.all([db, other, db, other].map((each) => each.first(q.countPairs)));
  t.deepEqual(counts, [{ n: 2 }, { n: 5 }, { n: 2 }, { n: 5 }]);
  await other.close();
});

test.serial("closing ends an open stream, and the engine can start again", async (t) => {
  const rows = db.stream(q.numbers(9e15));
  await rows.next();
  await db.close();
  await t.throwsAsync(db.collect(q.allPairs), { code: "CLOSED" });
  const drain = async () => {
    while (!(await rows.next()).done);
  };
  await t.throwsAsync(drain(), { code: "CLOSED" });
  const again = await connect("clickhouse::memory:");
  t.deepEqual(await again.collect(q.numbers(1)), [{ n: 0 }]);
  await again.close();
});
