import { type ErrorCode, TidychainError } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";
import { redact } from "../redact.js";
import { PREFIXES } from "../../contract/clickhouse.js";

interface ClientError {
  readonly code?: string;
  /** ClickHouse's name for the error, where @clickhouse/client has found it. */
  readonly type?: string;
  readonly message: string;
  readonly errors?: readonly ClientError[];
}

const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|EPROTO)$|CERT|^ERR_(TLS|SSL)/;
const LOST = /^(ECONNRESET|EPIPE|ETIMEDOUT|ERR_STREAM_PREMATURE_CLOSE|HPE_\w+)$/;
const REFUSED = /^(AUTHENTICATION_FAILED|REQUIRED_PASSWORD|WRONG_PASSWORD|UNKNOWN_USER|IP_ADDRESS_NOT_ALLOWED)$/;
/** The last is from a write that came after the statement that was to take its place. */
const STOPPED = /^(QUERY_WAS_CANCELLED|TIMEOUT_EXCEEDED|QUERY_WITH_SAME_ID_IS_ALREADY_RUNNING)$/;
const OVERFLOW = /cannot be safely converted|inf or nan to integer|Division of minimal signed|(Convert|math) overflow/;
/** What follows the cause spells out the statement with its values in place. */
const CONTEXT = /[:.,]? (In scope|[wW]hile (executing|processing|converting)|In query|Column values:|Stack trace).*/s;

/** The client's error is not kept as the cause, as its message holds the statement's values. */
export function translate(thrown: unknown, request: Request): unknown {
  if (thrown instanceof TidychainError) return thrown;
  const error = thrown as ClientError;
  const whole = error.message || (error.errors?.[0]?.message ?? error.code ?? "");
  const name = error.type ?? /Code: \d+\. DB::.*\(([A-Z][A-Z_\d]+)\)/s.exec(whole)?.[1];
  // After an abort, a write counts as aborted only if the engine says so.
  if (request.signal?.aborted && (!request.writes || STOPPED.test(name ?? ""))) return request.signal.reason;
  const engineCode = name ?? error.code ?? "";
  const make = (code: ErrorCode, message: string): TidychainError =>
    Object.assign(new TidychainError(code, message), { engineCode });
  const cause = whole.replace(/^.*?DB::\w*Exception: /s, "").replace(CONTEXT, "");
  const told = redact(cause.replace(/\s*\([A-Z_\d]+\)( \(version .*)?\s*$/s, "").trim(), request);

  if (NEVER_SENT.test(name ? "" : engineCode) || REFUSED.test(engineCode)) {
    return make(
      "CONNECTION_FAILED",
      `Cannot connect to ClickHouse: ${told}. Check the URL, and that the server is up.`,
    );
  }
  if (!name) {
    // Whatever else has no name is not from ClickHouse, but from the network or a proxy on the way.
    const isLost = LOST.test(engineCode) || /^Timeout error|\b50[234]\b|in the stream/.test(whole);
    return isLost ? make("CONNECTION_LOST", `The connection to ClickHouse was lost: ${told}.`) : make("DATABASE", told);
  }
  if (told.startsWith(PREFIXES.OVERFLOW)) return make("OVERFLOW", told);
  if (name === "DECIMAL_OVERFLOW" || OVERFLOW.test(told)) return make("OVERFLOW", `Overflow: ${told}`);
  if (told.startsWith(PREFIXES.BAD_CELL)) return make("BAD_CELL", told);
  if (told.startsWith(PREFIXES.CONSTRAINT)) return make("CONSTRAINT", told);
  if (/^(VIOLATED_CONSTRAINT|CANNOT_INSERT_NULL_IN_ORDINARY_COLUMN|UNKNOWN_ELEMENT_OF_ENUM)$/.test(name)) {
    const constraint = /^Constraint `?(.+?)`? for table/.exec(told)?.[1];
    return Object.assign(make("CONSTRAINT", told), constraint && { constraint });
  }
  if (name === "NOT_IMPLEMENTED" && /Distributed doesn't support mutations/.test(told)) {
    return make("UNSUPPORTED", `${told}. Run the update or remove on each shard's own table.`);
  }
  if (name === "TIMEOUT_EXCEEDED") return make("TIMEOUT", told);
  if (name === "TABLE_ALREADY_EXISTS") {
    return make("TABLE_EXISTS", `${told} Pass { overwrite: true } to replace it, or add rows with insert().`);
  }
  if (name === "SESSION_NOT_FOUND") {
    return make(
      "CONNECTION_FAILED",
      "The session of the temporary tables expired, or another server took the request.",
    );
  }
  const setting = /^(?:Cannot modify '(\w+)' setting|Setting (\w+) should not be changed)/.exec(told);
  if (!setting) return make("DATABASE", told);
  const advice = `The chain needs ${setting[1] ?? setting[2]} changed. Give the user readonly = 2, or see docs/clickhouse.md for a profile.`;
  return make("DATABASE", `${told} ${advice}`);
}
