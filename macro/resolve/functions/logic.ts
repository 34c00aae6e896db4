// Conditions, conditionals and nulls.
import { excerpt, fail } from "../../diagnostics/diagnostic.js";
import {
  and,
  apply,
  type Branch,
  cases,
  coalesce,
  FALSE,
  isNull,
  isSame,
  literal,
  nonNull,
  or,
  real,
  test,
} from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { columnName } from "../../read/syntax.js";
import { comparable, orderables, provenNonNull, provenUnlessTrue } from "../compare.js";
import { columnsAcross } from "../entries.js";
import { applied, expand, spliced } from "../expand.js";
import { expectBoolean, expectReal, requireComparable } from "../expect.js";
import { findColumn } from "../frame.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { parameterOf } from "../literals.js";
import { combine, type Mismatch, mismatchIn, settle, sharedType, type Term } from "../term.js";
import { includes } from "./lists.js";
import { isInChain } from "./subqueries.js";

/** The square root of a real's precision, as in dplyr. */
const NEAR = 2 ** -26;

/** Reports the last of `values` that has one of the two types. */
export const mixedResults =
  (values: readonly Term[], { span, name }: Pick<Invocation, "span" | "name">): Mismatch =>
  (a, b) => {
    const place = values.findLast(({ type }) => type?.kind === a.kind || type?.kind === b.kind)?.span ?? span;
    return mismatchIn(place, (x, y) => `The results of \`${name}\` must have one type, and these are ${x} and ${y}.`)(
      a,
      b,
    );
  };

/** A term that is any one of `values`. */
export const anyOf = (
  values: readonly Term[],
  call: Pick<Invocation, "span" | "name">,
  build: (values: Expr[]) => Expr,
): Term =>
  combine(values, {
    span: call.span,
    mismatch: mixedResults(values, call),
    build: (exprs) => ({ ...build(exprs), type: sharedType(exprs) }),
  });

/** The value of the first condition that is true. One value more than there are conditions is for when none is. */
function firstTrue(conditions: readonly Expr[], values: readonly Term[], call: Invocation): Term {
  return anyOf(values, call, (exprs) => {
    const known: number[] = [];
    const results = exprs.map((value, i) => {
      const condition = conditions[i];
      const proven =
        value.kind === "column" && [...known, ...(condition ? provenNonNull(condition, true) : [])].includes(value.id);
      if (condition) known.push(...provenUnlessTrue(condition));
      return proven ? nonNull(value) : value;
    });
    return cases(
      conditions.map((condition, i): Branch => [condition, results[i]!]),
      results[conditions.length],
    );
  });
}

export function conditional(call: Invocation): Term {
  const [condition, ...values] = call.terms();
  return firstTrue([expectBoolean(condition, call.name)], values, call);
}

export const firstNonNull = (terms: readonly Term[], call: Pick<Invocation, "span" | "name">): Term =>
  anyOf(terms, call, (exprs) => coalesce(...exprs));

function isIn(call: Invocation): Expr {
  const { context, span, name } = call;
  const x = call.term(call.args[0]!);
  const isColumn = (each: string): boolean => findColumn(call.scope.columns, each) !== undefined;
  const list = expand(context, call.args[1]!, isColumn);
  requireComparable(x, name);
  if (list.kind === "value") {
    const value = settle(x);
    return test("inList", value, parameterOf(context, list, value.type, { list: true, compared: true }));
  }
  if (list.kind !== "array") {
    if (context.grammar.isSource(context, list) && !(list.kind === "name" && isColumn(list.name))) {
      return isInChain(call, x, list);
    }
    const given = list.kind !== "name" || isColumn(list.name) ? call.term(list) : undefined;
    if (given?.type?.kind === "list") return includes(given, x, call);
    const hint = list.kind === "name" ? `To use the variable, write \`!!${list.name}\`.` : undefined;
    return fail(list.span, "`isIn` takes a list, as in [a, b] or !!list, or a chain.", hint);
  }
  const items = context.all(spliced(context, list.items, "literals"), (item) => call.term(item));
  const missing = items.find((item) => item.literal === null);
  if (missing) {
    fail(
      missing.span,
      "Null equals nothing, so it is never found in a list.",
      `Write isIn(...) || ${excerpt(x.span)} == null.`,
    );
  }
  return items.length ? test("isIn", ...comparable([x, ...items], span, name)) : FALSE;
}

const quantified = (usage: string, summary: string, join: (parts: Expr[]) => Expr): ChainFunction =>
  fn(usage, summary, ({ scope, args: [selector, predicate], term, name, context }) =>
    join(
      context.all(columnsAcross(scope, selector!), (column) => {
        const reference = columnName(column.name, selector!);
        return expectBoolean(term(predicate ? applied(predicate, [reference]) : reference), name);
      }),
    ),
  );

export const logic: readonly ChainFunction[] = [
  fn("between(x, low, high)", "Whether x is from low to high, both included.", (call) => {
    const [x, low, high] = orderables(call.terms(), call.span, call.name);
    return and([test("greaterOrEqual", x!, low!), test("lessOrEqual", x!, high!)]);
  }),
  fn(
    "isIn(x, list)",
    "Whether x is in the list, or in the one column of a chain. False for an empty list, even if x is null.",
    isIn,
  ),
  fn("isSame(a, b)", "Equality in which null equals null. A !! value in it may be null.", (call) => {
    const [a, b] = comparable(call.terms(), call.span, call.name, { nullable: true });
    return isSame(a!, b!);
  }),
  fn("near(a, b, tolerance?)", "Whether two numbers differ by less than the tolerance, by default 1.5e-8.", (call) => {
    const [a, b, tolerance = real(NEAR)] = call.terms().map((term) => expectReal(term, call.name));
    return test("less", apply("abs", apply("subtract", a!, b!)), tolerance);
  }),
  fn(
    "ifElse(condition, yes, no, missing?)",
    "yes or no by the condition, and missing (or null) if that is null.",
    (call) => {
      const [given, yes, no, missing] = call.terms();
      const condition = expectBoolean(given, call.name);
      if (missing) return firstTrue([condition, test("not", condition)], [yes, no, missing], call);
      return firstTrue(condition.nullable ? [condition, test("not", condition)] : [condition], [yes, no], call);
    },
  ),
  fn(
    "caseWhen(pair, ...others)",
    "The value of the first [condition, value] pair that is true, else the last argument.",
    (call) => {
      const { context, args } = call;
      const parts = context.all(args, (arg, i) => {
        const pair = arg.kind === "array" ? spliced(context, arg.items) : undefined;
        if (pair?.length === 2) {
          return { condition: expectBoolean(call.term(pair[0]!), call.name), value: call.term(pair[1]!) };
        }
        if (pair || i === 0 || i < args.length - 1) {
          fail(arg.span, "`caseWhen` takes [condition, value] pairs, and may end with one plain value.");
        }
        return { value: call.term(arg) };
      });
      return firstTrue(
        parts.flatMap(({ condition }) => condition ?? []),
        parts.map(({ value }) => value),
        call,
      );
    },
  ),
  fn("coalesce(x, ...others)", "The first value that is not null.", (call) => firstNonNull(call.terms(), call)),
  fn("nullIf(x, value)", "Null where x equals the value, and x elsewhere.", (call) => {
    const terms = call.terms();
    const [a, b] = comparable(terms, call.span, call.name);
    const x = terms[0].type ? settle(terms[0]) : a!;
    return cases([[terms[1].literal === null ? isNull(x) : test("equal", a!, b!), literal(null, x.type)]], x);
  }),
  fn("nullable(value)", "Lets a !! value be null.", ({ args: [value], term, span }) => {
    if (value!.kind !== "value") fail(value!.span, "`nullable` takes a !! value.", "Write nullable(!!value).");
    const inner = term(value!);
    return { ...inner, span, isNullable: true, as: (type, use) => inner.as(type, { ...use, nullable: true }) };
  }),
  quantified("ifAny(columns, test?)", "Whether the test holds for any of the columns.", or),
  quantified("ifAll(columns, test?)", "Whether the test holds for all of the columns.", and),
];
