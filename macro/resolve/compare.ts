import { fail, type Span } from "../diagnostics/diagnostic.js";
import { isNotNull, isNull, orderable, test } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import { isWhole } from "../plan/types.js";
import { requireComparable } from "./expect.js";
import { requireLabel } from "./literals.js";
import { baseType, mismatchIn, settle, type Term, typeOf, unify, type Use } from "./term.js";

export const COMPARISONS = {
  "==": "equal",
  "===": "equal",
  "!=": "notEqual",
  "!==": "notEqual",
  "<": "less",
  "<=": "lessOrEqual",
  ">": "greater",
  ">=": "greaterOrEqual",
} as const;

/** The terms as expressions that can be compared with one another. */
export function comparable(terms: readonly Term[], span: Span, who: string, use: Use = {}): Expr[] {
  const mismatch = mismatchIn(span, (a, b) => `Cannot compare ${a} with ${b}.`);
  const base = baseType(terms, mismatch) ?? typeOf(terms[0]!);
  for (const term of terms) {
    requireComparable(term, who);
    if (base.kind === "enum" && typeof term.literal === "string") requireLabel(term.literal, base, term.span);
  }
  // A `!!` value beside whole numbers may be a fraction without making them reals, which would cost them their index.
  const others = isWhole(base) ? terms.filter(({ isValue }) => !isValue) : terms;
  const type = unify(others, mismatch)!;
  return terms.map((term) => term.as(type, { ...use, compared: true }));
}

/** As `comparable`, for `<` and its kin. */
export function orderables(terms: readonly Term[], span: Span, who: string): Expr[] {
  const exprs = comparable(terms, span, who);
  if (terms.some(({ type }) => type?.kind === "enum") && exprs[0]!.type.kind !== "enum") {
    fail(
      span,
      "An enum has an order of its own, which other text does not share.",
      "Use factor() on the other side, or asText() on the enum.",
    );
  }
  return exprs.map(orderable);
}

export function comparison(operator: keyof typeof COMPARISONS, a: Term, b: Term, span: Span): Expr {
  const fn = COMPARISONS[operator];
  const tested = a.literal === null ? b : b.literal === null ? a : undefined;
  if (fn !== "equal" && fn !== "notEqual") {
    if (tested) fail(span, `\`${operator}\` with null is never true.`, "Test for null with `== null` or `!= null`.");
    return test(fn, ...orderables([a, b], span, operator));
  }
  if (!tested) return test(fn, ...comparable([a, b], span, operator));
  if (tested.isValue) {
    fail(
      span,
      "This test does not depend on the rows.",
      "Make it in JavaScript: !!(value == null), perhaps as the condition of a when().",
    );
  }
  return (fn === "equal" ? isNull : isNotNull)(settle(tested));
}

/** The ids of the columns that a `!= null` shows not to be null, wherever `condition` has the truth value `outcome`. */
export function provenNonNull(condition: Expr, outcome: boolean): number[] {
  if (condition.kind !== "call") return [];
  const { fn, args } = condition;
  if (fn === "not") return provenNonNull(args[0]!, !outcome);
  if (fn === (outcome ? "and" : "or")) return args.flatMap((arg) => provenNonNull(arg, outcome));
  return fn === (outcome ? "isNotNull" : "isNull") && args[0]!.kind === "column" ? [args[0]!.id] : [];
}

/** As `provenNonNull`, wherever the condition is false or null. */
export function provenUnlessTrue(condition: Expr): number[] {
  if (!condition.nullable) return provenNonNull(condition, false);
  return condition.kind === "call" && condition.fn === "or" ? condition.args.flatMap(provenUnlessTrue) : [];
}
