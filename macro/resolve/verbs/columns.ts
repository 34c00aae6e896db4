// Verbs that choose, name and place columns. None of them touches the plan: a column is its id.
import { fail } from "../../diagnostics/diagnostic.js";
import type { Column } from "../../plan/expr.js";
import { except, type Frame, groupColumns, requireDistinctNames } from "../frame.js";
import { renamerOf } from "../renamer.js";
import { select, selectColumns, type Selected } from "../selectors.js";
import type { Step, Verb } from "../step.js";

export const PLACE_OPTIONS = ["$before", "$after"];

/** The frame with just these columns, under their new names. The groups follow their columns. */
export function showing({ frame, span }: Step, selection: readonly Selected[]): Frame {
  const columns = selection.map(({ column, newName }) =>
    newName === undefined ? column : { ...column, name: newName },
  );
  requireDistinctNames(columns, (name) => selection.findLast(({ newName }) => newName === name)?.nameSpan ?? span);
  const groups = frame.groups.map((name) => columns[selection.findIndex(({ column }) => column.name === name)]!.name);
  return { ...frame, columns, groups };
}

function renamed(step: Step, selection: readonly Selected[]): Frame {
  const byColumn = new Map(selection.map((each) => [each.column, each]));
  if (byColumn.size < selection.length) {
    fail(step.span, "This gives one column two names.", "To copy a column, use mutate.");
  }
  return showing(
    step,
    step.columns.map((column) => byColumn.get(column) ?? { column }),
  );
}

/** The index in `columns` before which `$before` or `$after` puts things, if either is given. */
export function placeIn(step: Step, columns: readonly Column[]): number | undefined {
  const [before, after] = PLACE_OPTIONS.map((name) => step.options.get(name));
  if (before && after) fail(after.span, "Give `$before` or `$after`, and not both.");
  const anchor = before ?? after;
  if (!anchor) return undefined;
  const positions = selectColumns({ context: step.context, frame: step.frame, columns }, [anchor]).map((column) =>
    columns.indexOf(column),
  );
  if (!positions.length) fail(anchor.span, "This selects no column to stand beside.");
  return before ? Math.min(...positions) : Math.max(...positions) + 1;
}

export const columnVerbs: readonly Verb[] = [
  {
    usage: "select(selector, ...others)",
    summary: "Keeps these columns, in this order. Group columns that are left out come first.",
    apply(step) {
      const selection = select(step, step.args);
      const omitted = except(
        groupColumns(step.frame),
        selection.map(({ column }) => column),
      );
      return showing(step, [...omitted.map((column) => ({ column })), ...selection]);
    },
  },
  {
    usage: "rename(names, ...others)",
    summary: "Renames columns: { new: old }.",
    apply(step) {
      const other = step.args.find(({ kind }) => kind !== "object" && kind !== "call");
      if (other) fail(other.span, "`rename` takes an object.", "Write rename({ new_name: old_name }).");
      return renamed(step, select(step, step.args));
    },
  },
  {
    usage: "renameWith(columns, pattern)",
    summary: 'Renames columns by a pattern such as "x_{col}", or by a function such as `(name) => name.toLowerCase()`.',
    apply(step) {
      const [selector, given] = step.args;
      const rename = renamerOf(step.context, given!);
      const columns = selectColumns(step, [selector!]);
      return renamed(
        step,
        columns.map((column) => ({ column, newName: rename(column.name) })),
      );
    },
  },
  {
    usage: "relocate(selector, ...others)",
    summary: "Moves columns to the front, or beside another.",
    options: PLACE_OPTIONS,
    apply(step) {
      const moved = select(step, step.args);
      const place = placeIn(step, step.columns) ?? 0;
      const staying = (columns: readonly Column[]): Selected[] =>
        except(
          columns,
          moved.map(({ column }) => column),
        ).map((column) => ({ column }));
      return showing(step, [...staying(step.columns.slice(0, place)), ...moved, ...staying(step.columns.slice(place))]);
    },
  },
];
