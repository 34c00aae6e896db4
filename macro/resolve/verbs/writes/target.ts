// The table that a write changes.
import { fail, failSilently, type Span } from "../../../diagnostics/diagnostic.js";
import type { DeclaredColumn, DeclaredTable } from "../../../plan/table.js";
import type { RawStatement, Write } from "../../../plan/write.js";
import type { Frame } from "../../frame.js";
import type { Step } from "../../step.js";

export type Target = NonNullable<Frame["target"]>;

export function targetOf({ frame, name, span }: Step): Target {
  if (frame.incomplete) failSilently();
  const isInsert = name === "insert" || name === "upsert";
  const problem = isInsert
    ? `\`${name}\` must follow its table directly.`
    : `\`${name}\` must follow a table, with nothing between but filters, inner, semi and anti joins, arrange, head and lock.`;
  const hint = "Start the chain from a declared table. To choose rows by another chain, use semiJoin.";
  return frame.target ?? fail(span, problem, hint);
}

export const declared = (table: DeclaredTable, name: string): DeclaredColumn =>
  table.columns.find((column) => column.name === name)!;

export function requireWritable({ name, computed }: DeclaredColumn, span: Span, hint = "Leave it out."): void {
  if (computed) fail(span, `\`${name}\` is computed by the database, so no write can set it.`, hint);
}

export const writing = (frame: Frame, write: Write | RawStatement): Frame => ({
  ...frame,
  columns: [],
  groups: [],
  order: [],
  write,
});
