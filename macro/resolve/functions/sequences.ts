// `seq`. Its length is worked out and checked first, so that one which is too long is never made.
import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../limits.js";
import { apply, asserted, call, cases, coalesce, integer, knownNumber, test, text } from "../../plan/build.js";
import type { Expr, TimeUnit } from "../../plan/expr.js";
import { BIGINT, type ColumnType, DATE, INTEGER, isTemporal, listOfType, TIMESTAMP } from "../../plan/types.js";
import type { Syntax } from "../../read/syntax.js";
import { expand } from "../expand.js";
import { expectAmount, expectTemporal, expectWhole, wrongType } from "../expect.js";
import { findColumn } from "../frame.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import type { Term } from "../term.js";
import { unitsBetween } from "./date-diff.js";
import { durationOf, isDuration } from "./dates.js";

const TOO_LONG = `A sequence may have at most ${LIMITS.sequence.toLocaleString("en")} items.`;
const NOT_POSITIVE = "The step of seq must be positive.";

interface Stride {
  readonly size: Expr;
  /** Absent for numbers. */
  readonly unit?: TimeUnit;
}

function positiveWhole({ context, term, name }: Invocation, syntax: Syntax): Expr {
  if (syntax.kind === "value") return expectAmount(context, syntax, "position", name);
  const size = expectWhole(term(syntax), name);
  const known = knownNumber(size);
  if (known === undefined) return asserted(test("greater", size, integer(0)), NOT_POSITIVE, size);
  return known > 0 ? size : fail(syntax.span, NOT_POSITIVE, "To count down, unnest it and arrange with desc.");
}

function strideOf(invocation: Invocation, step: Syntax | undefined, isTimed: boolean): Stride {
  if (!step) return { size: integer(1), unit: isTimed ? "days" : undefined };
  if (!isTimed) return { size: positiveWhole(invocation, step) };
  if (!isDuration(step)) fail(step.span, "A sequence of dates or timestamps steps by a duration.", "Write days(7).");
  const { amount, unit, factor } = durationOf(step);
  const size = positiveWhole(invocation, amount);
  const known = knownNumber(size);
  if (known !== undefined) return { size: integer(known * factor), unit };
  return { size: factor === 1 ? size : apply("multiply", size, integer(factor)), unit };
}

/** A `!!` value has the type of the other end. Dates become timestamps for a step of less than a day. */
function itemTypeOf(ends: readonly Term[], { unit }: Stride, who: string): ColumnType {
  if (!unit) {
    const fraction = ends.find(({ canBeWhole }) => !canBeWhole);
    if (fraction) wrongType(fraction, who, "whole numbers, dates or timestamps", "Convert it with asInteger.");
    return ends.some(({ type }) => type?.kind === "bigint") ? BIGINT : INTEGER;
  }
  const kinds = ends.filter(({ type }) => type).map((end) => expectTemporal(end, who).type.kind);
  return kinds.includes("timestamp") || (unit !== "months" && unit !== "days") ? TIMESTAMP : DATE;
}

function countOf(from: Expr, to: Expr, { size, unit }: Stride): Expr {
  const distance = unit ? unitsBetween(from, to, unit.slice(0, -1)) : apply("subtract", to, from);
  const steps = knownNumber(size) === 1 ? distance : apply("quotient", distance, size);
  // An empty sequence reads its step too, or only some engines would find that the step is not positive.
  const none = size.kind === "call" ? coalesce(apply("multiply", size, integer(0)), integer(0)) : integer(0);
  return cases([[test("less", to, from), none]], apply("add", steps, integer(1)));
}

function seq(invocation: Invocation): Expr {
  const { args, context, scope, term, name, span } = invocation;
  const ends = context.all(args.slice(0, 2), (arg) => term(arg));
  const step = args[2] && expand(context, args[2], (each) => findColumn(scope.columns, each) !== undefined);
  const isTime = ({ type, literal }: Term): boolean => typeof literal === "string" || Boolean(type && isTemporal(type));
  const stride = strideOf(invocation, step, ends.some(isTime) || Boolean(step && isDuration(step)));
  const type = itemTypeOf(ends, stride, name);
  const [from, to] = ends.map((end) => end.as(type)) as [Expr, Expr];

  const [first, last, size] = [from, to, stride.size].map((expr) => (stride.unit ? NaN : (knownNumber(expr) ?? NaN)));
  const known = Math.max(Math.floor((last! - first!) / size!) + 1, 0);
  if (known > LIMITS.sequence) fail(span, TOO_LONG, "Take a larger step, or ends that are closer.");
  const count = countOf(from, to, stride);
  const checked = asserted(test("lessOrEqual", count, integer(LIMITS.sequence)), TOO_LONG, count);
  const isExact = type.kind === "integer" && !Number.isNaN(known);
  const parts = [from, isExact ? integer(known) : checked, stride.size, text(stride.unit ?? "")];
  return call("sequence", parts, listOfType({ type, nullable: false }));
}

export const sequences: readonly ChainFunction[] = [
  fn(
    "seq(from, to, step?)",
    "A list of integers, dates or timestamps, up to and including `to`. The step is by default 1 or days(1).",
    seq,
  ),
];
