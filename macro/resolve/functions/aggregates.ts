// Each of these is an aggregate in `summarize`, and a window over the group anywhere else.
import { fail, type Span } from "../../diagnostics/diagnostic.js";
import {
  ascending,
  call,
  coalesce,
  COUNT,
  FALSE,
  fromEnumRank,
  integer,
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
import { constantInteger, constantText } from "../expand.js";
import { expectAmount, expectBoolean, expectNumber, expectReal, requireComparable } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { literalTerm } from "../literals.js";
import type { Grouping } from "../scope.js";
import { settle, type Term } from "../term.js";
import { asText } from "./casts.js";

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

const end = (name: "first" | "last"): ChainFunction =>
  aggregate(`${name}(x)`, `The ${name} value in the current order, even if it is null.`, ({ pick, nonEmpty }, term) => {
    const x = settle(term);
    return pick(`${name}Value`, [x], { type: x.type, nullable: x.nullable || !nonEmpty });
  });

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
  fn("n()", "The count of rows.", (invocation) => invocation.scope.grouping(invocation).reduce("countRows", [], COUNT)),
  reducing("sum(x)", "The sum, or 0 over nothing. True counts as 1.", sum),
  reducing("mean(x)", "The mean. True counts as 1.", mean),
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
  aggregate(
    "cor(x, y)",
    "Pearson's correlation, over the rows that have both.",
    ({ reduce, scope }, x, { name, args, term }) =>
      reduce(
        "cor",
        [x, term(args[1]!, scope)].map((each) => expectReal(each, name)),
        { type: REAL, nullable: true },
      ),
  ),
  fn("nDistinct(x, ...others)", "The count of different values, or of combinations, without null.", nDistinct),
  end("first"),
  end("last"),
  aggregate(
    "nth(x, n)",
    "The value at a position from 1, or from the end if negative.",
    ({ pick }, term, { args, context, name }) => {
      const x = settle(term);
      const given = args[1]!;
      const known = given.kind === "unary" ? constantInteger(context, given, "The position") : undefined;
      if (known === 0) fail(given.span, "Positions count from 1.");
      const position = known ? integer(Math.abs(known)) : expectAmount(context, given, "position", name);
      return pick("nthValue", [x, position], { type: x.type, nullable: true }, known! < 0);
    },
  ),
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
