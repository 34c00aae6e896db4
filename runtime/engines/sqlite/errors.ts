import { type ErrorCode, TidychainError } from "../../contract/errors.js";

function codeOf(engineCode: string, message: string): ErrorCode {
  if (engineCode.includes("CONSTRAINT") || / constraint failed/.test(message)) return "CONSTRAINT";
  if (engineCode.includes("BUSY") || message === "database is locked") return "BUSY";
  if (/^Overflow|overflow$|represented as a JavaScript/.test(message)) return "OVERFLOW";
  return message.endsWith("is not open") ? "CLOSED" : "DATABASE";
}

/** Takes an error whose `code` is SQLite's, such as "SQLITE_BUSY". Without one it goes by SQLite's message. */
export function translate(thrown: unknown): unknown {
  if (thrown instanceof TidychainError) return thrown;
  const { code: engineCode, message = "" } = thrown as { code?: string; message?: string };
  // SQL has no way to raise an error, so a chain hands its code and message to a function that quotes them.
  const [, code, own] = /'tidychain ([A-Z_]+): (.*)'/s.exec(message) ?? [];
  if (own) return new TidychainError(code as ErrorCode, own.replaceAll("''", "'"));
  // SQLite puts a value that it refuses, such as a JSON path, in single quotes after a colon.
  const told = message.replace(/: ('.*|-?\d+$)/s, ": …");
  return Object.assign(new TidychainError(codeOf(`${engineCode}`, message), told), { engineCode });
}
