// The rows that `update` or `remove` touches.
import { fail } from "../../../diagnostics/diagnostic.js";
import { and, test } from "../../../plan/build.js";
import { type Column, type Expr, partsOf } from "../../../plan/expr.js";
import { lockedForWrite } from "../../../plan/lock.js";
import { prune } from "../../../plan/prune.js";
import { type Relation, spineOf, type Step as PlanStep } from "../../../plan/relation.js";
import {
  asSemiJoin,
  hasJoin,
  readerOfJoined,
  SEVERAL_MATCHES,
  withJoinsFirst,
  withoutRepeats,
  withSingleMatches,
} from "../../../plan/write-joins.js";
import type { Frame } from "../../frame.js";
import { tableFrame } from "../../sources.js";
import type { Step } from "../../step.js";
import { type Target, targetOf } from "./target.js";

export interface Touched {
  readonly target: Target;
  /** Has the columns that new values can read. */
  readonly frame: Frame;
  /** The plan of the rows, which starts from `target.scan` and has all that `values` read. */
  readonly rowsFor: (values: readonly Expr[]) => Relation;
}

const keyOf = ({ table, columns }: Target): Column[] => columns.filter((_, i) => table.columns[i]!.primaryKey);

/** Whether an UPDATE or a DELETE has a clause for the step. */
function fitsStatement(step: PlanStep): boolean {
  if (step.kind !== "extend") return step.kind === "filter" || step.kind === "match" || step.kind === "join";
  return [...partsOf([step.expr])].every(
    (part) => part.kind !== "window" && part.kind !== "raw" && !(part.kind === "call" && part.fn === "random"),
  );
}

function requireFilter(step: Step, { filtered }: Target): void {
  if (step.flag("$all") || filtered) return;
  const isOptional = spineOf(step.frame.relation).steps.some((each) => "guard" in each && each.guard.length);
  fail(
    step.span,
    `This \`${step.name}\` would touch every row, ${isOptional ? "if no `when` before it holds" : "as no filter comes before it"}.`,
    "Add a filter, or if that is meant, the option { $all: true }.",
  );
}

/** What keeps the statement from picking its rows by itself, for a message. */
function obstacleIn(rows: Relation): string {
  const limit = spineOf(rows).steps.find((step) => step.kind === "limit");
  if (limit) return (limit.count ?? limit.offset) ? "`head`" : "`lock`";
  return spineOf(rows).steps.every(fitsStatement) ? "A semi or anti join on joined columns" : "A filter with a window";
}

/** A query picks the rows, and the statement finds them again by their key. New values read the row as it is then. */
function byKey({ frame, name, span }: Step, first: Target): Touched {
  const key = keyOf(first);
  if (!key.length) {
    fail(span, `${obstacleIn(frame.relation)} can precede \`${name}\` only if the table declares a primaryKey().`);
  }
  const whole = tableFrame(first.table);
  const target = whole.target!;
  const condition = and(keyOf(target).map((column, i) => test("equal", column, key[i]!)));
  const current = (column: Column): Column => {
    const twin = target.columns[first.columns.findIndex(({ id }) => id === column.id)];
    return twin ? { ...twin, name: column.name, nullable: column.nullable } : column;
  };
  const isLimited = spineOf(frame.relation).steps.some(({ kind }) => kind === "limit");
  // Without a lock, two writers could pick one row, and both change it.
  const picked = isLimited ? lockedForWrite(frame.relation) : frame.relation;
  const right = name === "update" && hasJoin(picked) ? withoutRepeats(picked, key, SEVERAL_MATCHES) : picked;
  const joined: Relation = { kind: "join", how: "inner", input: whole.relation, right, condition };
  return {
    target,
    frame: { ...frame, columns: frame.columns.map(current) },
    rowsFor: (values) => (readerOfJoined(joined)(values) ? joined : asSemiJoin(joined)!),
  };
}

export function touchedRows(step: Step): Touched {
  const { frame, name } = step;
  const target = targetOf(step);
  requireFilter(step, target);
  const { relation } = frame;
  // A sort key that no `head` needs is no part of the statement.
  if (!spineOf(prune(relation, frame.columns)).steps.every(fitsStatement)) return byKey(step, target);
  if (!hasJoin(relation)) return { target, frame, rowsFor: () => relation };
  const matched = asSemiJoin(relation);
  if (name === "remove") return matched ? { target, frame, rowsFor: () => matched } : byKey(step, target);
  const rowsFor = (values: readonly Expr[]): Relation => {
    const rows = matched && !readerOfJoined(relation)(values) ? matched : withJoinsFirst(relation);
    return withSingleMatches(rows, relation, keyOf(target));
  };
  return { target, frame, rowsFor };
}
