import { fail } from "../../diagnostics/diagnostic.js";
import { and, coalesce, COUNT, isNotNull, test, text, TRUE } from "../../plan/build.js";
import type { Column, Expr } from "../../plan/expr.js";
import type { JoinKind } from "../../plan/relation.js";
import { constantOf } from "../expand.js";
import { resolveTerm } from "../expression.js";
import { except, type Frame, namesOf, requireDistinctNames, requireOrder, widened } from "../frame.js";
import { RowScope } from "../scope.js";
import type { Step, Verb } from "../step.js";
import { sharedType } from "../term.js";
import { unreadableInAll } from "../unreadable.js";
import { byLookUp } from "./closest.js";
import { picked } from "./filter.js";
import { type KeyPair, type Matching, matchingOf, otherFrame } from "./join-keys.js";
import { withCountedMatches } from "./match-counts.js";

function suffixesOf({ context, options }: Step): readonly [string, string] {
  const given = options.get("$suffix");
  const value = given ? constantOf(context, given, "`$suffix`") : ["_x", "_y"];
  const fits =
    Array.isArray(value) &&
    value.length === 2 &&
    value.every((each) => typeof each === "string") &&
    value[0] !== value[1];
  return fits
    ? (value as [string, string])
    : fail(given!.span, "`$suffix` takes two different texts.", 'Write ["", "_other"].');
}

/** dplyr's rule: a name takes the suffix until neither the other side nor an earlier column has it. */
function suffixed(columns: readonly Column[], others: readonly string[], suffix: string): Column[] {
  const taken = new Set(others);
  return columns.map((column) => {
    let { name } = column;
    while (suffix && taken.has(name)) name += suffix;
    taken.add(name);
    return name === column.name ? column : { ...column, name };
  });
}

/** The one column that a pair of keys becomes. */
function mergedKey({ values: [left, right] }: KeyPair, how: JoinKind): Expr {
  const type = sharedType([left, right]);
  if (how === "full") {
    return { ...coalesce({ ...left, nullable: true }, right), type, nullable: left.nullable || right.nullable };
  }
  return how === "right" ? right : left;
}

/** `carried` has a hidden column of each side, which a later step will read. */
export function joined(
  step: Step,
  left: Frame,
  { right, condition, keys }: Matching,
  how: JoinKind,
  carried: readonly Column[] = [],
): Frame {
  const leftIsNullSide = how === "right" || how === "full";
  const hidden = (frame: Frame): Column[] => [...frame.columns, ...frame.order.map(({ expr }) => expr as Column)];
  const unique = (columns: Column[]): Column[] => [...new Map(columns.map((column) => [column.id, column])).values()];
  const offered = (frame: Frame, i: number): Column[] => unique([...hidden(frame), ...carried.slice(i, i + 1)]);
  const sides = how === "full" ? ([offered(left, 0), offered(right, 1)] as const) : undefined;
  const rows = new RowScope(step.context, {
    ...left,
    relation: { kind: "join", how, input: left.relation, right: right.relation, condition, sides },
    columns: leftIsNullSide ? left.columns.map(widened) : left.columns,
  });
  for (const key of keys.toReversed()) {
    const merged = mergedKey(key, how);
    if (merged !== key.left) rows.assign(key.left.name, merged, key.left.declaredAt);
  }
  const added = except(
    right.columns,
    keys.map((key) => key.right),
  );
  const [leftSuffix, rightSuffix] = suffixesOf(step);
  const keyNames = keys.map((key) => key.left.name);
  const plain = except(
    rows.columns,
    keys.map((key) => key.left),
  );
  const renamed = new Map(
    suffixed(plain, [...keyNames, ...namesOf(added).filter((name) => !keyNames.includes(name))], leftSuffix).map(
      (column, i) => [plain[i]!, column],
    ),
  );
  const leftColumns = rows.columns.map((column) => renamed.get(column) ?? column);
  const rightColumns = suffixed(
    added,
    [...(rightSuffix ? namesOf(left.columns) : []), ...namesOf(leftColumns)],
    rightSuffix,
  );
  const columns = [...leftColumns, ...(how === "left" || how === "full" ? rightColumns.map(widened) : rightColumns)];
  requireDistinctNames(columns, step.span);
  const groups = left.groups.map((name) => leftColumns[namesOf(left.columns).indexOf(name)]!.name);
  return {
    ...rows.frame,
    columns,
    groups,
    order: leftIsNullSide ? [] : left.order,
    omitted: unreadableInAll([left, right]),
  };
}

function join(step: Step, how: JoinKind): Frame {
  const given = matchingOf(step, resolveTerm);
  const keeps = step.flag("$keep", !given.keys.length);
  if (!keeps && !given.keys.length) {
    fail(step.options.get("$keep")!.span, "A join on a condition keeps all columns.", "Drop some with select.");
  }
  const lookUp = given.closest && byLookUp(step.frame, given.right, given.closest);
  const matching = lookUp
    ? { right: lookUp.right, condition: lookUp.condition, keys: [] }
    : { ...given, keys: keeps ? [] : given.keys };
  return withCountedMatches(step, lookUp?.left ?? step.frame, matching, (left, each, carried) =>
    joined(step, left, each, how, carried),
  );
}

const joining = (how: JoinKind, summary: string): Verb => ({
  usage: `${how}Join(other, by?)`,
  summary,
  options: ["$suffix", "$nullsMatch", "$keep", "$relationship"],
  picksRows: how === "inner",
  apply: (step) => picked(join(step, how), false),
});

const matching = (name: string, summary: string, negated: boolean): Verb => ({
  usage: `${name}(other, by?)`,
  summary,
  options: ["$nullsMatch"],
  keepsColumns: true,
  optional: true,
  picksRows: true,
  apply(step) {
    const { frame, context } = step;
    const { right, condition } = matchingOf(step, resolveTerm);
    const relation = {
      kind: "match",
      negated,
      input: frame.relation,
      right: right.relation,
      condition,
      guard: context.guard,
    } as const;
    return picked({ ...frame, relation }, context.guard.length > 0);
  },
});

function bindCols(step: Step): Frame {
  const source = step.args[0]!;
  const [left, right] = [step.frame, otherFrame(step, source)].map((frame, i) => {
    requireOrder(frame, frame.order, i ? "The other side of `bindCols`" : "`bindCols`", (i ? source : step).span);
    const rows = new RowScope(step.context, frame, { partition: [] });
    const position = rows.window("rowNumber", [], COUNT, { order: frame.order });
    return {
      position,
      frame: { ...rows.frame, order: [...frame.order, { expr: position, descending: false, guard: [] }] },
    };
  });
  const condition = test("equal", left!.position, right!.position);
  const rows = new RowScope(
    step.context,
    joined(step, left!.frame, { right: right!.frame, condition, keys: [] }, "full"),
    { partition: [] },
  );
  // As in dplyr, inputs of different lengths are an error: any other outcome would drop or invent something.
  const paired = and([left!, right!].map(({ position }) => isNotNull(widened(position))));
  rows.keep(
    test(
      "assert",
      rows.window("min", [paired], paired),
      text("The two sides of bindCols have different numbers of rows."),
    ),
  );
  const original = [...step.columns, ...right!.frame.columns];
  return {
    ...rows.frame,
    columns: rows.columns.map((column, i) => ({ ...column, nullable: original[i]!.nullable })),
    order: left!.frame.order,
  };
}

export const joinVerbs: readonly Verb[] = [
  joining("inner", "The pairs of rows that match."),
  joining("left", "Every row, with its matches, or with nulls."),
  joining("right", "Every row of the other side, with its matches, or with nulls."),
  joining("full", "Every row of both sides, paired where they match."),
  matching("semiJoin", "The rows that have a match.", false),
  matching("antiJoin", "The rows that have no match.", true),
  {
    usage: "crossJoin(other)",
    summary: "Every pair of rows.",
    options: ["$suffix"],
    apply: (step) =>
      joined(step, step.frame, { right: otherFrame(step, step.args[0]!), condition: TRUE, keys: [] }, "cross"),
  },
  {
    usage: "bindCols(other)",
    summary: "Pairs the rows of two ordered inputs of the same length.",
    options: ["$suffix"],
    apply: bindCols,
  },
];
