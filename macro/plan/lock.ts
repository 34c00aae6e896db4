// A lock belongs to a limit, as both end one SELECT: with SKIP LOCKED, a LIMIT counts only the rows that it could lock.
import { hasWindow, type SortKey } from "./expr.js";
import { type Limit, type Lock, type Relation, spineOf, stack, type Step } from "./relation.js";

function keepsTableRows(step: Step): boolean {
  if (step.kind === "extend") return !hasWindow(step.expr);
  if (step.kind === "join") return step.how === "inner" || step.how === "left" || step.how === "cross";
  return step.kind === "filter" || step.kind === "match" || step.kind === "limit";
}

/** Whether each row stands for one row of the table that the plan starts from. */
export function isLockable(relation: Relation): boolean {
  const { base, steps } = spineOf(relation);
  if (!steps.every(keepsTableRows)) return false;
  return base.kind === "reuse"
    ? isLockable(base.shared.relation)
    : base.kind === "scan" && base.source.kind === "table";
}

export const isLocked = (relation: Relation): boolean =>
  spineOf(relation).steps.some((step) => step.kind === "limit" && step.lock);

/** Puts the lock on the first limit, whose SELECT is the last to read the table itself, or else on one of all rows. */
export function locked(relation: Relation, order: readonly SortKey[], lock: Lock): Relation {
  const { base, steps } = spineOf(relation);
  const first = steps.findIndex(({ kind }) => kind === "limit");
  if (first < 0) return { kind: "limit", input: relation, order, guard: [], lock };
  return stack(base, steps.with(first, { ...(steps[first] as Limit), lock }));
}

/** The limit, which takes over a lock just before it. */
export function takingLock(limit: Limit): Limit {
  const { base, steps } = spineOf(limit.input);
  const last = steps.findLastIndex(({ kind }) => kind !== "extend");
  const step = steps[last];
  if (step?.kind !== "limit" || step.count || step.offset) return limit;
  const input = stack(base, steps.toSpliced(last, 1));
  return isLockable(input) ? { ...limit, input, lock: step.lock } : limit;
}

/** For rows that a write reads before it changes them: no other can change them in between, or share a lock on them. */
export function lockedForWrite(relation: Relation): Relation {
  if (isLocked(relation) || !isLockable(relation)) return relation;
  return locked(relation, [], { mode: "update", skipLocked: false, implied: true });
}
