import { fail } from "../../diagnostics/diagnostic.js";
import { and, apply, call, cases, literal, onlyIf, or, orderable, real, test, knownNumber } from "../../plan/build.js";
import type { Expr, ScalarName } from "../../plan/expr.js";
import {
  asDecimalType,
  BIGINT,
  type ColumnType,
  type DecimalType,
  INTEGER,
  isNumeric,
  isWhole,
  REAL,
  TEXT,
  widerDecimal,
} from "../../plan/types.js";
import { constantInteger } from "../expand.js";
import { expectNumber, expectReal, expectWhole, numberType, requireComparable } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { literalTerm } from "../literals.js";
import { combine, mismatchIn, type Term, widen } from "../term.js";
import { anyOf } from "./logic.js";

/** Past this, a power of an exact number is a real. */
const MAX_EXACT_POWER = 64;
/** A real has no more digits than this. */
const MAX_CAST_SCALE = 15;

const numberIn = (value: number, type: ColumnType): Expr =>
  type.kind === "decimal" ? literal(String(value), { kind: "decimal", precision: 1, scale: 0 }) : literal(value, type);

function productType(a: DecimalType, b: DecimalType): DecimalType {
  const sum = (x?: number, y?: number): number | undefined => (x === undefined || y === undefined ? undefined : x + y);
  return { kind: "decimal", precision: sum(a.precision, b.precision), scale: sum(a.scale, b.scale) };
}

/** `a` and `b` have one kind of type. */
export function calculate(name: "add" | "subtract" | "multiply", a: Expr, b: Expr): Expr {
  if (a.type.kind !== "decimal") return apply(name, a, b);
  const [x, y] = [a.type, asDecimalType(b.type)];
  return call(name, [a, b], name === "multiply" ? productType(x, y) : widerDecimal(x, y, 1));
}

function numeric(terms: readonly Term[], { name, span }: Invocation, build: (a: Expr, b: Expr) => Expr): Term {
  const isDecimalText = (term: Term): boolean =>
    typeof term.literal === "string" && terms.some(({ type }) => type?.kind === "decimal");
  for (const term of terms) if (!isDecimalText(term)) numberType(term, name);
  const mismatch = mismatchIn(span, (a, b) => `\`${name}\` cannot take ${a} and ${b}.`);
  const combined = combine(terms, {
    span,
    mismatch,
    accepts: isNumeric,
    build([a, b]) {
      // Nothing but the place of `!!a + !!b` says whether it adds or joins text.
      if (name === "+" && a!.type.kind === "text") return call("concat", [a!, b!], TEXT);
      numberType({ ...terms[0]!, type: a!.type }, name);
      return build(a!, b!);
    },
  });
  return combined.type || name === "+" ? combined : { ...combined, type: REAL };
}

export const arithmetic = (
  name: "add" | "subtract" | "multiply",
  terms: readonly Term[],
  invocation: Invocation,
): Term => numeric(terms, invocation, (a, b) => calculate(name, a, b));

export function negate(term: Term, invocation: Invocation): Term {
  const { literal: value } = term;
  if (typeof value === "number" || typeof value === "bigint") return literalTerm(-value, invocation.span);
  return numeric([term], invocation, (x) => apply("negate", x));
}

const dividing = (name: ScalarName, a: Expr, b: Expr, type: ColumnType): Expr =>
  call(name, [a, b], type, a.nullable || !knownNumber(b));

export function divide(invocation: Invocation): Expr {
  const [a, b] = invocation.terms().map((term) => expectReal(term, "/"));
  return dividing("divide", a!, b!, REAL);
}

const remainderOf = (a: Expr, b: Expr): Expr =>
  dividing("remainder", a, b, a.type.kind === "decimal" ? widerDecimal(a.type, asDecimalType(b.type)) : a.type);

export const remainder = (invocation: Invocation): Term => numeric(invocation.terms(), invocation, remainderOf);

/** The remainder with the sign of the divisor. */
function modulo(a: Expr, b: Expr): Expr {
  const rest = remainderOf(a, b);
  const zero = numberIn(0, a.type);
  const [isNegative, isPositive] = (["less", "greater"] as const).map((name) => (x: Expr) => test(name, x, zero));
  const divisor = knownNumber(b);
  const differs = divisor
    ? (divisor > 0 ? isNegative! : isPositive!)(rest)
    : or([and([isNegative!(rest), isPositive!(b)]), and([isPositive!(rest), isNegative!(b)])]);
  return { ...cases([[differs, calculate("add", rest, b)]], rest), type: rest.type, nullable: rest.nullable };
}

function flooredQuotient(a: Expr, b: Expr): Expr {
  const multiple = calculate("subtract", a, modulo(a, b));
  if (a.type.kind === "real") return apply("round", dividing("divide", multiple, b, REAL));
  return dividing("quotient", multiple, b, a.type.kind === "decimal" ? { kind: "decimal", scale: 0 } : a.type);
}

export function power(invocation: Invocation): Expr {
  const [base, exponent] = invocation.terms();
  const times = exponent.literal;
  const isExact = base.type?.kind === "bigint" || base.type?.kind === "decimal";
  if (
    isExact &&
    typeof times !== "string" &&
    exponent.canBeWhole &&
    Number(times) >= 1 &&
    Number(times) <= MAX_EXACT_POWER
  ) {
    const x = expectNumber(base, "**");
    return Array<Expr>(Number(times))
      .fill(x)
      .reduce((product) => calculate("multiply", product, x));
  }
  const [x, y] = [expectReal(base, "**"), expectReal(exponent, "**")];
  const [known, knownBase] = [knownNumber(y), knownNumber(x)];
  const conditions: Expr[] = [];
  if (!(knownBase! > 0)) {
    if (!exponent.canBeWhole || exponent.type?.kind !== "integer") {
      if (known === undefined) {
        conditions.push(or([test("greaterOrEqual", x, real(0)), test("equal", y, apply("floor", y))]));
      } else if (!Number.isInteger(known)) conditions.push(test("greaterOrEqual", x, real(0)));
    }
    if (known === undefined) conditions.push(or([test("notEqual", x, real(0)), test("greaterOrEqual", y, real(0))]));
    else if (known < 0) conditions.push(test("notEqual", x, real(0)));
  }
  return { ...apply("power", conditions.length ? onlyIf(and(conditions), x) : x, y), span: invocation.span } as Expr;
}

const wholeDecimal = ({ precision, scale }: DecimalType, digits: number): DecimalType => ({
  kind: "decimal",
  precision: precision === undefined ? undefined : precision - scale! + 1 + digits,
  scale: digits,
});

function toWhole(name: "floor" | "ceil" | "round", x: Expr): Expr {
  if (isWhole(x.type)) return x;
  return call(name, [x], x.type.kind === "decimal" ? wholeDecimal(x.type, 0) : REAL);
}

/** It keeps its type, but can also stand where a whole number is needed, as in `days(floor(x))`. */
function rounded(name: "floor" | "ceil" | "round", term: Term, { span }: Invocation): Term {
  const result = toWhole(name, expectNumber(term, name));
  const as: Term["as"] = (type) =>
    isWhole(type) && !isWhole(result.type) ? call("toInteger", [result], type) : widen(result, type);
  return { span, type: result.type, canBeWhole: true, as };
}

function round(x: Expr, digits: Expr): Expr {
  const known = knownNumber(digits);
  if (known === 0) return toWhole("round", x);
  if (x.type.kind === "real") {
    const scale =
      known === undefined ? apply("power", real(10), widen(digits, REAL)) : real(Number(`1e${Math.abs(known)}`));
    const [scaled, unscaled] = known! < 0 ? (["divide", "multiply"] as const) : (["multiply", "divide"] as const);
    return apply(unscaled, apply("round", apply(scaled, x, scale)), scale);
  }
  if (isWhole(x.type) && known! > 0) return x;
  const decimal = asDecimalType(x.type);
  const type = known === undefined ? { ...decimal, precision: undefined } : wholeDecimal(decimal, Math.max(known, 0));
  const result = call("roundDecimal", [widen(x, decimal), digits], type);
  return isWhole(x.type) ? call("toInteger", [result], x.type) : result;
}

function asDecimal({ args: [value, digits], term, name, context }: Invocation): Expr {
  const x = expectNumber(term(value!), name);
  const scale = constantInteger(context, digits!, "The scale");
  if (scale < 0 || scale > MAX_CAST_SCALE) fail(digits!.span, `The scale must be from 0 to ${MAX_CAST_SCALE}.`);
  if (x.type.kind !== "real") return round(widen(x, asDecimalType(x.type)), literal(scale, INTEGER));
  const units = call("toInteger", [apply("round", apply("multiply", x, real(10 ** scale)))], BIGINT);
  const unit = literal((10 ** -scale).toFixed(scale), { kind: "decimal", precision: scale + 1, scale });
  return calculate("multiply", widen(units, asDecimalType(BIGINT)), unit);
}

const ofNumber = (usage: string, summary: string, build: (x: Expr) => Expr): ChainFunction =>
  fn(usage, summary, ({ terms, name }) => build(expectNumber(terms()[0], name)));

function withinDomain(name: ScalarName, x: Expr, comparison: "greater" | "greaterOrEqual"): Expr {
  const value = widen(x, REAL);
  return apply(name, knownNumber(value)! > 0 ? value : onlyIf(test(comparison, value, real(0)), value));
}

function extreme(name: "least" | "greatest", values: readonly Expr[]): Expr {
  if (values.length === 1) return values[0]!;
  if (!["decimal", "enum", "timestamp"].includes(values[0]!.type.kind)) return apply(name, ...values);
  // These do not order as their stored form does on every engine, and a comparison knows that.
  return values.reduce((a, b) => {
    const wins = test(name === "least" ? "lessOrEqual" : "greaterOrEqual", orderable(a), orderable(b));
    return wins.nullable
      ? cases([
          [wins, a],
          [test("not", wins), b],
        ])
      : cases([[wins, a]], b);
  });
}

const ofExtremes = (name: "least" | "greatest", summary: string): ChainFunction =>
  fn(`${name}(x, ...others)`, summary, (invocation) => {
    const terms = invocation.terms();
    for (const term of terms) requireComparable(term, name);
    return anyOf(terms, invocation, (values) => extreme(name, values));
  });

export const numbers: readonly ChainFunction[] = [
  fn("intDiv(a, b)", "Division, rounded down.", (invocation) =>
    numeric(invocation.terms(), invocation, flooredQuotient),
  ),
  fn("mod(a, b)", "The remainder, with the sign of b.", (invocation) =>
    numeric(invocation.terms(), invocation, modulo),
  ),
  fn("round(x, digits?)", "Rounds halves away from zero.", (invocation) => {
    const [x, digits] = invocation.terms();
    return digits ? round(expectNumber(x, "round"), expectWhole(digits, "round")) : rounded("round", x, invocation);
  }),
  fn("floor(x)", "Rounds down.", (invocation) => rounded("floor", invocation.terms()[0], invocation)),
  fn("ceil(x)", "Rounds up.", (invocation) => rounded("ceil", invocation.terms()[0], invocation)),
  fn("asDecimal(x, scale)", "A decimal, rounded to that many digits after the point.", asDecimal),
  ofNumber("abs(x)", "The size of a number.", (x) => apply("abs", x)),
  ofNumber("sign(x)", "-1, 0 or 1.", (x) => call("sign", [x], INTEGER)),
  ofNumber("sqrt(x)", "The square root, or null for a negative number.", (x) =>
    withinDomain("sqrt", x, "greaterOrEqual"),
  ),
  ofNumber("exp(x)", "e to the power x.", (x) => apply("exp", widen(x, REAL))),
  ofNumber("log(x)", "The natural logarithm, or null unless x is positive.", (x) => withinDomain("ln", x, "greater")),
  ofNumber("log2(x)", "The logarithm to base 2, or null unless x is positive.", (x) =>
    withinDomain("log2", x, "greater"),
  ),
  ofNumber("log10(x)", "The logarithm to base 10, or null unless x is positive.", (x) =>
    withinDomain("log10", x, "greater"),
  ),
  ofExtremes("least", "The smallest of the values, or null if any is."),
  ofExtremes("greatest", "The largest of the values, or null if any is."),
];
