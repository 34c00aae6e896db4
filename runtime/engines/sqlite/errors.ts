import { type ErrorCode, TidychainError } from "../../contract/errors.js";

function codeOf(message: string): ErrorCode {
  if (message.includes("constraint failed")) return "CONSTRAINT";
  if (message === "database is locked") return "BUSY";
  if (/^Overflow|overflow$|represented as a JavaScript/.test(message)) return "OVERFLOW";
  return message.endsWith("is not open") ? "CLOSED" : "DATABASE";
}

/** Clients differ in their codes, so it goes by SQLite's message. A trigger can give a constraint any message. */
export function translate(thrown: unknown): unknown {
  if (thrown instanceof TidychainError) return thrown;
  const { code: engineCode, errstr, message = "" } = thrown as Partial<Record<string, string>>;
  // SQL has no way to raise an error, so a chain hands its code and message to a function that quotes them.
  const [, code, own] = /'tidychain ([A-Z_]+): (.*)'/s.exec(message) ?? [];
  if (own) return new TidychainError(code as ErrorCode, own.replaceAll("''", "'"));
  // SQLite puts a value that it refuses, such as a JSON path, in single quotes after a colon.
  const told = message.replace(/: ('.*|-?\d+$)/s, ": …");
  return Object.assign(
    new TidychainError(/constraint/i.test(`${engineCode}${errstr}`) ? "CONSTRAINT" : codeOf(message), told),
    { engineCode },
  );
}
