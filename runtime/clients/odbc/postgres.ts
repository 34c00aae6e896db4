// Postgres through psqlODBC. The client turns decimals into reals and drops time zones, so every value travels as text.
import { fail } from "../../contract/errors.js";
import type { Outcome } from "../../contract/driver.js";
import { plain, type RawRow, type Request } from "../../contract/request.js";
import { beginWith } from "../../engines/isolation.js";
import { translate } from "../../engines/postgres/errors.js";
import { postgresStorage } from "../../engines/postgres/storage.js";
import { PARSERS, spell } from "../../engines/postgres/values.js";
import { cellsOf, type OdbcResult, type Send } from "./client.js";
import type { Flavor } from "./link.js";

const BATCH_ROWS = 1000;
const OIDS: Readonly<Record<string, number>> = { boolean: 16, bytes: 17, real: 701, timestamp: 1184 };
/** Quoted text and comments are matched only to be skipped. */
const TOKENS = /\bE'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|--[^\n]*|\/\*.*?\*\/|(\$\w*\$).*?\1|(?<!\w)\$(\d+)(::)?|\?/gs;
/** One cell of a record, with what comes before it. */
const CELL = /[(,](?:"([^"]*(?:""[^"]*)*)"|([^,)]*))/gy;
const END = "end of row";

let cursors = 0;

/** The driver numbers each `?` in turn. Later uses of a value take that number, or GROUP BY would not know them. */
function bound(text: string, { slots, values }: Request): [text: string, params: (string | null)[]] {
  const params: (string | null)[] = [];
  const numbers = new Map<string, number>();
  const marked = text.replace(TOKENS, (token, _tag, position: string | undefined, cast: string | undefined) => {
    if (token === "?") {
      fail("UNSUPPORTED", "ODBC takes every ? in raw SQL for a value. Use jsonb_exists() and its kin.");
    }
    if (!position) return token;
    const mark = numbers.has(position) ? `$${numbers.get(position)}` : "?";
    const asRows = (): boolean => text.includes(`$${position}::text::json`);
    if (mark === "?") numbers.set(position, params.push(spell(values[slots[Number(position) - 1]!], asRows)));
    // Told of another type, the driver would convert the value itself.
    return cast ? `${mark}::text::` : mark;
  });
  return [marked, params];
}

/** Each row as one cell. A scan of a CTE keeps its order. */
const asRecords = ({ text, first }: Request): string =>
  `WITH tidychain_rows AS (${text}\n) SELECT ROW(tidychain_rows.*)::text || '${END}' AS cells FROM tidychain_rows` +
  (first ? " LIMIT 1" : "");

function recordsOf(result: OdbcResult, { chain }: Request): RawRow[] {
  const parsers = chain!.columns.map(([, type]) => PARSERS[OIDS[type.replace("?", "")] ?? 0]);
  return Array.from(result, ({ cells }) => {
    if (!(cells as string).endsWith(`)${END}`)) {
      fail("BAD_CLIENT", "The ODBC driver cut a row short. Add TextAsLongVarchar=1 to the connection string.");
    }
    return Array.from((cells as string).matchAll(CELL), ([, quoted, bare], i) => {
      const text = quoted?.replace(/(["\\])\1/g, "$1") ?? (bare || null);
      return text !== null && parsers[i] ? parsers[i](text) : text;
    });
  });
}

async function query(send: Send, request: Request): Promise<Outcome> {
  const { chain, text, writes } = request;
  // `compute` and `explain` put statements of their own around a chain's.
  if (chain?.columns.length && (chain.writes || !writes) && !text.startsWith("EXPLAIN ")) {
    return recordsOf(await send(...bound(asRecords(request), request), request), request);
  }
  const result = await send(...bound(text, request), request);
  return result.columns.length ? cellsOf(result) : Math.max(result.count, 0);
}

export const postgresFlavor: Flavor = {
  dialect: "postgres",
  begin: (isolation) => beginWith(isolation, (level) => `BEGIN ISOLATION LEVEL ${level}`),
  explain: "EXPLAIN ",
  storage: postgresStorage,
  hex: (text) => `encode(convert_to(${text}::text, 'UTF8'), 'hex')`,

  connection: (send) => ({
    query: (request) => query(send, request),
    // The driver's own cursor reads the whole result first.
    async open(request) {
      const name = `tidychain_odbc_${++cursors}`;
      const declare = `DECLARE ${name} NO SCROLL CURSOR ${request.hold ? "WITH HOLD " : ""}FOR ${asRecords(request)}`;
      await send(...bound(declare, request), request);
      const fetching = request.hold ? { ...request, signal: undefined } : request;
      return {
        next: async () => recordsOf(await send(`FETCH ${BATCH_ROWS} FROM ${name}`, [], fetching), request),
        close: () => send(`CLOSE ${name}`, [], plain("")),
      };
    },
  }),

  translate({ state, message }, request) {
    // The lines after the first spell out rows.
    const [, severity = "ERROR", told] = /^(?:(ERROR|FATAL): +)?(.*?);?$/m.exec(message)!;
    const constraint = /constraint "(.*?)"/.exec(told!)?.[1];
    return translate({ code: state, message: told, severity, constraint_name: constraint }, request);
  },
};
