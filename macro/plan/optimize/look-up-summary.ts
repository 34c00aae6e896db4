// A summary or a slice that is joined to some rows of a table is looked up for each of them, through an index on its keys.
//
//     page LEFT JOIN (SELECT author, COUNT(*) AS n FROM post GROUP BY author) ON page.id = author
//     page LEFT JOIN LATERAL (SELECT author, COUNT(*) AS n FROM post WHERE author = page.id GROUP BY author) ON …
//
// The first rows of a group become a LIMIT, at which the index stops. An engine with no LATERAL gets subqueries:
//
//     SELECT (SELECT COUNT(*) FROM post WHERE author = page.id GROUP BY author) AS n FROM page
//     page JOIN post ON post.id IN (SELECT id FROM post WHERE author = page.id ORDER BY at LIMIT 3)
//
// The join is on all the keys of the groups and on nothing else, so each row meets one whole group or none.
import { and, integer, isNotNull, knownNumber } from "../build.js";
import { type Column, columnsIn, conjunctsOf, type Expr, type SortKey } from "../expr.js";
import {
  columnsOf,
  exprsOf,
  extend,
  filter,
  type Join,
  type Relation,
  rewrite,
  spineOf,
  stack,
  type Step,
} from "../relation.js";
import { standInFor, subquery } from "../subqueries/build.js";
import { indexesOf, originOf } from "./columns.js";
import { isMovable } from "./conditions.js";
import { isPage, mayBeFew, narrows } from "./sizes.js";
import { equalityOf, isCorrelated, type Key, KEY_TYPES, keysBetween } from "./summaries.js";

/** As subqueries, each costs a look-up of its own. */
const MAX_AGGREGATES = 3;

interface Slice {
  readonly order: readonly SortKey[];
  readonly count: Expr;
}

/** A join whose right side can be looked up. */
export interface LookUp {
  readonly join: Join;
  readonly keys: readonly Key[];
  /** The step that works by group. Its input is a table under filters and new columns. */
  readonly step: Step;
  /** Set if that step, perhaps with a filter, just keeps the first rows of each group. */
  readonly slice?: Slice;
  /** The steps after it, or after the slice. They work row by row. */
  readonly after: readonly Step[];
  /** Whether the index has all that it reads, or it is a slice. It is then no slower even if all rows are looked up. */
  readonly isLight: boolean;
}

const isRowByRow = (step: Step): boolean =>
  (step.kind === "extend" || step.kind === "filter") && exprsOf(step).every(isMovable);

/** The join's keys as they are called before the steps `after`, if it is on just the keys of the groups. */
function keysOfGroups(join: Join, after: readonly Step[], groups: readonly Expr[]): Key[] | undefined {
  let keys = keysBetween(join.condition, join.right, join.input);
  if (keys.length !== conjunctsOf(join.condition).length) return undefined;
  for (const step of after.toReversed()) {
    const alias =
      step.kind === "extend" && step.expr.kind === "column" ? { of: step.expr, id: step.column.id } : undefined;
    keys = keys.map((key) => (key.own.id === alias?.id ? { ...key, own: alias.of } : key));
  }
  const isKey = (group: Expr): boolean => keys.some(({ own }) => group.kind === "column" && group.id === own.id);
  // Under the other side's collation, a text could match several groups.
  const mayMatchSeveral = keys.some(({ own, isGivenFirst }) => isGivenFirst && own.type.kind === "text");
  const isSame = groups.length === keys.length && groups.every(isKey);
  return isSame && !mayMatchSeveral ? keys : undefined;
}

/** The indexes that start with one of the keys. */
function indexesFor(rows: Relation, keys: readonly Key[]): string[][] {
  return keys.flatMap(({ own }) => {
    const origin = originOf(rows, own);
    return origin ? indexesOf(origin.scan).filter(([first]) => first === origin.field.name) : [];
  });
}

/** Whether the index has each column that the step or one before it reads. */
function covers(index: readonly string[], step: Step): boolean {
  const read = columnsIn(spineOf(step).steps.flatMap(exprsOf));
  return read.every((column) => index.includes(originOf(step.input, column)?.field.name ?? index[0]!));
}

/** The first `count` rows, if `next` keeps those by the row number that `step` adds, and nothing else reads it. */
function sliceOf(step: Step, next: Step | undefined): Slice | undefined {
  if (step.kind === "firstPerKey") return { order: step.order, count: integer(1) };
  if (step.kind !== "extend" || step.expr.kind !== "window" || step.expr.fn !== "rowNumber") return undefined;
  if (next?.kind !== "filter" || !next.isOnlyReader || next.guard.length || next.condition.kind !== "call") {
    return undefined;
  }
  const [position, count] = next.condition.args;
  if (position?.kind !== "column" || position.id !== step.column.id || count?.type.kind !== "integer") return undefined;
  const known = knownNumber(count);
  const isFirst = next.condition.fn === "equal" && known === 1;
  // A parameter of this type is the count of a slice, which is checked not to be negative.
  const isCount = count.kind === "parameter" || (known !== undefined && known >= 0);
  return isFirst || (next.condition.fn === "lessOrEqual" && isCount) ? { order: step.expr.order, count } : undefined;
}

function groupsOf(step: Step): readonly Expr[] {
  if (step.kind === "group") {
    return step.aggregates.every(({ expr }) => expr.kind === "aggregate" && expr.args.every(isMovable))
      ? step.keys
      : [];
  }
  if (step.kind === "firstPerKey") return step.keys;
  return step.kind === "extend" && step.expr.kind === "window" ? step.expr.partition : [];
}

function lookUpIn(join: Join): LookUp | undefined {
  const { base, steps } = spineOf(join.right);
  const index = steps.findIndex((step) => !isRowByRow(step));
  const step = steps[index];
  if (base.kind !== "scan" || !step || !groupsOf(step).length) return undefined;
  const slice = sliceOf(step, steps[index + 1]);
  const after = steps.slice(slice && step.kind === "extend" ? index + 2 : index + 1);
  const keys = after.every(isRowByRow) ? keysOfGroups(join, after, groupsOf(step)) : undefined;
  const indexes = keys ? indexesFor(step.input, keys) : [];
  if (!keys || !indexes.length || isCorrelated(join)) return undefined;
  const isLight = slice !== undefined || (step.kind === "group" && indexes.some((parts) => covers(parts, step)));
  return { join, keys, step, slice, after, isLight };
}

const isNarrowed = (relation: Relation): boolean => mayBeFew(relation) || spineOf(relation).steps.some(narrows);

/** What the step makes of the one group that has the outer row's keys, and the stand-ins for those. */
function oneGroup({ keys, step, slice }: LookUp): { relation: Relation; outer: Column[] } {
  const outer = keys.map(({ given }) => standInFor(given));
  const input = filter(step.input, and(keys.map((key, i) => equalityOf({ ...key, given: outer[i]! }))));
  return { relation: slice ? { kind: "limit", input, ...slice, guard: [] } : { ...step, input }, outer };
}

/** A way to write a look-up, or nothing if it has none for this one. */
export type LookUpForm = (lookUp: LookUp) => Relation | undefined;

export const asLateralJoin: LookUpForm = (lookUp) => {
  const { input } = lookUp.join;
  if (!(lookUp.isLight ? isNarrowed(input) : mayBeFew(input) || isPage(input))) return undefined;
  const { relation, outer } = oneGroup(lookUp);
  const args = lookUp.keys.map(({ given }) => given);
  return { ...lookUp.join, right: stack(relation, lookUp.after), lateral: { outer, args } };
};

function valueOf(lookUp: LookUp, after: readonly Step[], value: Column): Expr {
  const { relation, outer } = oneGroup(lookUp);
  const args = lookUp.keys.map(({ given }) => given);
  return subquery({ relation: stack(relation, after), outer, value }, args, true);
}

/** A subquery for each column of the summary. `prune` drops those that nothing reads. */
function aggregatesAsSubqueries(lookUp: LookUp): Relation {
  const { join, keys, after } = lookUp;
  const add = (input: Relation, column: Column): Relation =>
    extend(input, { ...column, nullable: true }, valueOf(lookUp, after, column));
  const matched =
    join.how === "inner" ? filter(join.input, isNotNull(valueOf(lookUp, after, keys[0]!.own))) : join.input;
  return columnsOf(join.right).reduce(add, matched);
}

/** `isAmong` tests whether a table's key is one of the rows of a subquery. */
export const asSubqueries =
  (isAmong: (key: Column, rows: Expr) => Expr): LookUpForm =>
  (lookUp) => {
    const { join, step, slice, after, isLight } = lookUp;
    // An inner join, and each further aggregate, looks each row up once more.
    const looksOnce = step.kind !== "group" || (join.how === "left" && step.aggregates.length === 1);
    if (!isPage(join.input) && !(isLight && looksOnce && isNarrowed(join.input))) return undefined;
    if (step.kind === "group") {
      return step.aggregates.length <= MAX_AGGREGATES ? aggregatesAsSubqueries(lookUp) : undefined;
    }
    const { base, steps } = spineOf(step.input);
    const [id, ...others] = base.kind === "scan" ? base.fields.filter(({ primaryKey }) => primaryKey) : [];
    if (!slice || !id || others.length || id.column.nullable || !KEY_TYPES.includes(id.column.type.kind)) {
      return undefined;
    }
    // The subquery has the filters.
    const right = stack(base, [...steps.filter(({ kind }) => kind === "extend"), ...after]);
    return { ...join, right, condition: isAmong(id.column, valueOf(lookUp, [], id.column)) };
  };

export function lookUpSummaries(root: Relation, form: LookUpForm): Relation {
  return rewrite(root, (step) => {
    const lookUp = step.kind === "join" && (step.how === "left" || step.how === "inner") ? lookUpIn(step) : undefined;
    return (lookUp && form(lookUp)) ?? step;
  });
}
