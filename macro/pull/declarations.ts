import { resolve } from "node:path";
import { BuildError } from "../diagnostics/diagnostic.js";
import { renderDiagnostics } from "../diagnostics/render.js";
import { tablesDeclaredIn } from "../read/schema.js";
import type { Declaration } from "./differences.js";

/** The tables that a file declares, read without running it. */
export function declarationsIn(path: string): Declaration[] {
  try {
    return tablesDeclaredIn(resolve(path)).map(({ name, schema, columns }) => ({
      name,
      schema,
      columns: columns.map((column) => ({ ...column, ...column.type, type: column.type.kind, name: column.field })),
    }));
  } catch (error) {
    if (!(error instanceof BuildError && error.diagnostic)) throw error;
    throw new Error(`Cannot read the declarations.\n${renderDiagnostics([error.diagnostic])}`, { cause: error });
  }
}
