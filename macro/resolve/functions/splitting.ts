// The methods of text that give lists.
import { fail } from "../../diagnostics/diagnostic.js";
import { call, cases, integer, knownNumber, onlyIf, test } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { listOf } from "../../plan/nested.js";
import { INTEGER, listOfType, TEXT } from "../../plan/types.js";
import { expectText } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { everywhere, expectPattern, groupNames, groupOf, isMatched, patternIn, searching } from "./regexes.js";

const PIECES = listOfType({ type: TEXT, nullable: false });

export function splitAt(x: Expr, separator: Expr): Expr {
  const [characters, pieces] = [call("characters", [x], PIECES), call("split", [x, separator], PIECES)];
  if (separator.kind === "literal") return separator.value === "" ? characters : pieces;
  const isEmpty = test("equal", call("length", [separator], INTEGER), integer(0));
  return cases([[isEmpty, characters]], pieces);
}

function split(invocation: Invocation): Expr {
  const { args, term, name } = invocation;
  const x = expectText(term(args[0]!), name);
  const pattern = patternIn(invocation, args[1]!);
  if (!pattern) return splitAt(x, expectText(term(args[1]!), name));
  if (groupNames(pattern).length) {
    fail(pattern.span, "`split` takes no capturing group.", "Write (?:...) for a group that captures nothing.");
  }
  return searching("regexSplit", x, everywhere(pattern), [], PIECES);
}

/** The items of each list that `match` has made. */
const groupsOfMatches = new WeakMap<Expr, readonly Expr[]>();

/** `list[position]` with no list in between, if that is a match. */
export const groupOfMatch = (list: Expr, position: Expr): Expr | undefined =>
  groupsOfMatches.get(list)?.[knownNumber(position) ?? -1];

function match(invocation: Invocation): Expr {
  const { args, term, name } = invocation;
  const x = expectText(term(args[0]!), name);
  const pattern = expectPattern(invocation, args[1]!);
  if (pattern.flags.includes("g")) {
    fail(pattern.span, "`match` finds one match, and takes no flag g.", "To count matches, write strCount(x, /.../).");
  }
  const groups = [null, ...groupNames(pattern)].map((_, number) => groupOf(x, pattern, number));
  const list = onlyIf(isMatched(x, pattern), listOf(groups));
  groupsOfMatches.set(list, groups);
  return list;
}

export const splittingMethods: readonly ChainFunction[] = [
  fn(".split(separator)", "A list of the pieces between the matches of a text or a regular expression.", split),
  fn(".match(regex)", "A list of the first match and its groups, or null.", match),
];
