import type { Connection } from "../../contract/driver.js";
import { TidychainError } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";
import { requireCommitted } from "../../engines/postgres/engine.js";
import { parserFor } from "../../engines/postgres/values.js";
import { onAbort } from "../../sessions/deadlines.js";
import { cancel } from "./cancel.js";
import type { PgClient, PgResult } from "./types.js";

/** `pg` never frees a named statement. Past this many, the rest go unnamed. */
const MAX_NAMES = 1000;
/** The application's own parsers would round, or read a date in local time. */
const TYPES = { getTypeParser: parserFor };
/** Keeps apart the CommonJS and ESM copies of this module. */
const PREFIX = `tidychain_${/* @__PURE__ */ Math.random().toString(36).slice(2)}_`;

const names = new Map<string, string>();
let issued = 0;

function nameOf(sql: string): string | undefined {
  if (!names.has(sql) && issued < MAX_NAMES) names.set(sql, PREFIX + issued++);
  return names.get(sql);
}

/** `pg` gives its own complaints no code. */
function withCode(error: Error & { code?: string }): unknown {
  if (error.code) return error;
  if (/not queryable/.test(error.message)) return new TidychainError("CONNECTION_FAILED", `${error.message}.`);
  if (/^Query read timeout/.test(error.message)) return Object.assign(error, { code: "CONNECTION_CLOSED" });
  return /^Connection terminated/.test(error.message) ? Object.assign(error, { code: "CONNECTION_CLOSED" }) : error;
}

export function pgConnection(client: PgClient, prepare: boolean): Connection {
  async function cancellable(query: object, signal: AbortSignal): Promise<PgResult> {
    let cancelling: Promise<void> | undefined;
    const stopListening = onAbort(signal, () => {
      cancelling = cancel(client);
    });
    try {
      return await client.query(query);
    } finally {
      stopListening();
      // A cancel that is still on its way would hit the next statement.
      await cancelling;
    }
  }

  function send(text: string, values: unknown[], request: Request, isNamed: boolean): Promise<PgResult> {
    const name = isNamed ? nameOf(text) : undefined;
    // The simple protocol would run several statements from one text.
    const query = { name, text, values, rowMode: "array", types: TYPES, queryMode: "extended" };
    const pending = request.signal ? cancellable(query, request.signal) : client.query(query);
    return pending.catch((error: Error & { routine?: string }) => {
      // ALTER TABLE has changed the result's types, and nothing ran.
      if (!name || error.routine !== "RevalidateCachedQuery") throw withCode(error);
      names.delete(text);
      return send(text, values, request, false);
    });
  }

  return {
    async run(sql, params, request) {
      const { chain, inTransaction } = request;
      const isOpen = inTransaction || client.getTransactionStatus?.() === "T";
      // A named statement fails once after ALTER TABLE changes its result, which would spoil a transaction.
      const { rows, rowCount } = await send(
        sql,
        params,
        request,
        prepare && !!chain && !(isOpen && chain.columns.length),
      );
      return { rows, rowsAffected: rowCount ?? 0 };
    },
    commit: async (sql, params, request) => requireCommitted(await send(sql, params, request, false)),
  };
}
