// What a write to a Drizzle table does otherwise than Drizzle would.
import { fail, type Span } from "../../../diagnostics/diagnostic.js";
import { listOf } from "../../../diagnostics/suggest.js";
import type { DeclaredTable, OmittedColumn } from "../../../plan/table.js";
import type { Frame } from "../../frame.js";
import type { Step } from "../../step.js";
import { unreadableIn, warnOfUnreadable } from "../../unreadable.js";

/** A copy of rows must not lose a column that both tables have. An upsert loses it only in the rows that are new. */
export function requireWholeRows(step: Step, table: DeclaredTable, rows: Frame, span: Span): void {
  const own = [...table.columns, ...(table.omitted ?? [])].map(({ name }) => name);
  const lost = unreadableIn(rows).filter((name) => own.includes(name));
  if (step.name === "upsert") warnOfUnreadable(step, lost);
  else if (lost.length) {
    fail(
      span,
      `The new rows would lose ${listOf(lost)}, whose Drizzle type tidychain cannot read.`,
      "Copy the rows with sqlStatement. To do without it, name the other columns with select.",
    );
  }
}

/** The method whose function Drizzle would call for the column in this write. */
function methodOf(verb: string, { filledBy, nullable, generated }: OmittedColumn): string | undefined {
  if (verb === "update") return filledBy?.update;
  // A row that lacks a required column is an error anyway.
  if (!nullable && !generated) return undefined;
  const onConflict = verb === "upsert" ? filledBy?.update : undefined;
  // In a new row, `$onUpdate` stands in for a default.
  return filledBy?.insert ?? (generated ? onConflict : filledBy?.update);
}

/** Warns of the columns that Drizzle would fill by calling a function, and that are not among those `given`. */
export function warnOfSkippedFunctions(
  { context, name: verb, span }: Step,
  table: DeclaredTable,
  given: readonly string[],
): void {
  const calls = [...table.columns, ...(table.omitted ?? [])].flatMap((column) => {
    const method = methodOf(verb, column);
    return method && !given.includes(column.name) ? [`the \`${method}\` of \`${column.name}\``] : [];
  });
  if (!calls.length) return;
  context.warn(
    "drizzle-function",
    span,
    `\`${verb}\` does not call ${calls.join(" or ")}, which only Drizzle runs.`,
    "Give the column a value here, or a default or a trigger in the database.",
  );
}
