// The condition for "the rows after this one" becomes a comparison of rows, which an index on the keys serves.
//
//     WHERE a < $1 OR (a = $1 AND b < $2)
//     WHERE (a, b) < ($1, $2)
//
// SQL defines the second as the first. Where the keys run in two directions, or do not compare as they are stored, the
// OR stays and gains the bound that it implies, `a <= $1`.
import { apply, call } from "../build.js";
import { conjunctsOf, type Expr } from "../expr.js";
import type { Select } from "../select.js";
import { BOOLEAN, isTemporal } from "../types.js";
import { type Comparison, comparisonIn, isAlike, type Order, replaceTests, storedColumnIn } from "./conditions.js";

const MAX_KEYS = 8;

/** The comparison of the keys' subjects with their values as two rows, if the engine has one that means the same. */
export type RowComparison = (order: Order, keys: readonly Comparison[]) => Expr | undefined;

const isDownward = ({ fn }: Comparison): boolean => fn === "less" || fn === "lessOrEqual";
const isUpward = ({ fn }: Comparison): boolean => fn === "greater" || fn === "greaterOrEqual";

/** The ways for `expr` to be true, each a list of tests that must all be. An OR that ends an AND is multiplied out. */
function alternativesOf(expr: Expr, depth = 0): (readonly Expr[])[] {
  if (expr.kind !== "call" || expr.fn !== "or" || depth > MAX_KEYS) return [[expr]];
  return expr.args.flatMap((arg) => {
    const tests = conjunctsOf(arg);
    return alternativesOf(tests.at(-1)!, depth + 1).map((rest) => [...tests.slice(0, -1), ...rest]);
  });
}

/** The keys, if each alternative is a tie on the keys so far and then an order on the next, all in one direction. */
function keysOf(alternatives: readonly (readonly (Comparison | undefined)[])[]): Comparison[] | undefined {
  const keys: Comparison[] = [];
  for (const tests of alternatives.toSorted((a, b) => a.length - b.length)) {
    const isTieOn = (key: Comparison): boolean =>
      tests.some((tie) => tie?.fn === "equal" && isAlike(tie.subject, key.subject) && isAlike(tie.value, key.value));
    const next = tests.find((test) => test && test.fn !== "equal");
    if (!next || tests.length !== keys.length + 1 || !keys.every(isTieOn)) return undefined;
    if (keys.some((key) => isAlike(key.subject, next.subject))) return undefined;
    keys.push(next);
  }
  const strict = isDownward(keys.at(-1)!) ? "less" : "greater";
  const isRow = keys.slice(0, -1).every(({ fn }) => fn === strict);
  return isRow && keys.every(({ subject }) => storedColumnIn(subject)) ? keys : undefined;
}

/** The bound on a column that every alternative keeps to. */
function boundOf(alternatives: readonly (readonly (Comparison | undefined)[])[]): Expr | undefined {
  const [first] = alternatives.find((tests) => tests.length === 1) ?? [];
  if (!first || first.fn === "equal" || !storedColumnIn(first.subject)) return undefined;
  const { subject } = first;
  const isOpposed = isDownward(first) ? isUpward : isDownward;
  const values: Expr[] = [];
  for (const tests of alternatives) {
    const own = tests.find((test) => test && isAlike(test.subject, subject) && !isOpposed(test));
    if (!own || own.value.nullable) return undefined;
    if (!values.some((value) => isAlike(value, own.value))) values.push(own.value);
  }
  // The greatest of two texts would not go by the column's collation.
  const hasExtreme = isTemporal(subject.type) || subject.type.kind === "integer" || subject.type.kind === "real";
  if (subject.type.kind === "uuid" || (values.length > 1 && !hasExtreme)) return undefined;
  const value = values.length > 1 ? apply(isDownward(first) ? "greatest" : "least", ...values) : values[0]!;
  return call(isDownward(first) ? "lessOrEqual" : "greaterOrEqual", [subject, value], BOOLEAN);
}

export function seekByKeys(select: Select, rowComparison: RowComparison): void {
  replaceTests(select, ({ expr }) => {
    if (expr.kind !== "call" || expr.fn !== "or" || expr.args.length > MAX_KEYS) return undefined;
    const alternatives = alternativesOf(expr).map((tests) => tests.map(comparisonIn));
    const keys = keysOf(alternatives);
    const row = keys && rowComparison(keys.at(-1)!.fn as Order, keys);
    if (row) return [row];
    const bound = boundOf(alternatives);
    return bound && [bound, expr];
  });
}
