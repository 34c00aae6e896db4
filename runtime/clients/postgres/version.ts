import type { Sql } from "postgres";
import type { Driver, PoolDriver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { postgres } from "../../engines/postgres/engine.js";
import { postgresDriver, shortenBackoff, transactionConnection } from "./driver.js";
import { nestingIn, type TransactionSql } from "./transaction.js";
import { earlyConnection, earlyDriver, type EarlyPool, type EarlySender } from "./version3.js";

/** The package does not tell its version, so this asks for a method that came with 4.3. A query is sent only if awaited. */
const isCurrent = (sql: Pick<Sql, "unsafe">): boolean => "parsers" in sql.unsafe("");

export function poolDriver(sql: Sql, prepare = true): PoolDriver {
  if (!sql.reserve) {
    fail("BAD_CLIENT", 'tidychain needs version 3.4 or later of "postgres". Run: npm install postgres@4');
  }
  shortenBackoff(sql);
  return isCurrent(sql) ? postgresDriver(sql, prepare) : earlyDriver(sql as unknown as EarlyPool, prepare);
}

/** For what `sql.begin` gives its function. */
export function transactionDriver(sql: Sql): Driver {
  const isEarly = !isCurrent(sql);
  const connection = nestingIn(sql as unknown as TransactionSql, (inside: unknown) => {
    return isEarly ? earlyConnection(inside as EarlySender, false) : transactionConnection(inside as Sql);
  });
  return { engine: postgres, connection };
}
