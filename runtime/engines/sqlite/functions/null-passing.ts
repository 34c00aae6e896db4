import type { SqliteFunction } from "../../../contract/statement.js";

/** A scalar function that gives null if any argument is. */
export const nullPassing = <Args extends unknown[]>(
  name: string,
  compute: (...args: Args) => unknown,
): SqliteFunction => ({
  name,
  scalar: (...args: unknown[]) => (args.includes(null) ? null : compute(...(args as Args))),
});
