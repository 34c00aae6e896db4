/** The base of every error that tidychain throws at run time. Match on `code`, which is stable. */
export class TidychainError extends Error {
  override name = "TidychainError";

  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Names the kind of a value and never the value, which may be a secret and must stay out of logs. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return String(value);
  if (Array.isArray(value)) return "an array";
  if (value instanceof Date) return "a Date";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
