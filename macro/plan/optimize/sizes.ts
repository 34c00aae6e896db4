// How many rows a relation is likely to have, as far as its steps tell. The build knows no statistics.
import { conjunctsOf, type Expr, partsOf, type ScalarName } from "../expr.js";
import { type Relation, spineOf, type Step } from "../relation.js";
import { isUnique } from "../unique.js";
import { comparisonIn, isAlike } from "./conditions.js";
import { worksByGroup } from "./summaries.js";

/** A longer limit is no page. */
const MAX_PAGE = 1000;

const KEEP_MOST: readonly ScalarName[] = ["notEqual", "isNotNull", "not", "isNotTrue"];

/** Whether a test looks for values, and does not merely rule some out. */
export const looksForValue = (test: Expr): boolean =>
  test.kind === "call" &&
  !KEEP_MOST.includes(test.fn) &&
  [...partsOf([test])].some(({ kind }) => kind === "literal" || kind === "parameter");

/** Whether tests that all hold are likely to keep few rows. One label of a few is not, nor a range with an open end. */
function keepFew(tests: readonly Expr[]): boolean {
  const comparisons = tests.flatMap((test) => comparisonIn(test) ?? []);
  return tests.filter(looksForValue).some((test) => {
    const comparison = comparisonIn(test);
    if (!comparison) return true;
    const { fn, subject } = comparison;
    if (fn === "equal") return subject.type.kind !== "boolean" && subject.type.kind !== "enum";
    // This is how `includes` is spelled.
    if (subject.kind === "call" && subject.fn === "position") return true;
    const isOtherEnd = (other: typeof comparison): boolean =>
      other.fn.startsWith("less") && isAlike(other.subject, subject);
    return fn.startsWith("greater") && comparisons.some(isOtherEnd);
  });
}

const isLimit = (step: Step): boolean => step.kind === "limit" && step.count !== undefined && !step.guard.length;

const testsOf = (step: Step): readonly Expr[] =>
  step.kind === "filter" && !step.guard.length ? conjunctsOf(step.condition) : [];

function joinsToFew(step: Step): boolean {
  if (step.kind === "join") return step.how === "inner" && mayBeFew(step.right);
  return step.kind === "match" && !step.negated && !step.guard.length && mayBeFew(step.right);
}

/** Whether the step may leave far fewer rows than it gets. */
export const narrows = (step: Step): boolean => isLimit(step) || joinsToFew(step) || testsOf(step).some(looksForValue);

function isLikelyFew(relation: Relation): boolean {
  const { base, steps } = spineOf(relation);
  if (base.kind === "scan" && (base.source.kind === "inline" || base.source.kind === "constants")) return true;
  if (steps.some(isLimit) || (base.kind === "reuse" && mayBeFew(base.shared.relation))) return true;
  // A filter on a summary, such as that of a slice, seldom leaves few keys.
  const end = steps.findIndex(worksByGroup);
  const early = end < 0 ? steps : steps.slice(0, end);
  return early.some(joinsToFew) || keepFew(early.flatMap(testsOf));
}

const answers = new WeakMap<Relation, boolean>();

/** Whether it has a limit, a filter that is likely to keep few rows, or rows that the application gives. */
export function mayBeFew(relation: Relation): boolean {
  if (!answers.has(relation)) answers.set(relation, isLikelyFew(relation));
  return answers.get(relation)!;
}

/** Whether it ends with a page of rows, or has one row at most. */
export function isPage(relation: Relation): boolean {
  const limit = spineOf(relation).steps.findLast(isLimit);
  if (limit?.kind !== "limit") return isUnique(relation, []);
  return limit.count!.kind !== "literal" || Number(limit.count!.value) <= MAX_PAGE;
}
