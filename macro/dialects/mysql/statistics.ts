// Statistics in terms of sums and counts, for a group or for a window.
import { and, apply, call, columnFor, COUNT, isNotNull, onlyIf, real, test, windowOf } from "../../plan/build.js";
import type { AggregateName, Expr } from "../../plan/expr.js";
import { type Definition, extend, Extender, type Group, type Relation } from "../../plan/relation.js";
import { REAL, type Typed } from "../../plan/types.js";

export const MAYBE_REAL: Typed = { type: REAL, nullable: true };

/** Where the parts of a statistic are computed. */
export interface Parts {
  readonly partition: readonly Expr[];
  /** Gives each row a column. */
  readonly add: (expr: Expr) => Expr;
  /** An aggregate over the same rows as the statistic. */
  readonly reduce: (fn: AggregateName, x: Expr, typed: Typed) => Expr;
}

export const toReal = (x: Expr): Expr => call("toReal", [x], REAL);
export const ratio = (a: Expr, b: Expr): Expr => call("divide", [a, b], REAL, true);

/** Sums of products lose their digits unless the values lie around zero. */
const centered = (x: Expr, { add, partition }: Parts): Expr =>
  apply("subtract", x, add(windowOf("mean", [x], MAYBE_REAL, { partition })));

function covariance(x: Expr, y: Expr, { reduce }: Parts): Expr {
  const count = toReal(reduce("count", x, COUNT));
  const sumOfX = reduce("sum", x, MAYBE_REAL);
  const sumOfY = x === y ? sumOfX : reduce("sum", y, MAYBE_REAL);
  const products = reduce("sum", apply("multiply", x, y), MAYBE_REAL);
  const spread = apply("subtract", products, ratio(apply("multiply", sumOfX, sumOfY), count));
  return ratio(spread, apply("subtract", count, real(1)));
}

export function variance(x: Expr, parts: Parts): Expr {
  const deviation = centered(x, parts);
  return apply("greatest", covariance(deviation, deviation, parts), real(0));
}

/** Both values, centered, on the rows that have both. */
function pairs(args: readonly Expr[], parts: Parts): [Expr, Expr] {
  const present = args.filter(({ nullable }) => nullable).map(isNotNull);
  return args.map((arg) => (present.length ? onlyIf(and(present), arg) : arg)).map((arg) => centered(arg, parts)) as [
    Expr,
    Expr,
  ];
}

function correlation(args: readonly Expr[], parts: Parts): Expr {
  const [x, y] = pairs(args, parts);
  const spreads = [x, y].map((each) => parts.reduce("variance", each, MAYBE_REAL));
  const value = ratio(covariance(x, y, parts), apply("sqrt", apply("multiply", ...spreads)));
  return apply("least", apply("greatest", value, real(-1)), real(1));
}

export const OF_PAIRS = {
  cor: correlation,
  cov: (args: readonly Expr[], parts: Parts): Expr => covariance(...pairs(args, parts), parts),
};

/**
 * MariaDB slides a frame by subtracting the value that leaves it, so one large real spoils all later sums.
 * Decimals subtract exactly, and take all but the reals that are too large or too small for them.
 */
export function slidingSum(x: Expr, reduce: (x: Expr) => Expr): Expr {
  const size = apply("abs", x);
  const fits = and([test("greater", size, real(1e-13)), test("less", size, real(1e30))]);
  const share = (condition: Expr): Expr => apply("multiply", x, toReal(condition));
  const exact = reduce(call("toDecimal", [share(fits)], { kind: "decimal" }));
  return apply("add", toReal(exact), reduce(share(test("not", fits))));
}

export function withCorrelations(group: Group): Relation {
  const before = new Extender(group.input);
  const aggregates: Definition[] = [];
  const after: Definition[] = [];
  const parts: Parts = {
    partition: group.keys,
    add: (expr) => before.add("value", expr),
    reduce(fn, x, typed) {
      const expr: Expr = { kind: "aggregate", fn, args: [x], order: [], ...typed };
      aggregates.push({ column: columnFor("value", expr), expr });
      return aggregates.at(-1)!.column;
    },
  };
  for (const { column, expr } of group.aggregates) {
    if (expr.kind === "aggregate" && (expr.fn === "cor" || expr.fn === "cov")) {
      after.push({ column, expr: OF_PAIRS[expr.fn](expr.args, parts) });
    } else aggregates.push({ column, expr });
  }
  const grouped: Relation = { ...group, input: before.relation, aggregates };
  return after.reduce<Relation>((input, { column, expr }) => extend(input, column, expr), grouped);
}
