// The size of an app with one query on SQLite.
import assert from "node:assert/strict";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { createApp, ROOT } from "../../test/support/app.js";
import { judged, printTable } from "../support/report.js";

const TARGET_BYTES = 5000;

const SCHEMA = `import { integer, table, text } from "tidychain";
export const orders = table("orders", { id: integer().primaryKey(), status: text() });`;

const OPENING = `import Sqlite from "better-sqlite3";
const client = new Sqlite("app.db");
const key = Number(process.argv[2]);`;

const APPS = {
  tidychain: `import { chain } from "tidychain/macro";
    import { wrap } from "tidychain/sqlite";
    import { orders } from "./schema.js";
    console.log(await wrap(client).collect(chain(orders, filter(id == !!key))));`,
  Kysely: `import { Kysely, SqliteDialect } from "kysely";
    const db = new Kysely({ dialect: new SqliteDialect({ database: client }) });
    console.log(await db.selectFrom("orders").selectAll().where("id", "=", key).execute());`,
  Drizzle: `import { eq } from "drizzle-orm";
    import { drizzle } from "drizzle-orm/better-sqlite3";
    import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
    const orders = sqliteTable("orders", { id: integer().primaryKey(), status: text() });
    console.log(await drizzle(client).select().from(orders).where(eq(orders.id, key)));`,
};

export async function run() {
  const app = createApp({ dialects: ["sqlite"] });
  app.compile("schema.ts", SCHEMA);
  const rows = [];
  for (const [name, source] of Object.entries(APPS)) {
    app.compile("app.ts", `${OPENING}\n${source}`);
    const { outputFiles, metafile } = await build({
      entryPoints: [app.path("app.js")],
      nodePaths: [join(ROOT, "node_modules")],
      external: ["better-sqlite3"],
      platform: "node",
      format: "esm",
      bundle: true,
      minify: true,
      metafile: true,
      write: false,
    });
    assert.ok(!Object.keys(metafile.inputs).some((path) => /\/macro\//.test(path)), "The bundle holds the compiler");
    const sizes = [outputFiles[0].contents.length, gzipSync(outputFiles[0].contents, { level: 9 }).length];
    const [minified, gzipped] = sizes.map((size) => size.toLocaleString("en"));
    rows.push([name, minified, judged(gzipped, name !== "tidychain" || sizes[1] <= TARGET_BYTES)]);
  }
  printTable("A one-query app on SQLite, in bytes", ["Library", "Minified", "Gzipped (target 5,000)"], rows);
}
