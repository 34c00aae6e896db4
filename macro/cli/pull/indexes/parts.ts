// Reads an index's parts from SQL, as SQLite and DuckDB keep no other record of an expression.
import type { IndexPart } from "../../../plan/table.js";
import { itemsInBrackets, unquote } from "../tokens.js";

const isName = (token: string): boolean => /^[^(),]/.test(token);

/** `email` or `lower(email)`, in any brackets, and with any direction or collation. */
export function partIn(tokens: readonly string[]): IndexPart | undefined {
  const end = tokens.findIndex((token, i) => i > 0 && /^(asc|desc|collate)$/i.test(token));
  const [first, second, ...others] = (end < 0 ? tokens : tokens.slice(0, end)).filter(isName);
  if (first === undefined || others.length) return undefined;
  if (second === undefined) return { field: unquote(first) };
  return unquote(first).toLowerCase() === "lower" ? { field: unquote(second), form: "lower" } : undefined;
}

export const partsOfIndex = (createSql: string): (IndexPart | undefined)[] => itemsInBrackets(createSql).map(partIn);
