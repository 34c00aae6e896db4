// Functions that tell which group a row is of.
import { excerpt, fail } from "../../diagnostics/diagnostic.js";
import { listOf } from "../../diagnostics/suggest.js";
import { ascending, COUNT, integer, windowOf } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { namesOf } from "../frame.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { selectOne } from "../selectors.js";
import { Summary, summaryOf } from "../summary.js";

function groupId(invocation: Invocation): Expr {
  const { scope, span } = invocation;
  if (summaryOf(scope)?.totals) {
    fail(span, "A total is of no one group, so `groupId` cannot be used with `$totals`.", "Use rowNumber afterwards.");
  }
  const order = scope.partition.map(ascending);
  const rank = windowOf("denseRank", [], COUNT, { partition: [], order, span });
  if (scope instanceof Summary) return order.length ? scope.overGroups("group_id", rank) : integer(1);
  const rows = scope.windows(invocation);
  return order.length ? rows.hide("group_id", rank) : integer(1);
}

function isTotal({ scope, span, args, name }: Invocation): Expr {
  const summary = summaryOf(scope);
  if (!summary?.totals) {
    const hint = 'Write summarize({ all: isTotal(key), $by: key, $totals: "rollup" }).';
    return fail(span, "`isTotal` belongs in a `summarize` that has `$totals`.", hint);
  }
  if (scope !== summary) fail(span, "`isTotal` tells of a row of the result, so no aggregate can read it.");
  const keys = namesOf(summary.keys);
  const index = keys.indexOf(selectOne(scope, args[0]!, name).name);
  if (index >= 0) return summary.isTotal(index);
  const given = args[0]!.span;
  return fail(given, `\`${excerpt(given)}\` is not a key of this summary.`, `Its keys are ${listOf(keys)}.`);
}

export const groups: readonly ChainFunction[] = [
  fn("groupId()", "The group's number from 1, in the order of the keys, with nulls last.", groupId),
  fn("isTotal(key)", "With `$totals`: whether the key is null because it was summed over.", isTotal),
];
