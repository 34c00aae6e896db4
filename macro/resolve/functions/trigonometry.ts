import { apply, knownNumber, onlyIf, real, test } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { expectReal } from "../expect.js";
import { type ChainFunction, fn } from "../invocation.js";

const ofReal = (
  name: "sin" | "cos" | "tan" | "asin" | "acos" | "atan",
  summary: string,
  within = (x: Expr) => x,
): ChainFunction => fn(`${name}(x)`, summary, ({ terms }) => apply(name, within(expectReal(terms()[0], name))));

const upToOne = (x: Expr): Expr =>
  Math.abs(knownNumber(x) ?? Infinity) <= 1 ? x : onlyIf(test("lessOrEqual", apply("abs", x), real(1)), x);

/** Some engines keep the sign of a zero, which would turn the angle by half a circle or a whole one. */
const withPlainZero = (x: Expr): Expr => (x.kind === "literal" ? x : apply("add", x, real(0)));

export const trigonometry: readonly ChainFunction[] = [
  ofReal("sin", "The sine of an angle in radians."),
  ofReal("cos", "The cosine."),
  ofReal("tan", "The tangent."),
  ofReal("asin", "The angle of a sine, or null unless x is from -1 to 1.", upToOne),
  ofReal("acos", "The angle of a cosine, or null unless x is from -1 to 1.", upToOne),
  ofReal("atan", "The angle of a tangent."),
  fn("atan2(y, x)", "The angle of the point (x, y), from -π to π.", ({ terms, name }) =>
    apply("atan2", ...terms().map((term) => withPlainZero(expectReal(term, name)))),
  ),
  fn("pi()", "The number π.", () => real(Math.PI)),
];
