import type { Connection as Client, Pool as ClientPool } from "mysql2";
import type { PoolOptions } from "../../database/options.js";
import type { Driver } from "../../contract/driver.js";
import { pool } from "../../sessions/pool.js";
import { share } from "../../sessions/turns.js";
import { pooled } from "./pooled.js";
import { MYSQL } from "../../engines/mysql/run.js";
import type { SessionStatements } from "../../engines/mysql/settings.js";
import { single } from "./single.js";

export function poolDriver(client: ClientPool, settings: SessionStatements, options: PoolOptions): Driver {
  const connections = pooled(client, settings, options.prepare ?? true);
  const session = pool(connections, options.busyTimeout);
  return { ...MYSQL, session, close: () => (session.unpin(), connections.close()) };
}

export function connectionDriver(client: Client, options: PoolOptions): Driver {
  const connection = single(client, options.prepare ?? true);
  return { ...MYSQL, session: share(connection, options.busyTimeout), close: connection.close };
}
