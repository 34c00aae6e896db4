// Moves a subquery's match with the outer row below its groups and windows, so that an index can serve it:
//
//     SELECT … FROM (SELECT *, RANK() OVER (PARTITION BY a_id ORDER BY x) AS r FROM b) WHERE r <= 3 AND a_id = a.id
//     SELECT … FROM (SELECT *, RANK() OVER (ORDER BY x) AS r FROM b WHERE a_id = a.id) WHERE r <= 3
//
// The rows stay the same, as the match keeps or drops whole groups.
import { and } from "../build.js";
import { type Column, columnsIn, conjunctsOf, type Expr, mapColumns } from "../expr.js";
import { columnsOf, filter, type Relation, spineOf, stack, type Step } from "../relation.js";
import { readsOtherRows } from "./defer.js";

export interface KeyMatch {
  readonly inner: Expr;
  readonly outer: Expr;
}

export const readsOuter = (expr: Expr): boolean => columnsIn([expr]).some(({ isOuter }) => isOuter);

/** The two sides of an equality between a subquery's rows and the row around it. */
export function keyMatchOf(part: Expr): KeyMatch | undefined {
  if (part.kind !== "call" || (part.fn !== "equal" && part.fn !== "matches")) return undefined;
  const inner = part.args.find((arg) => !readsOuter(arg));
  const outer = part.args.find((arg) => readsOuter(arg) && columnsIn([arg]).every(({ isOuter }) => isOuter));
  return inner && outer && { inner, outer };
}

/** Gives a column the id of the one that it is another name for. */
export function originsIn(steps: readonly Step[]): (expr: Expr) => number | undefined {
  const origins = new Map<number, number>();
  const originOf = (expr: Expr): number | undefined =>
    expr.kind === "column" ? (origins.get(expr.id) ?? expr.id) : undefined;
  for (const step of steps) {
    if (step.kind === "extend" && step.expr.kind === "column") origins.set(step.column.id, originOf(step.expr)!);
  }
  return originOf;
}

/** The key as it is called before `step`, if a filter on it can go there. */
function keyBefore(step: Step, key: Column, isKey: (expr: Expr) => boolean): Column | undefined {
  switch (step.kind) {
    case "extend":
      if (step.column.id === key.id) return step.expr.kind === "column" ? step.expr : undefined;
      if (step.expr.kind === "window") return step.expr.partition.some(isKey) ? key : undefined;
      return readsOtherRows(step.expr) ? undefined : key;
    case "filter":
    case "match":
      return key;
    case "group":
    case "firstPerKey":
      return step.keys.find(isKey);
    case "join": {
      const keepsLeft = step.how !== "right" && step.how !== "full";
      return keepsLeft && !columnsOf(step.right).some(({ id }) => id === key.id) ? key : undefined;
    }
    case "unnest":
      return key.id === step.item.id || key.id === step.position.id ? undefined : key;
    default:
      return undefined;
  }
}

/** `ROW_NUMBER() OVER (ORDER BY x) <= 3` needs only the first three rows, which an index gives with no sort. */
function limitBefore(step: Step, next: Step | undefined): Step[] {
  if (step.kind !== "extend" || step.expr.kind !== "window" || next?.kind !== "filter" || next.guard.length) return [];
  const { fn, partition, order } = step.expr;
  const { condition } = next;
  if (fn !== "rowNumber" || partition.length || condition.kind !== "call" || condition.fn !== "lessOrEqual") return [];
  const [position, count] = condition.args as [Expr, Expr];
  const isCount = count.kind === "literal" && Number.isSafeInteger(count.value) && Number(count.value) >= 0;
  const isOwn = position.kind === "column" && position.id === step.column.id;
  return isOwn && isCount ? [{ kind: "limit", input: step.input, order, count, guard: [] }] : [];
}

function pushed(input: Relation, condition: Expr, given: Column): Relation {
  const { base, steps } = spineOf(input);
  const originOf = originsIn(steps);
  const isKey = (expr: Expr): boolean => originOf(expr) === originOf(given);
  const passed: Step[] = [];
  let key = given;
  for (const step of steps.toReversed()) {
    const before = keyBefore(step, key, isKey);
    if (!before) break;
    key = before;
    steps.pop();
    if (step.kind === "extend" && step.expr.kind === "window") {
      const own = { ...step, expr: { ...step.expr, partition: step.expr.partition.filter((each) => !isKey(each)) } };
      passed.unshift(...limitBefore(own, passed[0]), own);
    } else passed.unshift(step);
  }
  const moved = mapColumns(condition, (column) => (column.id === given.id ? { ...given, id: key.id } : column));
  return stack(filter(stack(base, steps), moved), passed);
}

export function pushOuterKeys(step: Step): Relation {
  if (step.kind !== "filter" || !readsOuter(step.condition)) return step;
  const others: Expr[] = [];
  let { input } = step;
  for (const part of conjunctsOf(step.condition)) {
    const key = keyMatchOf(part)?.inner;
    if (key?.kind === "column") input = pushed(input, part, key);
    else others.push(part);
  }
  return others.length ? filter(input, and(others)) : input;
}
