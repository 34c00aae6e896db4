import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../limits.js";
import { ascending, COUNT } from "../../plan/build.js";
import type { Column, Expr } from "../../plan/expr.js";
import type { Totals } from "../../plan/relation.js";
import { resolveExpr, resolveTerm } from "../expression.js";
import { findColumn, type Frame, groupColumns } from "../frame.js";
import { sum } from "../functions/aggregates.js";
import { RowScope, type Scope } from "../scope.js";
import { followedBy } from "../sort-keys.js";
import type { Step, Verb } from "../step.js";
import { Summary } from "../summary.js";
import { defineEntries } from "./assign.js";
import { columnsNamed, keysOf } from "./groups.js";
import { partitionOf, rowScopeOf } from "./window-options.js";

const COUNT_OPTIONS = ["$wt", "$name", "$sort"];

function totalsOf(step: Step, keys: readonly Column[]): Totals | undefined {
  const totals = step.oneOf("$totals", ["rollup", "cube"]);
  if (!totals) return undefined;
  const { span } = step.options.get("$totals")!;
  if (!keys.length) fail(span, "`$totals` needs keys to sum over.", "Give the verb a $by, or put groupBy before it.");
  if (step.text("$groups") === "keep") fail(span, "After `$totals` there are no groups to keep.");
  const most = totals === "cube" ? LIMITS.cubeKeys : LIMITS.rollupKeys;
  if (keys.length > most) fail(span, `A ${totals} takes at most ${most} keys, and this has ${keys.length}.`);
  return totals;
}

const summarizing = (name: string): Verb => ({
  usage: `${name}(...entries)`,
  summary: "One row for each group. Later entries see earlier ones. Peels off the last group.",
  options: ["$by", "$order", "$groups", "$totals"],
  apply(step) {
    const { context, frame } = step;
    const { frame: input, partition, order } = rowScopeOf(step, true, partitionOf(step));
    const totals = totalsOf(step, partition);
    const summary = new Summary(context, { ...input, order }, partition, name, totals);
    const keep = step.oneOf("$groups", ["drop", "keep"]);
    if (keep && step.options.has("$by")) {
      fail(step.options.get("$groups")!.span, "After `$by` there are no groups to drop or keep.");
    }
    defineEntries(summary, step.args, name, (entry, expr, span, { value }) =>
      summary.add(entry, expr, span, (scope) => resolveExpr(scope, value)),
    );
    if (totals || keep === "drop") return summary.finish([]);
    return summary.finish(keep ? frame.groups : frame.groups.slice(0, -1));
  },
});

/** `n`, or as in dplyr `nn` if a key has that name. */
function countName(step: Step, keys: readonly Column[]): string {
  let name = step.text("$name");
  if (name !== undefined && findColumn(keys, name)) {
    fail(step.options.get("$name")!.span, `A key is already named \`${name}\`.`);
  }
  for (name ??= "n"; findColumn(keys, name);) name += "n";
  return name;
}

function countIn(step: Step, scope: Scope): Expr {
  const grouping = scope.grouping(step);
  const weight = step.options.get("$wt");
  return weight ? sum(grouping, resolveTerm(grouping.scope, weight), "$wt") : grouping.reduce("countRows", [], COUNT);
}

function counted(step: Step, frame: Frame, keys: readonly Column[], groups: readonly string[]): Frame {
  const summary = new Summary(step.context, frame, keys, step.name);
  const count = summary.add(countName(step, keys), countIn(step, summary), step.span);
  // Equal counts come in the order of their keys, as in dplyr.
  const order = step.flag("$sort") ? [{ ...ascending(count), descending: true }, ...keys.map(ascending)] : [];
  return { ...summary.finish(groups), order };
}

export const summaryVerbs: readonly Verb[] = [
  summarizing("summarize"),
  summarizing("summarise"),
  {
    usage: "count(...keys)",
    summary: "The count of rows for each combination of the groups and the keys. The groups stay as they were.",
    options: COUNT_OPTIONS,
    apply(step) {
      const { frame, keys } = keysOf(step);
      return counted(step, frame, columnsNamed(frame, [...frame.groups, ...keys]), frame.groups);
    },
  },
  {
    usage: "tally()",
    summary: "The count of rows in each group. Peels off the last group.",
    options: COUNT_OPTIONS,
    apply: (step) => counted(step, step.frame, groupColumns(step.frame), step.frame.groups.slice(0, -1)),
  },
  {
    usage: "addCount(...keys)",
    summary: "As count, keeping every row.",
    options: COUNT_OPTIONS,
    apply(step) {
      const { frame, keys } = keysOf(step);
      const partition = columnsNamed(frame, [...frame.groups, ...keys]);
      const rows = new RowScope(step.context, frame, { partition });
      const count = rows.assign(countName(step, partition), countIn(step, rows), step.span);
      const first = step.flag("$sort") ? [{ ...ascending(count), descending: true }] : [];
      return { ...rows.frame, order: followedBy(first, frame.order) };
    },
  },
];
