import { fail } from "../../diagnostics/diagnostic.js";
import { apply, call, cases, integer, knownNumber, onlyIf, test, text } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { BOOLEAN, INTEGER, isTextual, TEXT } from "../../plan/types.js";
import type { Template } from "../../read/syntax.js";
import { expectText, expectWhole, wrongType } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { literalTerm } from "../literals.js";
import type { Term } from "../term.js";
import { asText } from "./casts.js";
import { expectPattern, isMatched } from "./regexes.js";

/** Engines build a text whole before they look at a timeout, so one value could take all of their memory. */
const MAX_PADDED_LENGTH = 1_000_000;

export function concat(parts: readonly Expr[]): Expr {
  const flat = parts.flatMap((part) => (part.kind === "call" && part.fn === "concat" ? part.args : [part]));
  const args = flat.filter((part) => part.kind !== "literal" || part.value !== "");
  return args.length > 1 ? call("concat", args, TEXT) : (args[0] ?? text(""));
}

export function concatenation(terms: readonly Term[], { name }: Invocation): Expr {
  const other = terms.find(({ type }) => type && !isTextual(type));
  if (other) wrongType(other, name, "text beside text", "Convert it with asText, or write a template literal.");
  return concat(terms.map((term) => term.as(TEXT)));
}

export function template({ terms, name, span }: Invocation, { texts }: Template): Expr {
  const holes = terms().map((term) => asText(term, name));
  return concat(texts.flatMap((part, i) => [literalTerm(part, span).as(TEXT), ...holes.slice(i, i + 1)]));
}

export function plus(a: Expr, b: Expr, sign: 1 | -1 = 1): Expr {
  const [x, y] = [knownNumber(a), knownNumber(b)];
  if (x !== undefined && y !== undefined) return integer(x + sign * y);
  return y === 0 ? a : apply(sign === 1 ? "add" : "subtract", a, b);
}

const atLeastZero = (x: Expr): Expr =>
  knownNumber(x) === undefined ? apply("greatest", x, integer(0)) : integer(Math.max(knownNumber(x)!, 0));
export const lengthOf = (x: Expr): Expr => call("length", [x], INTEGER);
export const positionOf = (x: Expr, part: Expr): Expr => call("position", [x, part], INTEGER);

/** An index from 0, where a negative one counts from the end. */
function offsetIn(x: Expr, index: Expr): Expr {
  const fromEnd = atLeastZero(plus(lengthOf(x), index));
  const value = knownNumber(index);
  if (value !== undefined) return value < 0 ? fromEnd : index;
  return cases([[test("less", index, integer(0)), fromEnd]], index);
}

const ofTexts = (usage: string, summary: string, build: (x: Expr, a: Expr, b: Expr) => Expr): ChainFunction =>
  fn(usage, summary, ({ terms, name, args }) => {
    const regex = args.find(({ kind }) => kind === "regex");
    if (regex) {
      fail(
        regex.span,
        `\`${name}\` takes plain text, not a regular expression.`,
        "To test with one, write /.../.test(x).",
      );
    }
    return build(...(terms().map((term) => expectText(term, name)) as [Expr, Expr, Expr]));
  });

/** `value`, from a query that fails with `message` where `isTooLarge` holds. */
export function unless(isTooLarge: Expr, message: string, value: Expr): Expr {
  const fits = call("isNotTrue", [isTooLarge], BOOLEAN);
  return { ...onlyIf(test("assert", fits, text(message)), value), nullable: value.nullable };
}

function paddedLength(term: Term, side: string): Expr {
  const length = expectWhole(term, side);
  const message = `The length for ${side} can be at most ${MAX_PADDED_LENGTH.toLocaleString("en")}.`;
  const known = knownNumber(length);
  if (known === undefined) return unless(test("greater", length, integer(MAX_PADDED_LENGTH)), message, length);
  return known > MAX_PADDED_LENGTH ? fail(term.span, message) : length;
}

/** How often `fill` must stand to make `missing` characters. A long one is not repeated once for each of them. */
function repeatsOf(fill: Expr, missing: Expr): Expr {
  if (fill.kind === "literal" && String(fill.value).length <= 10) return missing;
  const whole = apply("quotient", missing, apply("greatest", lengthOf(fill), integer(1)));
  return plus(whole, integer(1));
}

function padding(side: "padStart" | "padEnd"): ChainFunction {
  return fn(`.${side}(length, fill?)`, "Fills the text up to a length, by default with spaces.", ({ terms }) => {
    const [given, length, filler] = terms();
    const x = expectText(given, side);
    const missing = atLeastZero(plus(paddedLength(length!, side), lengthOf(x), -1));
    const fill = filler ? expectText(filler, side) : text(" ");
    const repeated = {
      ...call("repeat", [fill, repeatsOf(fill, missing)], TEXT),
      nullable: fill.nullable || missing.nullable,
    };
    const isOneCharacter = fill.kind === "literal" && [...String(fill.value)].length === 1 && !missing.nullable;
    const pad = isOneCharacter ? repeated : call("substring", [repeated, integer(1), missing], TEXT);
    return concat(side === "padStart" ? [pad, x] : [x, pad]);
  });
}

export const methods: readonly ChainFunction[] = [
  ofTexts(".startsWith(text)", "Whether it starts with the text.", (x, part) => test("startsWith", x, part)),
  ofTexts(".endsWith(text)", "Whether it ends with the text.", (x, part) => test("endsWith", x, part)),
  ofTexts(".includes(text)", "Whether it holds the text.", (x, part) =>
    test("greater", positionOf(x, part), integer(0)),
  ),
  ofTexts(".indexOf(text)", "Where the text first stands, from 0, or -1.", (x, part) =>
    plus(positionOf(x, part), integer(1), -1),
  ),
  ofTexts(".trim()", "Without white space at either end.", (x) => apply("trim", x)),
  ofTexts(".trimStart()", "Without white space at the start.", (x) => apply("trimStart", x)),
  ofTexts(".trimEnd()", "Without white space at the end.", (x) => apply("trimEnd", x)),
  ofTexts(".toUpperCase()", "In capitals.", (x) => apply("upper", x)),
  ofTexts(".toLowerCase()", "In small letters.", (x) => apply("lower", x)),
  fn(
    ".slice(start, end?)",
    "The part from start up to end, which count from 0, or from the end if negative.",
    ({ terms, name }) => {
      const [given, ...ends] = terms();
      const x = expectText(given, name);
      const [from, to] = ends.map((end) => offsetIn(x, expectWhole(end, name))) as [Expr, Expr?];
      return call("substring", [x, plus(from, integer(1)), ...(to ? [atLeastZero(plus(to, from, -1))] : [])], TEXT);
    },
  ),
  padding("padStart"),
  padding("padEnd"),
  fn(".test(text)", "Whether a regular expression matches the text.", (invocation) => {
    const { args, term, name } = invocation;
    const pattern = expectPattern(invocation, args[0]!);
    return isMatched(expectText(term(args[1]!), name), pattern);
  }),
];
