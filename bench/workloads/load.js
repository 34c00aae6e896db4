// Makes a workload's tables, with their declared indexes.
import { loadApp, loadSource } from "../support/app.js";

/** `copyTo` keeps decimals as text, which SQL by hand cannot compare. An existing database has them as numbers. */
async function loadWithNumbers({ db, client }, schemaName, name, table, rows) {
  await db.copyTo(table, []);
  const statements = client.prepare("SELECT sql FROM sqlite_schema WHERE tbl_name = ? AND sql NOT NULL").pluck();
  const [create, ...indexes] = statements.all(name);
  client.exec(`DROP TABLE ${name}; ${create.replaceAll("DECIMAL_TEXT", "DECIMAL")}`);
  const { add } = await loadSource(`import { chain } from "tidychain/macro";
    import { ${name} } from "./${schemaName}.js";
    export const add = (rows) => chain(${name}, insert(!!rows));`);
  await db.execute(add(rows));
  for (const index of indexes) client.exec(index);
}

export async function loadTables(engine, schemaName, rowsByTable) {
  const schema = await loadApp(schemaName);
  for (const [name, rows] of Object.entries(rowsByTable)) {
    if (engine.name === "sqlite") await loadWithNumbers(engine, schemaName, name, schema[name], rows);
    else await engine.db.copyTo(schema[name], rows);
  }
  if (engine.name !== "postgres") return engine.execute("ANALYZE");
  await engine.execute("VACUUM ANALYZE");
  // Workers would compete with the client for the cores.
  await engine.execute("ALTER SYSTEM SET max_parallel_workers_per_gather = 0");
  await engine.execute("ALTER SYSTEM SET work_mem = '32MB'");
  await engine.execute("SELECT pg_reload_conf()");
}
