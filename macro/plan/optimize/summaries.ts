// What the rewrites of a join to a summary share.
import { test } from "../build.js";
import { type Column, columnsIn, conjunctsOf, type Expr, subqueriesIn } from "../expr.js";
import { columnsOf, exprsOf, type Relation, rewrite, spineOf, type Step } from "../relation.js";
import { idsOf, readsOnly } from "./columns.js";

/** Whether the step works out something for each group of rows: a summary, a window, or each group's first row. */
export function worksByGroup(step: Step): boolean {
  if (step.kind === "group" || step.kind === "firstPerKey") return step.keys.length > 0;
  return step.kind === "extend" && step.expr.kind === "window" && step.expr.partition.length > 0;
}

export const isSummary = (relation: Relation): boolean => spineOf(relation).steps.some(worksByGroup);

/** Types whose values are in one group just when they are equal. */
export const KEY_TYPES = ["integer", "bigint", "text", "uuid", "date"];

/** An equality between a column of a summary and one of the other side. */
export interface Key {
  readonly own: Column;
  readonly given: Column;
  /** Whether `given` is the left operand of the equality, whose collation may decide it. */
  readonly isGivenFirst: boolean;
}

export const equalityOf = ({ own, given, isGivenFirst }: Key): Expr =>
  isGivenFirst ? test("equal", given, own) : test("equal", own, given);

export function keysBetween(condition: Expr, summary: Relation, other: Relation): Key[] {
  const [ownIds, otherIds] = [idsOf(columnsOf(summary)), idsOf(columnsOf(other))];
  return conjunctsOf(condition).flatMap((part): Key[] => {
    const [a, b] = part.kind === "call" && part.fn === "equal" ? part.args : [];
    if (a?.kind !== "column" || b?.kind !== "column") return [];
    if (a.type.kind !== b.type.kind || !KEY_TYPES.includes(a.type.kind)) return [];
    if (ownIds.has(a.id) && otherIds.has(b.id)) return [{ own: a, given: b, isGivenFirst: false }];
    return ownIds.has(b.id) && otherIds.has(a.id) ? [{ own: b, given: a, isGivenFirst: true }] : [];
  });
}

/** Whether it stands in a subquery and reads the row around that, so that it cannot become a CTE of the statement. */
export function isCorrelated(relation: Relation): boolean {
  const read: Column[] = [];
  const supplied: Column[] = [];
  rewrite(relation, (step) => {
    const exprs = exprsOf(step);
    read.push(...columnsIn(exprs).filter(({ isOuter }) => isOuter));
    supplied.push(...subqueriesIn(exprs).flatMap(({ query }) => query.outer));
    if (step.kind === "join") supplied.push(...(step.lateral?.outer ?? []));
    return step;
  });
  return !readsOnly(read, idsOf(supplied));
}
