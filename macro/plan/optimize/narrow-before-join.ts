// A filter or a limit that follows a join to a summary moves before it, so that restrict-summary.ts finds few keys.
//
//     SELECT … FROM person LEFT JOIN counts ON … ORDER BY person.id LIMIT 20
//     SELECT … FROM (SELECT … FROM person ORDER BY id LIMIT 20) LEFT JOIN counts ON … ORDER BY id LIMIT 20
//
// A filter that reads only the left side drops the same rows on either side of an inner or left join. A limit passes
// only left joins that match once at most, as those give one row for each row.
import { and } from "../build.js";
import { conjunctsOf, type Expr } from "../expr.js";
import { columnsOf, filter, type Filter, type Limit, type Relation, rewrite, stack, type Step } from "../relation.js";
import { matchesAtMostOne } from "../unique.js";
import { idsOf, readsOnly } from "./columns.js";
import { cannotFail, isMovable } from "./conditions.js";
import { looksForValue } from "./sizes.js";
import { isSummary } from "./summaries.js";

/** Keeps the search from growing with the square of a long chain. */
const MAX_PASSED = 30;

/** `relation` with `put` applied below the lowest join to a summary that can be reached, if there is one. */
function sunk(
  relation: Relation,
  reads: readonly Expr[],
  passes: (step: Step) => boolean,
  put: (input: Relation) => Relation,
): Relation | undefined {
  const passed: Step[] = [];
  let depth = 0;
  for (let step = relation; "input" in step && passed.length < MAX_PASSED && passes(step); step = step.input) {
    passed.push(step);
    const isGoal = step.kind === "join" && isSummary(step.right);
    if (isGoal && readsOnly(reads, idsOf(columnsOf(step.input)))) depth = passed.length;
  }
  const lowest = passed[depth - 1];
  return lowest && stack(put(lowest.input), passed.slice(0, depth).reverse());
}

const isPlainColumn = (step: Step): boolean => step.kind === "extend" && isMovable(step.expr);

function passesFilter(step: Step): boolean {
  if (step.kind === "join") return step.how === "inner" || step.how === "left";
  return isPlainColumn(step) || (step.kind === "filter" && isMovable(step.condition));
}

const passesLimit = (step: Step): boolean =>
  step.kind === "join" ? step.how === "left" && matchesAtMostOne(step.right, step.condition) : isPlainColumn(step);

function sinkFilter(step: Filter): Relation {
  let { input } = step;
  const staying: Expr[] = [];
  for (const part of conjunctsOf(step.condition)) {
    const isWorthIt = looksForValue(part) && cannotFail(part);
    const moved = isWorthIt ? sunk(input, [part], passesFilter, (below) => filter(below, part)) : undefined;
    if (moved) input = moved;
    else staying.push(part);
  }
  if (input === step.input) return step;
  return staying.length ? filter(input, and(staying)) : input;
}

function sinkLimit(step: Limit): Relation {
  const keys = step.order.map(({ expr }) => expr);
  const input = sunk(step.input, keys, passesLimit, (below) => ({ ...step, input: below }));
  // The limit stays too, as a collation that ignores case can make a key match twice after all.
  return input ? { ...step, input, offset: undefined } : step;
}

export function narrowBeforeJoins(root: Relation): Relation {
  return rewrite(root, (step) => {
    if (step.kind === "filter" && !step.guard.length) return sinkFilter(step);
    return step.kind === "limit" && step.count && !step.guard.length ? sinkLimit(step) : step;
  });
}
