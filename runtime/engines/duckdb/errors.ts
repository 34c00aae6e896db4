import { type ErrorCode, TidychainError } from "../../contract/errors.js";
import { FILE_ERROR } from "../../contract/files.js";
import type { Request } from "../../contract/request.js";
import { redact } from "../redact.js";

function codeOf(kind: string, message: string): ErrorCode {
  if (kind === "Constraint" || /constraint violat|violates .* constraint/i.test(message)) return "CONSTRAINT";
  if (kind === "TransactionContext" && /conflict/i.test(message)) return "CONFLICT";
  if (kind === "Out of Range" || /^Overflow|out of range/.test(message)) return "OVERFLOW";
  return /^Could not (cast value|convert string) .* to DECIMAL/.test(message) ? "OVERFLOW" : "DATABASE";
}

/** These kinds of error quote the data that they could not take, which may be a value or made from one. */
const withoutData = (kind: string, message: string): string =>
  kind === "Conversion" || kind === "Out of Range"
    ? message.replace(/(["']).*\1/s, "$1…$1").replace(/(?<=value )\S+|\(-?\d[^()]* [-+*] [^()]*\)/, "…")
    : message.replace(/(?<=key "[^:]*: ).*(?=")|(?<=duplicate key ").*(?=")/s, "…");

/** The client's error is not kept as the cause, as it spells out values. */
export function translate(thrown: unknown, request: Request): unknown {
  if (thrown instanceof TidychainError) return thrown;
  const whole = (thrown as Error).message.replace(/\s+LINE \d+:.*/s, "");
  const [, engineCode = "", told = whole] = /^(?:Failed to [\w ]+: )?([A-Za-z ]+) Error: (.*)/s.exec(whole) ?? [];
  if (request.signal?.aborted && /interrupt/i.test(whole)) return request.signal.reason;
  if (told.startsWith(FILE_ERROR)) return new TidychainError("BAD_FILE", told);
  const code = codeOf(engineCode, told);
  const message = redact(withoutData(engineCode, told), request);
  const prefix = code === "OVERFLOW" && !message.startsWith("Overflow") ? "Overflow: " : "";
  return Object.assign(new TidychainError(code, prefix + message), { engineCode });
}
