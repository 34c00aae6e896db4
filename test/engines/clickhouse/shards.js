// A database on two shards, for the language's tests: each table that they copy becomes a Distributed one.
import { connect } from "tidychain";
import { CLUSTER, freshDatabase } from "./server.js";

const quoted = (name) => `"${name.replace(/["\\]/g, "\\$&")}"`;

/** Spreads the rows of a table on the first shard over both, and puts a Distributed table in its place. */
export async function distribute({ database, sql, onEach }, name, key = "rand()") {
  const [table, local, plain] = [name, `${name}_local`, `${name}_plain`].map(quoted);
  const created = await sql(`SHOW CREATE TABLE ${table} FORMAT TSVRaw`);
  await sql(`RENAME TABLE ${table} TO ${plain}`);
  await onEach(`CREATE TABLE ${local} ${created.slice(created.indexOf("\n("))}`);
  await onEach(`CREATE TABLE ${table} AS ${local} ENGINE = Distributed(${CLUSTER}, ${database}, ${local}, ${key})`);
  await sql(`INSERT INTO ${table} SELECT * FROM ${plain}`, { distributed_foreground_insert: 1 });
  await sql(`DROP TABLE ${plain}`);
}

export async function openShards() {
  const shards = await freshDatabase();
  const db = await connect(shards.url());
  const copyTo = db.copyTo.bind(db);
  db.copyTo = async (table, rows, options = {}) => {
    if (options.temporary) return copyTo(table, rows, options);
    for (const name of options.overwrite ? [table.name, `${table.name}_local`] : []) {
      await shards.onEach(`DROP TABLE IF EXISTS ${quoted(name)}`);
    }
    const count = await copyTo(table, rows, options);
    await distribute(shards, table.name);
    return count;
  };
  return db;
}
