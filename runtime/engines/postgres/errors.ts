import { type ErrorCode, TidychainError } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";
import { redact } from "../redact.js";

interface ClientError {
  readonly code?: string;
  readonly message: string;
  readonly severity?: string;
  /** Clients give a constraint's name under one of these. */
  readonly constraint_name?: string;
  readonly constraint?: string;
  readonly errors?: readonly ClientError[];
}

const LOST = /^(CONNECTION_(CLOSED|DESTROYED)|ECONNRESET|EPIPE|57P0[1245]|25P0[34]|08(?!P01)...)$/;
const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|ENOENT|CONNECT_TIMEOUT|57P03|53300|28...|3D000)$/;

/** Postgres has no function that raises an error, so a chain casts its own message to boolean. This finds it again. */
const failedAssertion = (told: string): string | undefined => /"tidychain: (.*)"/s.exec(told)?.[1];

/** The client's error is not kept as the cause: it holds the parameters, and its `detail` spells out rows. */
export function translate(thrown: unknown, request: Request, neverSent = false): unknown {
  if (thrown instanceof TidychainError) return thrown;
  const error = thrown as ClientError;
  const engineCode = error.code ?? "";
  if (engineCode === "57014" && request.signal?.aborted) return request.signal.reason;
  // Node reports a host with several addresses as an AggregateError that has no message.
  const told = error.message || (error.errors?.[0]?.message ?? engineCode);
  const make = (code: ErrorCode, message: string): TidychainError =>
    Object.assign(new TidychainError(code, message), { engineCode });

  if (engineCode === "CONNECTION_ENDED") return make("CLOSED", "The database was closed.");
  if (engineCode === "QUERY_TIMEOUT") return make("TIMEOUT", told);
  if (engineCode === "QUEUE_TIMEOUT") {
    return make("BUSY", `Every connection of the pool is in use (${told}). Inside a transaction, use its \`tx\`.`);
  }
  if (neverSent || NEVER_SENT.test(engineCode)) {
    return make("CONNECTION_FAILED", `Cannot connect to Postgres: ${told}. Check the URL, and that the server is up.`);
  }
  if (LOST.test(engineCode) || (!error.severity && /^E[A-Z]+$/.test(engineCode)) || error.severity === "FATAL") {
    return make("CONNECTION_LOST", `The connection to Postgres was lost: ${told}.`);
  }
  const own = engineCode === "22P02" ? failedAssertion(told) : undefined;
  if (own) return make("DATABASE", own);
  // Class 22 quotes the data that it could not take, which may be a part of a value, or one made from it.
  const message = redact(engineCode.startsWith("22") ? told.replace(/(: |^value )".*"/s, '$1"…"') : told, request);
  if (/^22(021|P05)$/.test(engineCode) && /0x00|Unicode escape/.test(told)) {
    return make("BAD_VALUE", "A value holds the character U+0000, which Postgres cannot store in text or JSON.");
  }
  if (engineCode === "22003") return make("OVERFLOW", `Overflow: ${message}`);
  if (engineCode === "40001" || engineCode === "40P01") return make("CONFLICT", message);
  if (!engineCode.startsWith("23")) return make("DATABASE", message);
  const constraint = error.constraint_name ?? error.constraint;
  return Object.assign(make("CONSTRAINT", message), constraint && { constraint });
}
