// The rows of `expand` and `complete`.
import { fail } from "../../diagnostics/diagnostic.js";
import { literal, TRUE } from "../../plan/build.js";
import { type Column, columnsIn } from "../../plan/expr.js";
import { columnName, isCallOf } from "../../read/syntax.js";
import { expandIn } from "../expression.js";
import { findColumn, type Frame, groupColumns, namesOf, sharing } from "../frame.js";
import { type ListEntry, listEntries, listFor, oneRow, withItems } from "../grid.js";
import { lookUpValue } from "../lookup.js";
import { selectColumns } from "../selectors.js";
import type { Step } from "../step.js";
import { Summary } from "../summary.js";
import { columnsNamed, distinctRows } from "./groups.js";
import { allEqual, pairOf } from "./join-keys.js";
import { joined } from "./joins.js";
import { constantsFrame, crossed } from "./pivots.js";
import { combined } from "./sets.js";
import { requireKeys } from "./window-options.js";

/** Columns whose values combine only as they occur, or a column whose values come from a list. */
type Factor = readonly Column[] | ListEntry;

const isList = (factor: Factor): factor is ListEntry => "value" in factor;

/** Joins on the named columns, with null matching null. */
function joinedOn(step: Step, left: Frame, right: Frame, names: readonly string[], how: "inner" | "left"): Frame {
  const keys = names.map((name) =>
    pairOf(findColumn(left.columns, name)!, findColumn(right.columns, name)!, step.span, step.name),
  );
  return joined(
    step,
    left,
    { right, keys, condition: keys.length ? allEqual(keys, true) : TRUE },
    keys.length ? how : "cross",
  );
}

function factorsOf(step: Step): Factor[] {
  const args = step.args.map((arg) => expandIn(step, arg));
  const apart = (columns: readonly Column[]): Factor[] => columns.map((column) => [column]);
  if (!args.some((arg) => arg.kind === "object" || isCallOf(arg, "nesting"))) return apart(selectColumns(step, args));
  return args.flatMap((arg) => {
    if (arg.kind === "object") return listEntries(step.context, arg);
    return isCallOf(arg, "nesting") ? [selectColumns(step, arg.args)] : apart(selectColumns(step, [arg]));
  });
}

/** The different rows of the groups and these columns. */
const distinctOf = (frame: Frame, names: readonly string[]): Frame =>
  distinctRows({ ...frame, order: [] }, columnsNamed(frame, [...frame.groups, ...names]));

function valuesOfColumns(step: Step, read: () => Frame, columns: readonly Column[]): Frame {
  requireKeys(columns, step.name, step.span);
  const present = distinctOf(read(), namesOf(columns));
  const [{ name, type }] = columns as [Column];
  if (columns.length > 1 || type.kind !== "enum") return present;
  // As in tidyr, every level of a factor counts, whether or not a row has it.
  const levels = constantsFrame(
    name,
    type,
    type.labels.map((label) => literal(label, type)),
  );
  const keys = step.frame.groups.length ? distinctOf(read(), []) : undefined;
  const perGroup = keys
    ? { ...keys, relation: crossed(keys.relation, levels.relation), columns: [...keys.columns, ...levels.columns] }
    : levels;
  return combined("union", [present, perGroup], step.span);
}

/** The list is a summary of each group, so it can hold aggregates. */
function valuesOfList(step: Step, frame: Frame, entry: ListEntry): Frame {
  const { context } = step;
  const summary = new Summary(context, frame, groupColumns(frame), step.name);
  const list = listFor(summary, entry.value, step.name, findColumn(frame.columns, entry.name)?.type);
  const readsRows = frame.groups.length > 0 || columnsIn([list]).length > 0;
  const items = withItems(context, readsRows ? summary.finish(frame.groups) : oneRow(), list, entry);
  requireKeys(items.columns, step.name, entry.value.span);
  return distinctOf(items, [entry.name]);
}

/** Every combination, within each group, of the factors' values. */
function combinations(step: Step, factors: readonly Factor[], read: () => Frame): Frame {
  const { frame, span } = step;
  const names = factors.flatMap((factor) => (isList(factor) ? [factor.name] : namesOf(factor)));
  if (!names.length) fail(span, "This selects no column.");
  if (new Set([...frame.groups, ...names]).size < frame.groups.length + names.length) {
    fail(span, "A column can be expanded only once, and not while it is a group.");
  }
  return factors
    .map((factor) => (isList(factor) ? valuesOfList(step, read(), factor) : valuesOfColumns(step, read, factor)))
    .reduce((left, right) => joinedOn(step, left, right, frame.groups, "inner"));
}

export const expanded = (step: Step): Frame => combinations(step, factorsOf(step), sharing(step.frame));

export function completed(step: Step): Frame {
  const { context, frame, span } = step;
  const factors = factorsOf(step);
  const lists = factors.filter(isList);
  for (const { name, nameSpan, value } of lists) {
    lookUpValue(context, frame, { ...columnName(name, value), span: nameSpan });
  }
  const read = sharing(frame);
  const grid = combinations(step, factors, read);
  const names = namesOf(grid.columns);
  // A list may lack values that rows have, and those rows stay.
  const all = lists.length ? combined("union", [grid, distinctOf(read(), names)], span) : grid;
  return joinedOn(step, all, read(), names, "left");
}
