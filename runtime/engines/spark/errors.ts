import { PREFIXES } from "../../contract/clickhouse.js";
import { type ErrorCode, TidychainError } from "../../contract/errors.js";
import { FILE_ERROR } from "../../contract/files.js";
import type { Request } from "../../contract/request.js";
import { redact } from "../redact.js";

/** Spark's name for an error, and what it says. A task's failure has that of its cause further on. */
const NAMED = /\[([A-Z][A-Z_\d]+(?:\.[A-Z_\d]+)*)\] (.*)/s;
const FAILED_TASK = /^Job aborted due to stage failure: .*?\(TID \d+\) \(.*?\): /;
/** What follows the cause quotes the statement, or its plan, with the values in place. */
const CONTEXT = /\s*(SQLSTATE: \w{5}|\n== SQL|; line \d+ pos \d+|;\n|\n\tat |\nDriver stacktrace).*/s;
/** Advice for those who write Spark's SQL, or choose its settings. */
const ADVICE =
  /\s*(Use [`']try_\w+|If necessary set|Correct the value as per|Verify the spelling|Please check the current).*/s;
const OVERFLOW = /OVERFLOW|^NUMERIC_VALUE_OUT_OF_RANGE|^NUMERIC_OUT_OF_SUPPORTED_RANGE|^DECIMAL_PRECISION_EXCEEDS/;
/** Java's own errors, from arithmetic on dates. */
const JAVA_OVERFLOW = /^(\S+: )?(integer|long) overflow/;
const TEXT_LITERAL = /(?<!\w)X?'(?:[^'\\]|\\.)*'/gs;
const NUMBER_LITERAL = /(?<![\w(]|, )-?\d[\d.]*(E[+-]?\d+)?(BD|[LDSY])?/g;
/** The server cuts a message off at 2,048 characters, perhaps in the middle of a value, which `redact` would miss. */
const LONG = 1000;

/** Of an error of Java's own. Its other lines may show a value, such as a pattern. */
const firstLineOf = (message: string): string => message.replace(FAILED_TASK, "").trim().split("\n", 1)[0]!;

/** Spark quotes the data that it could not take, which may be a value or made from one. */
function withoutData(message: string, name: string, { statement }: Request): string {
  const whole = message.length < LONG ? message : message.replace(/["'].*/s, "…");
  const told = whole.replace(TEXT_LITERAL, (literal) => (statement.text.includes(literal) ? literal : "'…'"));
  return OVERFLOW.test(name) ? told.replace(NUMBER_LITERAL, "…") : told;
}

/** The client's error is not kept as the cause, as its message may hold values. */
export function translate(thrown: unknown, request: Request): unknown {
  if (thrown instanceof TidychainError) return thrown;
  const whole = (thrown as Error).message;
  const [, engineCode = "", said = firstLineOf(whole)] = NAMED.exec(whole) ?? [];
  const make = (code: ErrorCode, message: string): TidychainError =>
    Object.assign(new TidychainError(code, message), { engineCode });

  if (engineCode === "OPERATION_CANCELED" && request.writes) {
    // Spark says the same of a write that it interrupted just after the commit.
    const cause = (request.signal?.reason as Error | undefined)?.message ?? "The server cancelled the statement.";
    const doubt =
      "Spark stopped the write, but does not tell whether it had taken effect. Check before you run it again.";
    return make("OUTCOME_UNKNOWN", `${cause} ${doubt}`);
  }
  if (request.signal?.aborted && !request.writes) return request.signal.reason;

  const cause = said.replace(CONTEXT, "").trim();
  const readsFiles = request.statement.marks?.some(({ kind }) => kind === "file");
  if (readsFiles && (cause.startsWith(FILE_ERROR) || engineCode.startsWith("FAILED_READ_FILE"))) {
    return make("BAD_FILE", cause);
  }
  if (engineCode === "USER_RAISED_EXCEPTION") {
    const [code = "DATABASE", prefix = ""] =
      Object.entries(PREFIXES).find(([, start]) => cause.startsWith(start)) ?? [];
    return make(code as ErrorCode, cause.length < LONG ? redact(cause, request) : `${prefix}The SQL raised an error.`);
  }
  const told = redact(withoutData(cause.replace(ADVICE, ""), engineCode, request), request);
  if (OVERFLOW.test(engineCode) || JAVA_OVERFLOW.test(told)) return make("OVERFLOW", `Overflow: ${told}`);
  if (/^(NOT_NULL_(ASSERT|CONSTRAINT)|CHECK_CONSTRAINT)_VIOLATION|^EXCEED_LIMIT_LENGTH/.test(engineCode)) {
    return make("CONSTRAINT", told);
  }
  if (/^(TEMP_)?TABLE_OR_VIEW_ALREADY_EXISTS/.test(engineCode)) {
    const problem = told.replace(/\s*Choose a different name.*/s, "");
    return make("TABLE_EXISTS", `${problem} Pass { overwrite: true } to replace it, or add rows with insert().`);
  }
  if (engineCode === "UNSUPPORTED_FEATURE.TABLE_OPERATION" || /TABLE is not supported temporarily/.test(told)) {
    return make("UNSUPPORTED", told);
  }
  return make("DATABASE", told);
}
