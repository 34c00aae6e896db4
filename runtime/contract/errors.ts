/** What went wrong. docs/faults.md says what each means. */
export type ErrorCode =
  | "ABORTED"
  | "BAD_CELL"
  | "BAD_CLIENT"
  | "BAD_FILE"
  | "BAD_OPTION"
  | "BAD_SCHEMA"
  | "BAD_URL"
  | "BAD_VALUE"
  | "BUSY"
  | "CLOSED"
  | "CONFLICT"
  | "CONNECTION_FAILED"
  | "CONNECTION_LOST"
  | "CONSTRAINT"
  | "DATABASE"
  | "DIALECT_NOT_COMPILED"
  | "MISSING_DRIVER"
  | "MISSING_RENDERER"
  | "OUTCOME_UNKNOWN"
  | "OVERFLOW"
  | "ROLLED_BACK"
  | "STALE_BUILD"
  | "TABLE_EXISTS"
  | "TEMPORARY_TABLE_LOST"
  | "TIMEOUT"
  | "TOO_MANY_ROWS"
  | "UNSUPPORTED";

/**
 * Every error that tidychain throws at run time. Match on `code`, which is stable.
 *
 * @example
 * if (error instanceof TidychainError && error.code === "CONSTRAINT") respond(409);
 */
export class TidychainError extends Error {
  override name = "TidychainError";
  /** The statement that failed. It holds placeholders, never values. */
  declare sql?: string;
  /** `file:line:column` of the chain. */
  declare at?: string;
  /** The engine's own code, such as "23505" or "SQLITE_CONSTRAINT_UNIQUE". */
  declare engineCode?: string;
  /** The name of the constraint that was broken, where the engine tells it. */
  declare constraint?: string;
  declare readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  // One process can hold both the CommonJS and the ESM copy of this class.
  static override [Symbol.hasInstance](value: unknown): boolean {
    return (value as Error | undefined)?.name === "TidychainError";
  }
}

export function fail(code: ErrorCode, message: string): never {
  throw new TidychainError(code, message);
}

export const hasCode = (error: unknown, code: ErrorCode): error is TidychainError =>
  error instanceof TidychainError && error.code === code;

/** Names the kind of a value and never the value, which may be a secret and must stay out of logs. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return String(value);
  if (Array.isArray(value)) return "an array";
  if (value instanceof Date) return "a Date";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
