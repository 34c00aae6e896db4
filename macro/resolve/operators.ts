import { fail } from "../diagnostics/diagnostic.js";
import { and, or, test } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import { isTemporal, isTextual } from "../plan/types.js";
import { comparison, COMPARISONS } from "./compare.js";
import { expectBoolean, expectNumber } from "./expect.js";
import { daysBetween, isDuration, shifted } from "./functions/dates.js";
import { firstNonNull } from "./functions/logic.js";
import { arithmetic, divide, negate, power, remainder } from "./functions/numbers.js";
import { concatenation } from "./functions/text.js";
import type { Invocation } from "./invocation.js";
import type { Term } from "./term.js";

const INSTEAD: Readonly<Record<string, string>> = {
  "=": "To compare, write `==`. To make a column, write mutate({ name: expression }).",
  "&": "Write `&&`.",
  "|": "Write `||`.",
  "^": "For a power, write `**`.",
  in: "Write isIn(x, [...]).",
};

const unknownOperator = ({ name, span }: Invocation): never =>
  fail(span, `A chain has no operator \`${name}\`.`, INSTEAD[name]);

export function unary(call: Invocation): Term | Expr {
  const { name } = call;
  if (!["!", "-", "+"].includes(name)) unknownOperator(call);
  const [operand] = call.terms();
  if (name === "!") return test("not", expectBoolean(operand, name));
  return name === "-" ? negate(operand, call) : expectNumber(operand, name);
}

function sumOrDifference(call: Invocation): Term | Expr {
  const { name, args } = call;
  if (isDuration(args[1]!)) return shifted(call, args[0]!, args[1]!, name === "-");
  if (name === "+" && isDuration(args[0]!)) return shifted(call, args[1]!, args[0]!, false);
  const terms = call.terms();
  if (name === "-" && terms.some(({ type }) => type && isTemporal(type))) return daysBetween(terms, call);
  if (name === "+" && terms.some(({ type }) => type && isTextual(type))) {
    const isDecimalSum =
      terms.some(({ type }) => type?.kind === "decimal") && terms.some(({ literal }) => typeof literal === "string");
    if (!isDecimalSum) return concatenation(terms, call);
  }
  return arithmetic(name === "+" ? "add" : "subtract", terms, call);
}

export function binary(call: Invocation): Term | Expr {
  const { name, span, context } = call;
  switch (name) {
    case "&&":
    case "||":
      return (name === "&&" ? and : or)(context.all(call.args, (arg) => expectBoolean(call.term(arg), name)));
    case "??":
      return firstNonNull(call.terms(), call);
    case "+":
    case "-":
      return sumOrDifference(call);
    case "*":
      return arithmetic("multiply", call.terms(), call);
    case "/":
      return divide(call);
    case "%":
      return remainder(call);
    case "**":
      return power(call);
  }
  if (!Object.hasOwn(COMPARISONS, name)) unknownOperator(call);
  const [a, b] = call.terms();
  return comparison(name as keyof typeof COMPARISONS, a, b, span);
}
