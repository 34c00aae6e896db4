import { fail } from "../../diagnostics/diagnostic.js";
import type { Column } from "../../plan/expr.js";
import { isCallOf } from "../../read/syntax.js";
import { except, findColumn, type Frame, groupColumns, namesOf } from "../frame.js";
import { RowScope } from "../scope.js";
import { selectColumns } from "../selectors.js";
import type { Step, Verb } from "../step.js";
import { warnOfMergedRows } from "../unreadable.js";
import { assignKeys } from "./keys.js";
import { requireKeys } from "./window-options.js";

/** The step's arguments as keys, of which the computed ones are computed within `partition`. */
export function keysOf(step: Step, partition: readonly Column[] = []): { frame: Frame; keys: string[] } {
  const rows = new RowScope(step.context, step.frame, { partition });
  const keys = assignKeys(rows, step.args, step.name);
  requireKeys(columnsNamed(rows.frame, keys), step.name, step.span);
  return { frame: rows.frame, keys };
}

/** One column for each name, without repeats. */
export const columnsNamed = (frame: Frame, names: readonly string[]): Column[] =>
  [...new Set(names)].map((name) => findColumn(frame.columns, name)!);

/**
 * The different rows of `columns`, which keep the leading keys of the order that are among them. Where those depend on
 * a choice at run time, each row keeps the place of its first occurrence, as in dplyr, which is right for any choice.
 */
export function distinctRows(frame: Frame, columns: readonly Column[]): Frame {
  const { relation: input, order } = frame;
  const ids = new Set(columns.map(({ id }) => id));
  const lost = order.findIndex(({ expr }) => !ids.has((expr as Column).id));
  const kept = lost < 0 ? order : order.slice(0, lost);
  if (lost >= 0 && order.slice(0, lost + 1).some(({ guard }) => guard.length)) {
    return { ...frame, relation: { kind: "firstPerKey", input, keys: columns, order }, columns };
  }
  return { ...frame, relation: { kind: "group", input, keys: columns, aggregates: [] }, columns, order: kept };
}

export const groupVerbs: readonly Verb[] = [
  {
    usage: "groupBy(...keys)",
    summary: "Groups the rows for the verbs that follow. Null is a group.",
    options: ["$add"],
    apply(step) {
      const { frame, keys } = keysOf(step);
      return { ...frame, groups: step.flag("$add") ? [...new Set([...frame.groups, ...keys])] : keys };
    },
  },
  {
    usage: "ungroup(...columns)",
    summary: "Drops all groups, or these.",
    keepsColumns: true,
    apply(step) {
      const kept = step.args.length ? except(groupColumns(step.frame), selectColumns(step, step.args)) : [];
      return { ...step.frame, groups: namesOf(kept) };
    },
  },
  {
    usage: "distinct(...keys)",
    summary: "One row for each combination of the keys, or of all columns.",
    options: ["$keepAll"],
    apply(step) {
      const keepAll = step.flag("$keepAll");
      if (!step.args.length) {
        requireKeys(step.columns, step.name, step.span);
        warnOfMergedRows(step, step.frame);
        return distinctRows(step.frame, step.columns);
      }
      const { frame, keys: names } = keysOf(step, groupColumns(step.frame));
      const keys = columnsNamed(frame, [...frame.groups.filter((name) => !names.includes(name)), ...names]);
      if (!keys.length) fail(step.span, "This selects no column.");
      if (step.args.some((arg) => isCallOf(arg, "everything"))) warnOfMergedRows(step, frame);
      if (!keepAll) return distinctRows(frame, keys);
      return { ...frame, relation: { kind: "firstPerKey", input: frame.relation, keys, order: frame.order } };
    },
  },
];
