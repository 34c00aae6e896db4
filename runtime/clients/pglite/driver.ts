import type { Connection, SingleDriver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import type { RawRow } from "../../contract/request.js";
import { postgres } from "../../engines/postgres/engine.js";
import { parserFor } from "../../engines/postgres/values.js";
import { joining } from "../../sessions/joining.js";
import { type Held, hold } from "../hold.js";

/** A `PGlite`, or a transaction of one. */
export interface PgliteQuerier {
  readonly closed: boolean;
  query(sql: string, params: unknown[], options: never): Promise<{ rows: unknown[]; affectedRows?: number }>;
}

export interface Pglite extends PgliteQuerier {
  transaction(work: (tx: PgliteQuerier) => Promise<void>): Promise<unknown>;
  isInTransaction?(): boolean;
  close(): Promise<void>;
}

/** Past the ids of Postgres's own types. */
const TYPE_COUNT = 6200;

type Table<T> = Readonly<Record<number, T>>;

let options: object | undefined;

/** PGlite's own parsers and serializers would round, or spell again what is text already. */
function queryOptions(): never {
  options ??= {
    rowMode: "array",
    // Older versions copy this table, so it cannot be a proxy.
    parsers: Object.fromEntries(Array.from({ length: TYPE_COUNT }, (_, oid) => [oid, parserFor(oid)])),
    serializers: new Proxy<Table<(text: string) => string>>({}, { get: () => String }),
  };
  return options as never;
}

const runOn =
  (querier: () => PgliteQuerier): Connection["run"] =>
  async (sql, params) => {
    if (querier().closed) fail("CLOSED", "The database was closed, or the transaction has ended.");
    const { rows, affectedRows } = await querier().query(sql, params, queryOptions());
    return { rows: rows as RawRow[], rowsAffected: affectedRows };
  };

export const transactionDriver = (tx: PgliteQuerier): SingleDriver => ({
  engine: postgres,
  connection: joining({ run: runOn(() => tx) }, () => true),
});

export function clientDriver(client: Pglite): SingleDriver {
  let held: Held<PgliteQuerier> | undefined;
  const connection: Connection = {
    run: runOn(() => held?.inside ?? client),
    async begin(sql, params, request) {
      // Inside PGlite's own `transaction`, the application's other queries wait, and so are no part of it.
      held = await hold((work) => client.transaction(work));
      // A second BEGIN only warns, and sets the isolation.
      if (request.isolation) await connection.run(sql, params, request);
    },
    async commit() {
      const ending = held!;
      held = undefined;
      await ending.commit();
    },
    async rollback() {
      const ending = held;
      held = undefined;
      await ending?.rollback();
    },
  };

  /** A query waits for the end of PGlite's own transactions, so what is open after it was begun by hand. */
  async function hasOpenTransaction(): Promise<boolean> {
    await client.query("SELECT 1", [], queryOptions());
    return !!client.isInTransaction?.();
  }

  return {
    engine: postgres,
    connection: joining(connection, hasOpenTransaction),
    close: () => (client.closed ? undefined : client.close()),
  };
}
