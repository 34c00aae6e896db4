import { PREFIXES } from "../../contract/clickhouse.js";
import { type ErrorCode, TidychainError } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";
import { redact } from "../redact.js";

/** What follows the cause quotes the statement, or its plan with the values in place. */
const CONTEXT = /\s*(SQLSTATE: \w{5}|\n== SQL).*/s;
const OVERFLOW = /OVERFLOW|^NUMERIC_VALUE_OUT_OF_RANGE|^NUMERIC_OUT_OF_SUPPORTED_RANGE|^DECIMAL_PRECISION_EXCEEDS/;

/** The client's error is not kept as the cause, as its message may hold values. */
export function translate(thrown: unknown, request: Request): unknown {
  if (thrown instanceof TidychainError) return thrown;
  const whole = (thrown as Error).message;
  const [, engineCode = "", cause = whole] = /\[([A-Z][A-Z_\d.]+)\] (.*)/s.exec(whole) ?? [];
  const told = redact(cause.replace(CONTEXT, ""), request);
  const make = (code: ErrorCode, message: string): TidychainError =>
    Object.assign(new TidychainError(code, message), { engineCode });

  for (const [code, prefix] of Object.entries(PREFIXES)) {
    if (told.startsWith(prefix)) return make(code as ErrorCode, told);
  }
  if (OVERFLOW.test(engineCode)) return make("OVERFLOW", `Overflow: ${told}`);
  if (/^(TEMP_)?TABLE_OR_VIEW_ALREADY_EXISTS/.test(engineCode)) return make("TABLE_EXISTS", told);
  return make("DATABASE", told);
}
