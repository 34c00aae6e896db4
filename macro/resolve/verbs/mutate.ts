import { type Column, columnsIn } from "../../plan/expr.js";
import { exprsOf, type Relation, stepsSince } from "../../plan/relation.js";
import { except, findColumn, type Frame } from "../frame.js";
import type { RowScope } from "../scope.js";
import type { Step, Verb } from "../step.js";
import { assignEntries } from "./assign.js";
import { PLACE_OPTIONS, placeIn } from "./columns.js";
import { rowScopeOf, WINDOW_OPTIONS } from "./window-options.js";

/** The keys that are columns, as a computed key of `$by` is not. */
const visibleKeys = (step: Step, rows: RowScope): Column[] =>
  rows.partition.filter(({ name }) => findColumn(step.columns, name));

function placed(step: Step, columns: readonly Column[]): readonly Column[] {
  const place = placeIn(step, columns);
  if (place === undefined) return columns;
  const added = except(columns, step.columns);
  return [...except(columns.slice(0, place), added), ...added, ...except(columns.slice(place), added)];
}

/** A window also reads the keys of the order, and `-x` also names a column. One that is used is both named and read. */
function usedIds(named: readonly Column[], start: Relation, end: Relation): Set<number> {
  const read = new Set(columnsIn(stepsSince(start, end).flatMap(exprsOf)).map(({ id }) => id));
  return new Set(named.map(({ id }) => id).filter((id) => read.has(id)));
}

function mutate(step: Step): Frame {
  const keep = step.oneOf("$keep", ["all", "used", "unused", "none"]) ?? "all";
  const rows = rowScopeOf(step);
  const { uses } = step.context.analysis;
  const [start, earlierUses] = [rows.frame.relation, uses.length];
  const entries = assignEntries(rows, step.args, step.name);
  if (keep === "all") return { ...rows.frame, columns: placed(step, rows.columns) };

  const named = uses.slice(earlierUses).map(({ column }) => column);
  const used = usedIds(named, start, rows.frame.relation);
  const stays = ({ id, name }: Column): boolean => {
    if (entries.includes(name) || findColumn(rows.partition, name)) return true;
    return keep === (used.has(id) ? "used" : "unused");
  };
  return { ...rows.frame, columns: placed(step, rows.columns).filter(stays) };
}

export const mutateVerbs: readonly Verb[] = [
  {
    usage: "mutate(...entries)",
    summary: "Adds or replaces columns. Later entries see earlier ones.",
    options: [...WINDOW_OPTIONS, ...PLACE_OPTIONS, "$keep"],
    apply: mutate,
  },
  {
    usage: "transmute(...entries)",
    summary: "As mutate, keeping only the entries and the group columns.",
    options: WINDOW_OPTIONS,
    apply(step) {
      const rows = rowScopeOf(step);
      const entries = assignEntries(rows, step.args, step.name).map((name) => findColumn(rows.columns, name)!);
      return { ...rows.frame, columns: [...except(visibleKeys(step, rows), entries), ...entries] };
    },
  },
];
