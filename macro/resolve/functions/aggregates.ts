// Each of these is an aggregate in `summarize`, and a window over the group anywhere else.
import type { Span } from "../../diagnostics/diagnostic.js";
import {
  apply,
  ascending,
  call,
  coalesce,
  COUNT,
  FALSE,
  fromEnumRank,
  isNotNull,
  isNull,
  literal,
  onlyIf,
  or,
  orderable,
  real,
  test,
  text,
  TRUE,
} from "../../plan/build.js";
import type { AggregateName, Expr } from "../../plan/expr.js";
import { withinLimits } from "../../plan/type-limits.js";
import { type ColumnType, INTEGER, listOfType, REAL, TEXT } from "../../plan/types.js";
import { constantText } from "../expand.js";
import { expectAmount, expectBoolean, expectNumber, expectReal, requireComparable } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { literalTerm } from "../literals.js";
import type { Grouping } from "../scope.js";
import { settle, type Term } from "../term.js";
import { asText } from "./casts.js";
import { picks } from "./picks.js";

export type Reducer = (grouping: Pick<Grouping, "reduce" | "nonEmpty">, x: Term, who: string) => Expr;

/** An aggregate that is null just when it has no value to work on. */
const ofValues = (
  { reduce, nonEmpty }: Parameters<Reducer>[0],
  name: AggregateName,
  args: readonly Expr[],
  type: ColumnType,
): Expr => reduce(name, args, { type, nullable: args[0]!.nullable || !nonEmpty });

export const sum: Reducer = (grouping, term, who) => {
  const x = term.type?.kind === "boolean" ? call("toInteger", [settle(term)], INTEGER) : expectNumber(term, who);
  const type = x.type.kind === "decimal" ? { ...x.type, precision: undefined } : x.type;
  return coalesce(ofValues(grouping, "sum", [x], type), literal(type.kind === "decimal" ? "0" : 0, type));
};

export const mean: Reducer = (grouping, term, who) =>
  ofValues(
    grouping,
    "mean",
    [term.type?.kind === "boolean" ? call("toReal", [settle(term)], REAL) : expectReal(term, who)],
    REAL,
  );

export const extreme =
  (name: "min" | "max"): Reducer =>
  (grouping, term, who) => {
    requireComparable(term, who);
    const x = settle(term);
    const rank = orderable(x);
    const result = ofValues(grouping, name, [rank], rank.type);
    return x.type.kind === "enum" ? fromEnumRank(result, x.type) : result;
  };

export const any: Reducer = (grouping, term, who) =>
  coalesce(ofValues(grouping, "max", [expectBoolean(term, who)], FALSE.type), FALSE);
export const all: Reducer = (grouping, term, who) =>
  coalesce(ofValues(grouping, "min", [expectBoolean(term, who)], TRUE.type), TRUE);

export const collect = ({ reduce }: Pick<Grouping, "reduce">, x: Expr, span: Span): Expr =>
  reduce("list", [x], { type: withinLimits(listOfType(x), span), nullable: false });

const aggregate = (
  usage: string,
  summary: string,
  build: (grouping: Grouping, x: Term, call: Invocation) => Expr,
): ChainFunction =>
  fn(usage, summary, (invocation) => {
    const grouping = invocation.scope.grouping(invocation);
    return build(grouping, invocation.term(invocation.args[0]!, grouping.scope), invocation);
  });

const reducing = (usage: string, summary: string, reducer: Reducer): ChainFunction =>
  aggregate(usage, summary, (grouping, x, { name }) => reducer(grouping, x, name));

const spread = (name: "sd" | "variance", summary: string): ChainFunction =>
  aggregate(`${name}(x)`, summary, ({ reduce }, x) =>
    reduce(name, [expectReal(x, name)], { type: REAL, nullable: true }),
  );

const ofPairs = (name: "cor" | "cov", summary: string): ChainFunction =>
  aggregate(`${name}(x, y)`, `${summary}, over the rows that have both.`, ({ reduce, scope }, x, { args, term }) => {
    const pair = [x, term(args[1]!, scope)].map((each) => expectReal(each, name));
    return reduce(name, pair, { type: REAL, nullable: true });
  });

function count(invocation: Invocation): Expr {
  const { scope, reduce } = invocation.scope.grouping(invocation);
  const values = invocation.terms(scope).map(settle);
  return reduce(values.length ? "count" : "countRows", values, COUNT);
}

/** Null if the weights add up to 0. */
function weightedMean(grouping: Grouping, term: Term, { args, name, term: termOf }: Invocation): Expr {
  const x = term.type?.kind === "boolean" ? call("toReal", [settle(term)], REAL) : expectReal(term, name);
  const weight = expectReal(termOf(args[1]!, grouping.scope), name);
  const addends = [apply("multiply", x, weight), x.nullable ? onlyIf(isNotNull(x), weight) : weight];
  const sums = addends.map((addend) => ofValues(grouping, "sum", [addend], REAL));
  return call("divide", sums, REAL, true);
}

function nDistinct(invocation: Invocation): Expr {
  const { scope, reduce, rows } = invocation.scope.grouping(invocation);
  const values = invocation.terms(scope).map((term) => (requireComparable(term, invocation.name), settle(term)));
  if (values.length === 1) return reduce("countDistinct", values, COUNT);
  // Equal combinations have equal ranks.
  const rank = rows.window("denseRank", [], COUNT, { order: values.map(ascending) });
  const missing = values.filter(({ nullable }) => nullable).map(isNull);
  return reduce("countDistinct", [missing.length ? onlyIf(test("not", or(missing)), rank) : rank], COUNT);
}

export const aggregates: readonly ChainFunction[] = [
  fn("n(x?)", "The count of rows, or of the values that are not null.", count),
  reducing("sum(x)", "The sum, or 0 over nothing. True counts as 1.", sum),
  reducing("mean(x)", "The mean. True counts as 1.", mean),
  aggregate("weightedMean(x, weight)", "The weighted mean, over the rows that have both.", weightedMean),
  reducing("min(x)", "The smallest value.", extreme("min")),
  reducing("max(x)", "The largest value.", extreme("max")),
  reducing("any(condition)", "Whether any is true; false over nothing.", any),
  reducing("all(condition)", "Whether none is false; true over nothing.", all),
  aggregate("median(x)", "The median.", (grouping, x, { name }) =>
    ofValues(grouping, "quantile", [expectReal(x, name), real(0.5)], REAL),
  ),
  aggregate(
    "quantile(x, share)",
    "The quantile, interpolated as R does by default.",
    (grouping, x, { name, args, context }) =>
      ofValues(grouping, "quantile", [expectReal(x, name), expectAmount(context, args[1]!, "share", name)], REAL),
  ),
  spread("sd", "The sample standard deviation; null for fewer than two values."),
  spread("variance", "The sample variance; null for fewer than two values."),
  ofPairs("cor", "Pearson's correlation"),
  ofPairs("cov", "The sample covariance"),
  fn("nDistinct(x, ...others)", "The count of different values, or of combinations, without null.", nDistinct),
  ...picks,
  aggregate("list(x)", "The values as a list, nulls too, in the current order.", (grouping, x, { span }) =>
    collect(grouping, settle(x), span),
  ),
  aggregate(
    "strFlatten(x, separator?)",
    "The values as one text, in the current order.",
    (grouping, x, { args: [, given], context, name, term }) => {
      const fixed = (): Expr =>
        given ? literalTerm(constantText(context, given, "The separator"), given.span).as(TEXT) : text("");
      return ofValues(
        grouping,
        "join",
        [asText(x, name), given?.kind === "value" ? term(given).as(TEXT) : fixed()],
        TEXT,
      );
    },
  ),
];
