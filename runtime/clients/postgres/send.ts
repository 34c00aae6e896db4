import type { PendingQuery, Row, Sql } from "postgres";
import type { CompiledChain } from "../../contract/query.js";
import type { RawRow, Request, Result } from "../../contract/request.js";
import { translate } from "../../engines/postgres/errors.js";
import type { ParserChoice } from "./parsers.js";
import { templateOf } from "./templates.js";

export type Pending = PendingQuery<Row[]>;

/** The pool, or a connection reserved from it. */
export interface Sender extends Pick<Sql, "unsafe" | "typed"> {
  readonly tag: (strings: TemplateStringsArray, ...params: never[]) => Pending;
  readonly parserFor: ParserChoice;
  /** Hears of each statement that is started. */
  readonly onStart?: (pending: Pending) => void;
}

/** The server works out such a parameter's type from the SQL, and the client has no serializer for it. */
export const UNKNOWN_OID = 705;
/** How long `close` waits for running work. */
export const CLOSE_SECONDS = 5;

/** The client fills in `state` when it hands a query to a connection. */
const neverSent = (pending: object): boolean => (pending as { state?: unknown }).state === null;

/** Decodes each row as it arrives, while the server works on the next, so that no list of raw rows is held. */
function decodeEach(pending: Pending, { decode }: CompiledChain): () => Result {
  const decoded: unknown[] = [];
  let misfit: RawRow | undefined;
  pending.forEach((row) => {
    const cells = row as unknown as RawRow;
    try {
      if (!misfit) decoded.push(decode(cells));
    } catch {
      misfit = cells;
    }
  });
  // The statement has not failed, so the caller gets the row that does not fit, and throws when it decodes that.
  return () => (misfit ? { rows: [misfit] } : { rows: [], decoded });
}

export function send(
  sender: Sender,
  sql: string,
  params: unknown[],
  request: Request,
  prepare: boolean,
): Promise<Result & { readonly command?: string }> {
  const { statement, chain, wants, signal } = request;
  const typed = params.map((param) => sender.typed(param, UNKNOWN_OID));
  const template = prepare && templateOf(statement);
  const pending = template
    ? sender.tag(template, ...(typed as never[]))
    : sender.unsafe<Row[]>(sql, typed, { prepare, simple: false });
  pending.values().transform(false).parsers(sender.parserFor).signal(signal);
  sender.onStart?.(pending);
  const decoded = wants === "all" && chain?.columns.length ? decodeEach(pending, chain) : undefined;
  return pending.then(
    (rows) =>
      decoded?.() ?? { rows: rows as unknown as RawRow[], rowsAffected: rows.count ?? 0, command: rows.command },
    (error: { routine?: string }) => {
      // ALTER TABLE has changed the result's types, and nothing ran. The client does not always retry this itself.
      if (prepare && error?.routine === "RevalidateCachedQuery") return send(sender, sql, params, request, false);
      throw translate(error, request, neverSent(pending));
    },
  );
}
