import type { PendingQuery, Row, Sql } from "postgres";
import type { CompiledChain } from "../../contract/query.js";
import { fail } from "../../contract/errors.js";
import type { Decoded, Outcome } from "../../contract/driver.js";
import { type Cursor, plain, type RawRow, type Request } from "../../contract/request.js";
import { translate } from "../../engines/postgres/errors.js";
import { templateOf } from "./templates.js";
import { type ParserChoice, spell } from "../../engines/postgres/values.js";

/** The pool, or a connection reserved from it. */
export interface Sender extends Pick<Sql, "unsafe" | "typed"> {
  readonly tag: (strings: TemplateStringsArray, ...params: never[]) => PendingQuery<Row[]>;
  readonly parserFor: ParserChoice;
}

/** The server works out such a parameter's type from the SQL, and the client has no serializer for it. */
const UNKNOWN_OID = 705;
const BATCH_ROWS = 1000;

let cursors = 0;

/** The client fills in `state` when it hands a query to a connection. */
const neverSent = (pending: object): boolean => (pending as { state?: unknown }).state === null;

/** Decodes each row as it arrives, while the server works on the next, so that no list of raw rows is held. */
function decodeEach(pending: Pick<PendingQuery<Row[]>, "forEach">, { decode }: CompiledChain): () => Outcome {
  const rows: unknown[] = [];
  let misfit: RawRow | undefined;
  pending.forEach((row) => {
    const cells = row as unknown as RawRow;
    try {
      if (!misfit) rows.push(decode(cells));
    } catch {
      misfit = cells;
    }
  });
  // The statement has not failed, so the caller gets the row that does not fit, and throws when it decodes that.
  return () => (misfit ? [misfit] : ({ rows } satisfies Decoded as unknown as Outcome));
}

export function send(sender: Sender, request: Request, prepare: boolean): Promise<Outcome> {
  const { slots, values, signal } = request;
  const text = request.first ? `SELECT * FROM (${request.text}\n) AS "first" LIMIT 1` : request.text;
  const params = slots.map((slot, index) => {
    const asRows = (): boolean => text.includes(`$${index + 1}::text::json`);
    return sender.typed(spell(values[slot], asRows), UNKNOWN_OID);
  });
  const template = prepare && templateOf(text, params.length);
  const pending = template
    ? sender.tag(template, ...(params as never[]))
    : sender.unsafe(text, params, { prepare, simple: false });
  pending.values().transform(false).parsers(sender.parserFor).signal(signal);
  const decoded =
    request.first === false && request.chain?.columns.length ? decodeEach(pending, request.chain) : undefined;
  return pending.then(
    (rows) => {
      if (decoded) return decoded();
      if (rows.length || rows.columns?.length) return rows as unknown as RawRow[];
      // The server answers so, and with no error, if anything in the transaction has failed.
      if (text === "COMMIT" && rows.command !== text) fail("ROLLED_BACK", "Postgres rolled the transaction back.");
      return rows.count ?? 0;
    },
    (error: { routine?: string }) => {
      // ALTER TABLE has changed the result's types, and nothing ran. The client does not always retry this itself.
      if (prepare && error?.routine === "RevalidateCachedQuery") return send(sender, request, false);
      throw translate(error, request, neverSent(pending));
    },
  );
}

/** A cursor in SQL and not the client's own, which would block the connection for as long as it is open. */
export async function declareCursor(sender: Sender, request: Request): Promise<Cursor> {
  // The random part keeps apart the CommonJS and ESM copies of this module.
  const name = `tidychain_${++cursors}_${Math.random().toString(36).slice(2)}`;
  const text = `DECLARE ${name} NO SCROLL CURSOR ${request.hold ? "WITH HOLD " : ""}FOR ${request.text}`;
  await send(sender, { ...request, text }, false);
  // A held cursor shares its connection, where a cancel could spoil someone else's transaction.
  const signal = request.hold ? undefined : request.signal;
  const fetch = { text: `FETCH ${BATCH_ROWS} FROM ${name}`, slots: [], values: request.values, signal };
  let isDrained = false;
  return {
    async next() {
      const rows = isDrained ? [] : ((await send(sender, fetch, false)) as RawRow[]);
      isDrained = rows.length < BATCH_ROWS;
      return rows;
    },
    close: () => send(sender, plain(`CLOSE ${name}`), false),
  };
}
