// Replacing and counting, of plain text or of a regular expression's matches.
import { fail, type Span } from "../../diagnostics/diagnostic.js";
import { and, apply, call, cases, integer, test, text } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { TEXT } from "../../plan/types.js";
import { expectText } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { everywhere, groupNames, type Pattern, patternIn, replacing } from "./regexes.js";
import { concat, lengthOf, plus, positionOf, unless } from "./text.js";

/** Engines build a text whole before they look at a timeout, so one value could take all of their memory. */
const MAX_INSERTED_LENGTH = 10_000_000;
/** A replacement up to this long needs no check, as the result grows in step with the text. */
const SHORT_REPLACEMENT = 100;

/** Empty text stands before each character, and at the end. */
function countOfText(x: Expr, search: Expr): Expr {
  const removed = plus(lengthOf(x), lengthOf(apply("replace", x, search, text(""))), -1);
  const gaps = plus(lengthOf(x), integer(1));
  if (search.kind !== "literal" || search.value === null) {
    const found = apply("quotient", removed, apply("greatest", lengthOf(search), integer(1)));
    return cases([[test("equal", lengthOf(search), integer(0)), gaps]], found);
  }
  const size = [...String(search.value)].length;
  if (size === 0) return gaps;
  return size === 1 ? removed : apply("quotient", removed, integer(size));
}

/** The text grows by a character for each match. */
const countOfMatches = (x: Expr, pattern: Pattern): Expr =>
  plus(lengthOf(replacing(x, everywhere(pattern), [integer(0), text("_")])), lengthOf(x), -1);

export function countIn(invocation: Invocation): Expr {
  const { args, term, name } = invocation;
  const x = expectText(term(args[0]!), name);
  const pattern = patternIn(invocation, args[1]!);
  return pattern ? countOfMatches(x, pattern) : countOfText(x, expectText(term(args[1]!), name));
}

/** A long replacement for each character of a long text would have the product of their lengths. */
function checkedReplacement(replacement: Expr, count: Expr): Expr {
  if (replacement.kind === "literal") return replacement;
  const isTooLarge = and([
    test("greater", lengthOf(replacement), integer(SHORT_REPLACEMENT)),
    test("greater", apply("multiply", count, lengthOf(replacement)), integer(MAX_INSERTED_LENGTH)),
  ]);
  const message = `replaceAll can put at most ${MAX_INSERTED_LENGTH.toLocaleString("en")} characters into one text.`;
  return unless(isTooLarge, message, replacement);
}

/** A replacement that is written out, with `$1`, `$<name>`, `$&` and `$$` as JavaScript reads them. */
function partsOf(replacement: string, pattern: Pattern, span: Span): Expr[] {
  const names = groupNames(pattern);
  const isGroup = (digits: string): boolean => Number(digits) >= 1 && Number(digits) <= names.length;
  const reference = names.some(Boolean) ? /(\$(?:[$&`']|\d\d?|<[^>]*>))/ : /(\$(?:[$&`']|\d\d?))/;
  const parts = replacement.split(reference).flatMap((piece, i): Expr[] => {
    const after = piece.slice(1);
    if (i % 2 === 0) return piece ? [text(piece)] : [];
    if (after === "$") return [text("$")];
    if (after === "&") return [integer(0)];
    if (after === "`" || after === "'") {
      fail(span, `A replacement cannot hold ${piece}.`, "Match that part of the text with a group, and write $1.");
    }
    if (after.startsWith("<")) {
      const index = names.indexOf(after.slice(1, -1));
      return index < 0 ? fail(span, `The pattern has no group ${after}.`) : [integer(index + 1)];
    }
    if (isGroup(after)) return [integer(Number(after))];
    return isGroup(after[0]!) ? [integer(Number(after[0])), text(after.slice(1))] : [text(piece)];
  });
  return parts.length ? parts : [text("")];
}

function replaceFirstText(x: Expr, search: Expr, replacement: Expr): Expr {
  const position = positionOf(x, search);
  const before = call(
    "substring",
    [x, integer(1), apply("greatest", plus(position, integer(1), -1), integer(0))],
    TEXT,
  );
  const after = call("substring", [x, plus(position, lengthOf(search))], TEXT);
  const isAbsent = test("equal", position, integer(0));
  const isUnchanged = replacement.nullable ? and([isAbsent, test("isNotNull", replacement)]) : isAbsent;
  return cases([[isUnchanged, x]], concat([before, replacement, after]));
}

function replaceEachText(x: Expr, search: Expr, given: Expr): Expr {
  const replacement = checkedReplacement(given, countOfText(x, search));
  const [inEachGap, replaced] = [apply("interleave", x, replacement), apply("replace", x, search, replacement)];
  if (search.kind === "literal") return search.value === "" ? inEachGap : replaced;
  return cases([[test("equal", search, text("")), inEachGap]], replaced);
}

function replace(invocation: Invocation): Expr {
  const { args, term, name } = invocation;
  const x = expectText(term(args[0]!), name);
  const pattern = patternIn(invocation, args[1]!);
  const search = pattern ? undefined : expectText(term(args[1]!), name);
  const given = term(args[2]!);
  const replacement = expectText(given, name);
  if (!pattern) return (name === "replace" ? replaceFirstText : replaceEachText)(x, search!, replacement);
  const isGlobal = pattern.flags.includes("g");
  if (name === "replaceAll" && !isGlobal) {
    fail(pattern.span, "`replaceAll` needs the flag g, as in JavaScript.", "Add it, or write replace for one match.");
  }
  const sought = isGlobal ? everywhere(pattern) : pattern;
  if (typeof given.literal === "string") return replacing(x, sought, partsOf(given.literal, pattern, given.span));
  return replacing(x, sought, [isGlobal ? checkedReplacement(replacement, countOfMatches(x, pattern)) : replacement]);
}

export const replacingMethods: readonly ChainFunction[] = [
  fn(
    ".replace(search, replacement)",
    "With the first match of a text or a regular expression replaced. After the latter, a literal may hold $1.",
    replace,
  ),
  fn(
    ".replaceAll(search, replacement)",
    "As replace, for every match. A regular expression needs the flag g.",
    replace,
  ),
];
