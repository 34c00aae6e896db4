import type { Connection, SingleDriver } from "../../contract/driver.js";
import { fail, TidychainError } from "../../contract/errors.js";
import { buffered } from "../../engines/buffered.js";
import { sqlite } from "../../engines/sqlite/engine.js";
import { needsBigints, withPlainCells } from "../../engines/sqlite/plain-cells.js";
import { joining } from "../../sessions/joining.js";

/** A client of @libsql/client, or a transaction of one. */
export interface LibsqlExecutor {
  execute(statement: { sql: string; args: never }): Promise<{ rows: ArrayLike<unknown>[]; rowsAffected: number }>;
  close(): void;
}

export interface LibsqlTransaction extends LibsqlExecutor {
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

export interface LibsqlClient extends LibsqlExecutor {
  readonly protocol: string;
  transaction(mode: "write"): Promise<LibsqlTransaction>;
}

interface ClientError {
  readonly code?: string;
  readonly extendedCode?: string;
  readonly message: string;
  readonly cause?: { readonly code?: string };
}

const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN)$/;
const LOST = /^(HRANA_(WEBSOCKET|CLOSED)_ERROR|SERVER_ERROR|ECONNRESET|EPIPE|UND_ERR_\w+)$/;

/** The client puts its code before SQLite's message, and lets the network's errors through. */
function asSqliteError({ code = "", extendedCode = code, message, cause }: ClientError): unknown {
  const network = cause?.code ?? code;
  if (NEVER_SENT.test(network)) return new TidychainError("CONNECTION_FAILED", `Cannot connect to libSQL: ${network}.`);
  if (LOST.test(network) || LOST.test(code) || message === "fetch failed") {
    return new TidychainError("CONNECTION_LOST", `The connection to libSQL was lost: ${message}.`);
  }
  if (code === "CLIENT_CLOSED" || code === "TRANSACTION_CLOSED") return new TidychainError("CLOSED", message);
  return { code: extendedCode, message: message.replace(/^([A-Z_]+: )+(SQLite error: )?/, "") };
}

const cellOf = (cell: unknown): unknown => (cell instanceof ArrayBuffer ? new Uint8Array(cell) : cell);

function runOn(executor: () => LibsqlExecutor): Connection["run"] {
  return async (given, params, request) => {
    if (params.some((param) => typeof param === "string" && param.includes("\0"))) {
      fail("BAD_VALUE", "A value holds the character U+0000, at which libSQL would cut it.");
    }
    // By default the client reads integers as numbers.
    const sql = needsBigints(request.chain) ? withPlainCells(given, request) : given;
    try {
      const { rows, rowsAffected } = await executor().execute({ sql, args: params as never });
      return { rows: rows.map((row) => Array.from(row, cellOf)), rowsAffected };
    } catch (error) {
      throw asSqliteError(error as ClientError);
    }
  };
}

function connectionOn(executor: () => LibsqlExecutor): Connection {
  const run = runOn(executor);
  return { run, stream: buffered(run) };
}

export const transactionDriver = (transaction: LibsqlTransaction): SingleDriver => ({
  engine: sqlite,
  connection: joining(
    connectionOn(() => transaction),
    () => true,
  ),
});

export function clientDriver(client: LibsqlClient): SingleDriver {
  let open: LibsqlTransaction | undefined;
  const explained = <T>(step: Promise<T>): Promise<T> => step.catch((error) => Promise.reject(asSqliteError(error)));

  return {
    engine: sqlite,
    connection: {
      ...connectionOn(() => open ?? client),
      async begin() {
        open = await explained(client.transaction("write"));
      },
      async commit() {
        await explained(open!.commit());
        open = undefined;
      },
      async rollback() {
        const ending = open!;
        open = undefined;
        await explained(ending.rollback());
      },
    },
    // A local client blocks the thread, so nothing is gained by not taking turns.
    beside: client.protocol === "file" ? undefined : connectionOn(() => client),
    lacksTemporaryTables: true,
    close: () => client.close(),
  };
}
