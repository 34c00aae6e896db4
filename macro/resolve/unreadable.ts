// A Drizzle table may have columns whose type tidychain lacks. A step that means "all columns" must say so.
import { listOf } from "../diagnostics/suggest.js";
import { newColumn } from "../plan/build.js";
import { isUnique } from "../plan/unique.js";
import { findColumn, type Frame } from "./frame.js";
import { select } from "./selectors.js";
import type { Step } from "./step.js";

/** Verbs that keep only the columns that they name. */
const NAMING_VERBS = ["transmute", "summarize", "summarise", "count", "tally", "expand"];

/** The unreadable columns that are part of the frame's rows. A later column of the same name takes one's place. */
export const unreadableIn = ({ omitted = [], columns }: Frame): string[] =>
  omitted.filter((name) => !findColumn(columns, name));

export const unreadableInAll = (frames: readonly Frame[]): string[] => [...new Set(frames.flatMap(unreadableIn))];

/** Those whose name both sides have, and that a join with no `by` would therefore match on. */
export function unreadableKeys(left: Frame, right: Frame): string[] {
  const has = (frame: Frame, name: string): boolean =>
    Boolean(findColumn(frame.columns, name) ?? frame.omitted?.includes(name));
  return unreadableInAll([left, right]).filter((name) => has(left, name) && has(right, name));
}

/** Those that the step's selectors would take if they could, as `everything()` and `!id` do. */
function selectedBy({ context, frame, args }: Step, names: readonly string[]): string[] {
  const standIns = names.map((name) => newColumn(name, { type: { kind: "bytes" }, nullable: true }));
  const selection = select({ context, frame, columns: [...standIns, ...frame.columns] }, args);
  return selection.filter(({ column }) => standIns.includes(column)).map(({ column }) => column.name);
}

/** The unreadable columns that the step's result would still have. */
export function unreadableAfter(step: Step, result: Frame): string[] {
  const names = unreadableIn(result);
  if (!names.length || NAMING_VERBS.includes(step.name)) return [];
  if (step.name === "distinct" && step.args.length && !step.flag("$keepAll")) return [];
  return step.name === "select" ? selectedBy(step, names) : names;
}

/** For a step that would use these columns too, and so gives other rows than it seems to ask for. */
export function warnOfUnreadable({ context, span, name }: Step, names: readonly string[]): void {
  if (!names.length) return;
  context.warn(
    "unreadable-column",
    span,
    `\`${name}\` leaves out ${listOf(names)}, whose Drizzle type tidychain cannot read.`,
    "If that is meant, name the other columns with select first. If not, convert it in a sqlTable(...).",
  );
}

/** For a step that drops repeated rows. Rows that a key tells apart do not repeat in any case. */
export function warnOfMergedRows(step: Step, frame: Frame): void {
  const names = unreadableIn(frame);
  if (names.length && !isUnique(frame.relation, frame.columns)) warnOfUnreadable(step, names);
}
