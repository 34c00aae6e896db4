// Functions that put many values into a few categories.
import { fail } from "../../diagnostics/diagnostic.js";
import {
  and,
  ascending,
  type Branch,
  call,
  cases,
  COUNT,
  integer,
  isNotNull,
  literal,
  onlyIf,
  real,
  test,
  text,
} from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { BOOLEAN, type EnumType, TEXT } from "../../plan/types.js";
import type { Syntax } from "../../read/syntax.js";
import { comparison } from "../compare.js";
import type { Context } from "../context.js";
import { constantOf, constantText } from "../expand.js";
import { expectAmount, expectNumber, expectText, requireComparable } from "../expect.js";
import { type ChainFunction, flagOf, fn, type Invocation } from "../invocation.js";
import { literalTerm } from "../literals.js";
import type { RowScope } from "../scope.js";
import { closed, settle } from "../term.js";
import { type Reducer, sum } from "./aggregates.js";
import { asText } from "./casts.js";

type Break = number | bigint;

const isBreak = (value: unknown): value is Break =>
  typeof value === "bigint" || (typeof value === "number" && !Number.isNaN(value));

/** From low to high, as R sorts them. */
function breaksOf(context: Context, syntax: Syntax): Break[] {
  const given: unknown = constantOf(context, syntax, "The breaks");
  if (!Array.isArray(given) || given.length < 2 || !given.every(isBreak)) {
    const hint = "Write cut(x, [0, 10, Infinity]). For buckets of equal size, write ntile(x, n).";
    return fail(syntax.span, "The breaks must be a list of at least two numbers.", hint);
  }
  const breaks = given.toSorted((a, b) => Number(a > b) - Number(a < b));
  const repeated = breaks.find((each, i) => i > 0 && each <= breaks[i - 1]!);
  return repeated === undefined ? breaks : fail(syntax.span, `The breaks hold ${repeated} twice.`);
}

function spellBreak(value: Break): string {
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return String(value);
  return String(Number(value.toPrecision(15))).replace("Infinity", "Inf");
}

function labelsOf({ context, options }: Invocation, breaks: readonly Break[], right: boolean): string[] {
  const ranges = breaks.slice(1).map((high, i) => `${spellBreak(breaks[i]!)},${spellBreak(high)}`);
  const syntax = options.get("$labels");
  if (!syntax) return ranges.map((range) => (right ? `(${range}]` : `[${range})`));
  const labels: unknown = constantOf(context, syntax, "`$labels`");
  if (!Array.isArray(labels) || !labels.every((label) => typeof label === "string")) {
    return fail(syntax.span, "`$labels` must be a list of texts.");
  }
  if (labels.length === ranges.length) return labels;
  const wanted = `one label for each interval, so ${ranges.length}`;
  return fail(syntax.span, `\`$labels\` needs ${wanted}, and has ${labels.length}.`);
}

function cut(invocation: Invocation): Expr {
  const { args, context, name, span, term } = invocation;
  const x = expectNumber(term(args[0]!), name);
  const breaks = breaksOf(context, args[1]!);
  const right = flagOf(invocation, "$right", true);
  const labels = labelsOf(invocation, breaks, right);
  const type: EnumType = { kind: "enum", labels: [...new Set(labels)] };

  // MySQL has no infinity, so the largest real stands in. Only a real can be past that.
  const isBelow = (limit: Break): Expr | undefined => {
    if (limit !== Infinity && limit !== -Infinity) {
      return comparison(right ? "<=" : "<", closed(x, span), literalTerm(limit, span), span);
    }
    if (x.type.kind !== "real" || right !== limit < 0) return undefined;
    return call(right ? "less" : "lessOrEqual", [x, real(Math.sign(limit) * Number.MAX_VALUE)], BOOLEAN);
  };
  const results = [null, ...labels].map((label) => literal(label, type));
  const tests = breaks.map(isBelow);
  const branches = tests.flatMap((holds, i): Branch[] => (holds ? [[holds, results[i]!]] : []));
  if (tests.at(-1)) return cases(branches);
  const highest = results.at(-1)!;
  if (x.nullable) return cases([...branches, [isNotNull(x), highest]]);
  return branches.length ? cases(branches, highest) : highest;
}

/** The rank of each row's value among the different values, from the heaviest. Null takes no place. */
function rankByWeight({ options, term }: Invocation, rows: RowScope, x: Expr): Expr {
  const byValue = { partition: [x] };
  const values: Parameters<Reducer>[0] = {
    nonEmpty: true,
    reduce: (aggregate, args, typed) => rows.window(aggregate, args, typed, byValue),
  };
  const given = options.get("$wt");
  const weight = given ? sum(values, term(given), "$wt") : values.reduce("countRows", [], COUNT);
  const isFirst = test("equal", rows.window("rowNumber", [], COUNT, byValue), integer(1));
  const standsForValue = x.nullable ? and([isFirst, isNotNull(x)]) : isFirst;
  const order = [{ ...ascending(weight), descending: true }];
  const rank = rows.window("rank", [], COUNT, { partition: [standsForValue], order });
  return values.reduce("max", [onlyIf(standsForValue, rank)], { ...COUNT, nullable: x.nullable });
}

/** An enum's levels are known in the build, so only text can take a `!!` value here. */
function otherOf({ context, options, term }: Invocation, isEnum: boolean): Expr {
  const given = options.get("$other");
  if (!given) return text("Other");
  if (given.kind === "value" && !isEnum) return expectText(term(given), "$other");
  return literalTerm(constantText(context, given, "`$other`"), given.span).as(TEXT);
}

function lump(invocation: Invocation): Expr {
  const { args, context, name } = invocation;
  const rows = invocation.scope.windows(invocation);
  const term = invocation.term(args[0]!);
  requireComparable(term, name);
  const x = rows.hide("value", settle(term));
  const spelled = asText(closed(x, term.span), name);
  const count = expectAmount(context, args[1]!, "count", name);
  const other = otherOf(invocation, x.type.kind === "enum");
  const lumped = cases([[test("greater", rankByWeight(invocation, rows, x), count), other]], spelled);
  if (x.type.kind !== "enum" || other.kind !== "literal") return lumped;
  const last = String(other.value);
  // Text and an enum are the same in SQL, so only the type changes.
  return { ...lumped, type: { kind: "enum", labels: [...x.type.labels.filter((label) => label !== last), last] } };
}

export const categories: readonly ChainFunction[] = [
  {
    ...fn("cut(x, breaks)", "The interval that a number is in, as an enum. Null outside the breaks.", cut),
    options: ["$labels", "$right"],
  },
  {
    ...fn("lump(x, n)", 'Keeps the n most frequent values and their ties. The rest become "Other"; null stays.', lump),
    options: ["$wt", "$other"],
  },
];
