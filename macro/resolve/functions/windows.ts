// Functions that give each row a value from its place among the others.
import { fail } from "../../diagnostics/diagnostic.js";
import {
  call,
  coalesce,
  COUNT,
  FALSE,
  guarded,
  integer,
  isNull,
  isSame,
  onlyIf,
  or,
  test,
  UP_TO_HERE,
} from "../../plan/build.js";
import type { Expr, SortKey, WindowName } from "../../plan/expr.js";
import { INTEGER, REAL } from "../../plan/types.js";
import type { Syntax } from "../../read/syntax.js";
import { expectAmount, requireComparable } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { followedBy, sortKeys } from "../sort-keys.js";
import { settle, sharedType, typeOf, unify } from "../term.js";
import { all, any, extreme, mean, type Reducer, sum } from "./aggregates.js";
import { mixedResults } from "./logic.js";

/** Whether any key in force is null, or nothing if none can be. */
export function anyKeyIsNull(keys: readonly SortKey[]): Expr | undefined {
  const tests = keys
    .filter(({ expr }) => expr.nullable)
    .map(({ expr, guard }) => coalesce(guarded(guard, isNull(expr)), FALSE));
  return tests.length ? or(tests) : undefined;
}

function ranking(invocation: Invocation, name: WindowName, by: readonly Syntax[], args: readonly Expr[] = []): Expr {
  const { scope, term, span } = invocation;
  const rows = scope.windows(invocation);
  const keys = by.length ? sortKeys({ who: invocation.name, scope, rows, term }, by) : rows.orderFor(invocation);
  const missing = by.length ? anyKeyIsNull(keys) : undefined;
  // Nulls sort last, so with one key they do not disturb a count from the start.
  const countsFromStart = keys.length === 1 && ["rank", "denseRank", "rowNumber"].includes(name);
  const partition = missing && !countsFromStart ? [missing] : [];
  const order = name === "rowNumber" || name === "ntile" ? followedBy(keys, rows.order) : keys;
  const type = name === "percentRank" || name === "cumeDist" ? REAL : INTEGER;
  let rank: Expr = rows.window(name, args, { type, nullable: false }, { partition, order, span });
  // It divides by one less than the count, so a lone value has none.
  if (name === "percentRank") {
    rank = onlyIf(test("greater", rows.window("countRows", [], COUNT, { partition }), integer(1)), rank);
  }
  return missing ? onlyIf(test("not", missing), rank) : rank;
}

const rank = (usage: string, summary: string, name: WindowName): ChainFunction =>
  fn(usage, summary, (invocation) => ranking(invocation, name, invocation.args));

const offset = (name: "lag" | "lead", summary: string): ChainFunction =>
  fn(`${name}(x, n?, default?)`, summary, (invocation) => {
    const { args, context, term, span } = invocation;
    const rows = invocation.scope.windows(invocation);
    const terms = context.all([args[0]!, ...args.slice(2)], (arg) => term(arg));
    const type = unify(terms, mixedResults(terms, invocation)) ?? typeOf(terms[0]!);
    const values = terms.map((each) => each.as(type));
    const [x, fallback] = values as [Expr, Expr?];
    const distance = args[1] ? expectAmount(context, args[1], "count", name) : integer(1);
    const typed = { type: sharedType(values), nullable: x.nullable || (fallback?.nullable ?? true) };
    return rows.window(name, [x, distance, ...values.slice(1)], typed, { order: rows.orderFor(invocation), span });
  });

const cumulative = (usage: string, summary: string, reducer: Reducer): ChainFunction =>
  fn(usage, summary, (invocation) => {
    const { span, name } = invocation;
    const rows = invocation.scope.windows(invocation);
    const [x] = invocation.terms();
    const over = { order: rows.orderFor(invocation), frame: UP_TO_HERE, span };
    return reducer(
      { nonEmpty: true, reduce: (aggregate, args, typed) => rows.window(aggregate, args, typed, over) },
      x,
      name,
    );
  });

function consecutiveId(invocation: Invocation): Expr {
  const rows = invocation.scope.windows(invocation);
  const values = invocation.terms().map((term) => (requireComparable(term, invocation.name), settle(term)));
  // Both passes follow the row numbers, so that they break ties alike.
  const position = rows.window("rowNumber", [], COUNT, { order: rows.orderFor(invocation) });
  const before = values.map((x) =>
    rows.window("lag", [x, integer(1)], { type: x.type, nullable: true }, { order: rows.order }),
  );
  const starts = or([test("equal", position, integer(1)), ...values.map((x, i) => test("not", isSame(x, before[i]!)))]);
  const order = [{ expr: position, descending: false, guard: [] }];
  return rows.window("sum", [call("toInteger", [starts], INTEGER)], COUNT, { order, frame: UP_TO_HERE });
}

export const windows: readonly ChainFunction[] = [
  rank("rowNumber(...keys)", "The row's position from 1, in the current order or by the keys.", "rowNumber"),
  rank("minRank(x, ...others)", "The rank, with gaps after ties. Null is unranked.", "rank"),
  rank("denseRank(x, ...others)", "The rank, with no gaps. Null is unranked.", "denseRank"),
  rank(
    "percentRank(x, ...others)",
    "The rank on a scale from 0 to 1. Null for null, and for a lone value.",
    "percentRank",
  ),
  rank("cumeDist(x, ...others)", "The share of values that are at most this one.", "cumeDist"),
  fn("ntile(x, n)", "The bucket from 1 to n, with the larger buckets first.", (invocation) => {
    const { args, context, name } = invocation;
    if (args[0]!.kind === "literal") fail(args[0]!.span, "`ntile` takes what to rank by first.", "Write ntile(x, n).");
    return ranking(invocation, "ntile", [args[0]!], [expectAmount(context, args[1]!, "position", name)]);
  }),
  offset("lag", "The value n rows before, or the default where there is no such row."),
  offset("lead", "The value n rows after, or the default where there is no such row."),
  cumulative("cumsum(x)", "The sum so far.", sum),
  cumulative("cummean(x)", "The mean so far.", mean),
  cumulative("cummin(x)", "The smallest value so far.", extreme("min")),
  cumulative("cummax(x)", "The largest value so far.", extreme("max")),
  cumulative("cumany(condition)", "Whether any was true so far.", any),
  cumulative("cumall(condition)", "Whether none was false so far.", all),
  fn("consecutiveId(x, ...others)", "A number from 1 that goes up whenever a value changes.", consecutiveId),
];
