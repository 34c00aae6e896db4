import mysql from "mysql2/promise";
import { connect } from "tidychain";
import { createApp } from "../../support/app.js";
import { SCHEMA_IMPORT } from "../../support/fixtures.js";
import { freshMysqlUrl } from "./server.js";

export const app = createApp({ dialects: ["mysql"] });

export const moduleOf = (source) => `import { chain } from "tidychain/macro";\n${SCHEMA_IMPORT}\n${source}`;

/** A new database, with tidychain's connection to it and a plain one that first runs `ddl`. */
export async function open(t, ddl = "", { server, ...options } = {}) {
  const url = await freshMysqlUrl(server);
  const admin = await mysql.createConnection({ uri: url, multipleStatements: true, rowsAsArray: true });
  admin.on("error", () => {});
  await admin.query(`SET sql_mode = '', default_storage_engine = InnoDB; ${ddl}`);
  const db = await connect(url, options);
  t.teardown(() => Promise.allSettled([db.close(), admin.destroy()]));
  return { url, db, ask: async (sql) => (await admin.query(sql))[0] };
}
