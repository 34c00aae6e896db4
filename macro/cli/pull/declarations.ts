import { resolve } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../diagnostics/render.js";
import { specOf } from "../../plan/types.js";
import { describeDrizzleTable } from "../../read/drizzle/table.js";
import type { Follower } from "../../read/follow.js";
import { readTable, tablesDeclaredIn } from "../../read/schema.js";
import type { ts } from "../../typescript.js";
import type { Declaration } from "./differences.js";

function declarationOf(follower: Follower, call: ts.CallExpression): Declaration | undefined {
  const own = readTable(follower, call);
  const table = own ?? describeDrizzleTable(follower, call);
  if (!table) return undefined;
  const { name, schema, columns, indexes, omitted } = table;
  return {
    name,
    schema,
    columns: columns.map((column) => ({
      ...column,
      ...specOf(column),
      name: column.field,
    })),
    indexes,
    isDrizzle: !own,
    listsColumns: columns.length > 0 || omitted !== undefined,
    untyped: omitted?.map(({ field }) => field) ?? [],
  };
}

/** The tables that a file declares, read without running it. */
export function declarationsIn(path: string): Declaration[] {
  try {
    return tablesDeclaredIn(resolve(path), declarationOf);
  } catch (error) {
    if (!(error instanceof BuildError && error.diagnostic)) throw error;
    throw new Error(`Cannot read the declarations.\n${renderDiagnostics([error.diagnostic])}`, { cause: error });
  }
}
