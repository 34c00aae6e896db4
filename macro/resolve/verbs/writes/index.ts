import { fail } from "../../../diagnostics/diagnostic.js";
import { call, text } from "../../../plan/build.js";
import type { Column } from "../../../plan/expr.js";
import { type Frame, requireDistinctNames } from "../../frame.js";
import { PlainScope } from "../../scope.js";
import { select } from "../../selectors.js";
import type { Step, Verb } from "../../step.js";
import { changesOf } from "./changes.js";
import { warnOfSkippedFunctions } from "./drizzle.js";
import { assignmentsOf } from "./entries.js";
import { insert } from "./insert.js";
import { declared, writing } from "./target.js";
import { touchedRows } from "./touched.js";

function update(step: Step): Frame {
  const { context, span } = step;
  const { target, frame, rowsFor } = touchedRows(step);
  const { table, scan } = target;
  const changes = changesOf(step, target);
  const scope = new PlainScope(context, frame, "`update`", "Compute it in a chain, and join that with innerJoin.");
  const entries = step.args.filter(({ kind }) => kind !== "value");
  const listed = assignmentsOf(scope, target, entries, step.name, changes?.assignments);
  const assignments = [...(changes?.assignments ?? []), ...listed];
  if (!assignments.length) fail(span, "This sets no column.");
  warnOfSkippedFunctions(
    step,
    table,
    listed.map(({ column }) => column.name),
  );
  const rows = rowsFor(assignments.map(({ value }) => value));
  const anyGiven = listed.length ? undefined : changes?.anyGiven;
  return writing(frame, { kind: "update", table, scan, span, rows, assignments, anyGiven });
}

function remove(step: Step): Frame {
  const { target, frame, rowsFor } = touchedRows(step);
  return writing(frame, { kind: "remove", table: target.table, scan: target.scan, span: step.span, rows: rowsFor([]) });
}

function returning(step: Step): Frame {
  const { context, frame, span } = step;
  const { write } = frame;
  if (!write || write.kind === "statement" || write.returning) {
    return fail(span, "`returning` must follow insert, upsert, update or remove, once.");
  }
  const all = write.scan.fields.map(({ column }) => column);
  context.noteScope(span, all);
  const selection = step.args.length
    ? select({ context, frame: { ...frame, previous: undefined }, columns: all }, step.args)
    : all.map((column) => ({ column, newName: undefined }));
  const columns = selection.map(({ column, newName }): Column => ({ ...column, name: newName ?? column.name }));
  if (!columns.length) fail(span, "This selects no column.");
  requireDistinctNames(columns, span);
  const items = selection.map(({ column }, i) => {
    const { storedAs } = declared(write.table, column.name);
    return {
      name: columns[i]!.name,
      expr: storedAs ? call("fromStored", [column, text(storedAs)], column.type) : column,
    };
  });
  return { ...frame, columns, write: { ...write, returning: { span, items } } };
}

export const writeVerbs: readonly Verb[] = [
  {
    usage: "insert(rows)",
    summary: "Adds !!rows, or the rows of another chain.",
    options: ["$onConflict"],
    apply: insert,
  },
  {
    usage: "upsert(rows)",
    summary: "As insert, but updates the row that has the same key, if there is one.",
    options: ["$by", "$set", "$where"],
    apply: insert,
  },
  {
    usage: "update(entries, ...others)",
    summary: "Sets columns of the rows that the steps before it keep. Every entry sees the old row.",
    options: ["$all", "$only"],
    apply: update,
  },
  {
    usage: "remove()",
    summary: "Deletes the rows that the steps before it keep.",
    options: ["$all"],
    apply: remove,
  },
  {
    usage: "returning(...columns)",
    summary: "Makes a write return these columns, or all, of the rows that it touched.",
    apply: returning,
  },
];
