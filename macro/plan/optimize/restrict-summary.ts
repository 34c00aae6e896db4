// A summary or a slice that is joined to few rows works only on the groups that those rows have the keys of.
//
//     SELECT … FROM twenty LEFT JOIN (SELECT author, COUNT(*) FROM post GROUP BY author) ON twenty.id = author
//     … (SELECT author, COUNT(*) FROM post WHERE author IN (SELECT id FROM twenty) GROUP BY author) …
//
// Whole groups are dropped, and only those that the join would not have matched. If both sides are large this takes
// twice as long, so it is done only where the other side is likely to have few rows (sizes.ts).
import { and, freshCopy } from "../build.js";
import { type Expr, partsOf } from "../expr.js";
import {
  columnsOf,
  exprsOf,
  type Join,
  type Match,
  type Relation,
  type Reuse,
  rewrite,
  spineOf,
  stack,
  type Step,
} from "../relation.js";
import { idsOf } from "./columns.js";
import { isMovable } from "./conditions.js";
import { mayBeFew, narrows } from "./sizes.js";
import { equalityOf, isCorrelated, isSummary, type Key, keysBetween, worksByGroup } from "./summaries.js";

/** Keeps the rows of `input` that have the keys of a row of `few`. */
export type Restriction = (input: Relation, few: Relation, keys: readonly Key[]) => Relation;

export const bySemiJoin: Restriction = (input, right, keys) => {
  const condition = and(keys.map(equalityOf));
  return { kind: "match", negated: false, input, right, condition, guard: [], hasFewRows: true };
};

/** The same as a join to the distinct keys, which has their collation where a semi join might not. */
export const byJoin: Restriction = (input, few, keys) => {
  const given = keys.map((key) => key.given);
  const distinct: Relation = { kind: "group", input: few, keys: given, aggregates: [] };
  // The other side of the outer join has the same ids, so these must stay behind a CTE.
  const columns = given.map(freshCopy);
  const right: Reuse = { kind: "reuse", shared: { relation: distinct, columns: given, isReadOnce: true }, columns };
  const condition = and(keys.map((key, i) => equalityOf({ ...key, given: columns[i]! })));
  return { kind: "join", how: "inner", input, right, condition };
};

/** The keys by which rows may as well be dropped before the step as after it. */
function keysBefore(step: Step, keys: readonly Key[]): readonly Key[] {
  const among = (columns: readonly Expr[]): Key[] =>
    keys.filter(({ own }) => columns.some((column) => column.kind === "column" && column.id === own.id));
  switch (step.kind) {
    case "group":
    case "firstPerKey":
      return among(step.keys);
    case "extend": {
      const { column, expr } = step;
      if (expr.kind === "window") return among(expr.partition);
      if (expr.kind === "column") return keys.map((key) => (key.own.id === column.id ? { ...key, own: expr } : key));
      return isMovable(expr) ? keys.filter(({ own }) => own.id !== column.id) : [];
    }
    case "filter":
    case "match":
      return isMovable(step.condition) ? keys : [];
    case "join":
      return step.how === "inner" || step.how === "left" ? among(columnsOf(step.input)) : [];
    case "unnest":
      return among(columnsOf(step.input));
    case "limit":
      return [];
  }
}

/** The lowest step that works by group and that some of the keys get past, with those keys. */
function placeIn(
  steps: readonly Step[],
  joinKeys: readonly Key[],
): { index: number; keys: readonly Key[] } | undefined {
  let place;
  let keys = joinKeys;
  for (let index = steps.length - 1; index >= 0 && keys.length; index--) {
    keys = keysBefore(steps[index]!, keys);
    if (keys.length && worksByGroup(steps[index]!)) place = { index, keys };
  }
  return place;
}

const readsClock = (expr: Expr): boolean =>
  [...partsOf([expr])].some((part) => part.kind === "call" && (part.fn === "now" || part.fn === "today"));

/** Whether a second reading is sure to give the same rows, and needs no sort. */
function isRepeatable(relation: Relation): boolean {
  const { base, steps } = spineOf(relation);
  if (base.kind === "reuse" ? !base.shared.isReadOnce : base.kind !== "scan" || base.source.kind !== "table") {
    return false;
  }
  return steps.every((step) => {
    if (!exprsOf(step).every((expr) => isMovable(expr) && !readsClock(expr))) return false;
    return "right" in step ? isRepeatable(step.right) : step.kind === "filter" || step.kind === "extend";
  });
}

/** The start of `other` that has few rows and all the keys, and `other` as it must be if that is read twice. */
function splitOffKeys(other: Relation, keys: readonly Key[]): { few: Relation; other: Relation } {
  const { base, steps } = spineOf(other);
  const hasKeys = (relation: Relation): boolean => keys.every(({ given }) => idsOf(columnsOf(relation)).has(given.id));
  // Later steps make up no key, so those of the start are all that there can be.
  let length = steps.findLastIndex(narrows) + 1;
  while (!hasKeys(steps[length - 1] ?? base)) length++;
  const start = steps[length - 1] ?? base;
  if (isRepeatable(start)) return { few: start, other };
  const columns = columnsOf(start);
  const few: Reuse = { kind: "reuse", shared: { relation: start, columns, isReadOnce: true }, columns };
  return { few, other: stack(few, steps.slice(length)) };
}

export interface Style {
  readonly restriction: Restriction;
  /** Whether a relation is to be restricted at all. */
  readonly suits: (summary: Relation) => boolean;
}

function restricted(
  summary: Relation,
  given: Relation,
  condition: Expr,
  { restriction, suits }: Style,
): { summary: Relation; other: Relation } | undefined {
  if (!suits(summary) || !mayBeFew(given)) return undefined;
  const { steps } = spineOf(summary);
  const place = placeIn(steps, keysBetween(condition, summary, given));
  if (!place || isCorrelated(given) || isCorrelated(summary)) return undefined;
  const { few, other } = splitOffKeys(given, place.keys);
  const input = restriction(steps[place.index]!.input, few, place.keys);
  return { summary: stack(input, steps.slice(place.index)), other };
}

function restrictSides(step: Join | Match, style: Style): Step {
  const { input, right, condition } = step;
  const how = step.kind === "join" ? step.how : undefined;
  const ofRight = how !== "right" && how !== "full" && restricted(right, input, condition, style);
  if (ofRight) return { ...step, input: ofRight.other, right: ofRight.summary };
  const dropsLeft = step.kind === "join" ? how === "inner" || how === "right" : !step.negated && !step.guard.length;
  const ofLeft = dropsLeft && restricted(input, right, condition, style);
  return ofLeft ? { ...step, input: ofLeft.summary, right: ofLeft.other } : step;
}

export function restrictSummaries(root: Relation, given: Partial<Style> = {}): Relation {
  const style = { restriction: bySemiJoin, suits: isSummary, ...given };
  return rewrite(root, (step) => ("right" in step ? restrictSides(step, style) : step));
}
