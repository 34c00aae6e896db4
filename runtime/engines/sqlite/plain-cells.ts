import type { CompiledChain } from "../../contract/query.js";
import type { Request } from "../../contract/request.js";

/** A number would round this type, where SQLite holds it as an integer. */
const isWide = (type: string): boolean => /^(bigint|decimal|json)/.test(type);

export const needsBigints = (chain?: CompiledChain): boolean => !!chain?.columns.some(([, type]) => isWide(type));

/**
 * A chain's read, for a client that gives integers as numbers, or rows as objects. Wide integers come as text, and the
 * columns have names that keep their order. SQLite keeps the order of the rows.
 */
export function withPlainCells(sql: string, { chain, writes, explain }: Request): string {
  if (!chain || writes || explain) return sql;
  const names = chain.columns.map((_, index) => `c${index}`);
  const items = names.map((name, index) =>
    isWide(chain.columns[index]![1]) ? `IIF(TYPEOF(${name}) = 'integer', '' || ${name}, ${name})` : name,
  );
  return `WITH tidychain_rows (${names}) AS (${sql}\n) SELECT ${items} FROM tidychain_rows`;
}
