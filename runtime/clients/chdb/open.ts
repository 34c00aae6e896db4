import type { Engine, PoolDriver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { ownPool } from "../../sessions/own-pool.js";
import { loadPeer } from "../load.js";
import type { Chdb } from "./client.js";
import { chdbConnection } from "./connection.js";
import { createEmbeddedDatabase, inTurn } from "./process.js";

/** Statements take turns anyway. The pool is for streams, each of which keeps a session to itself. */
const POOL_SIZE = 32;

/** ClickHouse inside this process. */
export async function openChdb(engine: Engine): Promise<PoolDriver> {
  const chdb = await loadPeer<Chdb>("chdb", "3");
  if (typeof chdb.Session.prototype.queryStreamBind !== "function" || !chdb.drainPending) {
    fail("BAD_CLIENT", 'tidychain needs version 3.4 or later of "chdb". Run: npm install chdb@3');
  }
  const database = await createEmbeddedDatabase(chdb).catch((error: Error) => {
    return fail("CONNECTION_FAILED", `Cannot start chdb: ${error.message}`);
  });
  const pool = ownPool(POOL_SIZE, () => inTurn(() => chdbConnection(chdb, database)), database.drop);
  return { engine, pool: { ...pool, queueTimeout: 0 }, close: pool.close };
}
