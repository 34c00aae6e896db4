// A database may hold more than JavaScript reads: microseconds, or a real of single precision. A value from JavaScript
// is compared with what a cell reads as, so that a row which was read can be found again. Two cells compare exactly.
import { type Call, type Expr, opensScope, type ScalarName } from "./expr.js";

export const COMPARISONS: ReadonlySet<ScalarName> = new Set([
  "equal",
  "notEqual",
  "less",
  "lessOrEqual",
  "greater",
  "greaterOrEqual",
  "isIn",
  "inList",
  "isSame",
  "matches",
]);

/** Up to this many items, each is a test of its own, which an index can serve. */
const MAX_SEPARATE_ITEMS = 100;

const answers = new WeakMap<Expr, boolean>();

/** Whether each value that it can have comes from the chain's text or from JavaScript, and not from a table. */
export function isGiven(expr: Expr): boolean {
  if (expr.kind === "literal" || expr.kind === "parameter") return true;
  if (expr.kind === "call" && expr.fn === "random") return false;
  if (expr.kind === "column") return Boolean(expr.given);
  if (expr.kind === "raw" || expr.kind === "subquery") return false;
  if (opensScope(expr)) return expr.args.every(isGiven);
  if (!expr.args.length) return expr.kind === "call" && (expr.fn === "now" || expr.fn === "today");
  if (!answers.has(expr)) {
    // A condition or a count only picks or shifts the values of the result's own type.
    const alike = expr.args.filter(({ type }) => type.kind === expr.type.kind);
    answers.set(expr, (alike.length ? alike : expr.args).every(isGiven));
  }
  return answers.get(expr)!;
}

/** Such as 0, 2.5 and 100, which are the same number at either precision. */
function suitsSingles(expr: Expr): boolean {
  if (expr.kind === "call" && expr.fn === "toReal") return suitsSingles(expr.args[0]!);
  if (expr.kind !== "literal") return false;
  const value = Number(expr.value);
  return Math.fround(value) === value && Number(value.toPrecision(6)) === value;
}

/** `x` as it is to be compared with `others`. */
export function comparedWith(x: Expr, others: readonly Expr[]): Expr {
  const { type, nullable } = x;
  if (type.kind !== "timestamp" && type.kind !== "real") return x;
  if (isGiven(x) || !others.every(isGiven)) return x;
  if (type.kind === "real" && (x.kind === "call" || others.every(suitsSingles))) return x;
  return { kind: "call", fn: "asRead", args: [x], type, nullable };
}

/** The test, with `asRead` around what it compares with a value from JavaScript. */
export function comparingAsRead(test: Call): Call {
  if (!COMPARISONS.has(test.fn)) return test;
  const [x, ...others] = test.args as [Expr, ...Expr[]];
  if (others.length === 1) {
    return { ...test, args: [comparedWith(x, others), comparedWith(others[0]!, [x])] };
  }
  const tests = others.map((item) => comparingAsRead({ ...test, fn: "equal", args: [x, item] }));
  if (tests.every(({ args }) => args[0] === x && others.includes(args[1]!))) return test;
  const isSeparable = x.kind !== "raw" && others.length <= MAX_SEPARATE_ITEMS;
  return isSeparable ? { ...test, fn: "or", args: tests } : { ...test, args: [comparedWith(x, others), ...others] };
}
