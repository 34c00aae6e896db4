// Kysely keeps its client to itself, so statements go through Kysely, and rows come back as objects.
import type { Connection, Engine, SingleDriver } from "../../contract/driver.js";
import type { Result } from "../../contract/request.js";
import { joining } from "../../sessions/joining.js";

/** A transaction of Kysely's. */
export interface KyselyTransaction {
  readonly isTransaction: boolean;
  withoutPlugins(): { executeQuery(query: never): Promise<{ rows: unknown[]; numAffectedRows?: bigint }> };
}

export const isKysely = (given: unknown): given is KyselyTransaction =>
  !!(given as Partial<KyselyTransaction> | undefined)?.isTransaction;

/** Each row's cells are in the order of its keys. */
export async function send(trx: KyselyTransaction, sql: string, parameters: unknown[]): Promise<Result> {
  const query = { kind: "RawNode", sqlFragments: [sql], parameters: [] };
  const compiled = { sql, parameters, query, queryId: { queryId: "tidychain" } };
  const { rows, numAffectedRows = 0 } = await trx.withoutPlugins().executeQuery(compiled as never);
  return { rows: (rows as object[]).map(Object.values), rowsAffected: Number(numAffectedRows) };
}

export const kyselyDriver = (engine: Engine, run: Connection["run"]): SingleDriver => ({
  engine,
  connection: joining({ run }, () => true),
});
