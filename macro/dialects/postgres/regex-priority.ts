// Of the matches that start at one place, JavaScript takes the first that it tries, and Postgres the longest:
// in "ab", /a|ab/ finds "a" and "ab". Lookaheads can leave Postgres no way but JavaScript's. Each way that JavaScript
// tries later is barred wherever an earlier one leads to a match, so that `a|ab` becomes `a|(?!a)ab`.
//
// Most patterns need no bar. If two ways start with different characters, only one can take a character. The later way
// may still end the match there, but then the earlier gives the longer match, and both engines take it.
import type { AST } from "@eslint-community/regexpp";
import { canBeEmpty, groupsOf } from "../../read/regex.js";
import { MAX_CODE_POINT, overlap, type Range, rangesOf } from "../../sql/regex-ranges.js";
import { type Captures, countOf, need, type RegexPrinter } from "../../sql/regex.js";

/** What is left to match from some place in a pattern to its end. */
interface Rest {
  readonly text: string;
  /** The characters that it can start with. */
  readonly first: readonly Range[];
  readonly canBeEmpty: boolean;
}

const END: Rest = { text: "", first: [], canBeEmpty: true };

/** A count that needs bars is written out, one turn at a time. */
const MAX_TURNS = 30;
const MAX_LENGTH = 100_000;
const BACKREFERENCE = /\(\?:\\\d+\)/;

function firstOf(node: AST.Element | AST.Alternative, flags: string): Range[] {
  switch (node.type) {
    case "Assertion":
      return [];
    case "Backreference":
      return [[0, MAX_CODE_POINT]];
    case "Quantifier":
      return firstOf(node.element, flags);
    case "Group":
    case "CapturingGroup":
      return node.alternatives.flatMap((alternative) => firstOf(alternative, flags));
    case "Alternative": {
      const solid = node.elements.findIndex((element) => !canBeEmpty(element));
      return node.elements.slice(0, solid < 0 ? undefined : solid + 1).flatMap((element) => firstOf(element, flags));
    }
    default:
      return rangesOf(node, flags);
  }
}

/** What stands before the `later` way, to keep it from being taken where the `earlier` matches. */
function bar(earlier: Rest, later: Rest): string {
  if (!earlier.canBeEmpty && !overlap(earlier.first, later.first)) return "";
  // Postgres allows none in a lookahead.
  need(!BACKREFERENCE.test(earlier.text), "a backreference after a part that can match in several ways");
  return `(?!${earlier.text})`;
}

/** The pattern, for an engine that takes the longest match. */
export function withPriorities(pattern: AST.Pattern, flags: string, plain: RegexPrinter, captures: Captures): string {
  /** `node`, from `min` to `max` times, and then `rest`. */
  function before(rest: Rest, node: AST.Element, min = 1, max = 1): Rest {
    if (max === 0) return rest;
    const isOptional = min === 0 || canBeEmpty(node);
    return {
      text: plain.element(node) + (min === 1 && max === 1 ? "" : countOf(min, max)) + rest.text,
      first: [...firstOf(node, flags), ...(isOptional ? rest.first : [])],
      canBeEmpty: isOptional && rest.canBeEmpty,
    };
  }

  function either(alternatives: readonly AST.Alternative[], rest: Rest): string {
    const ways: Rest[] = [];
    const texts = alternatives.map(({ elements }) => {
      let way = rest;
      let text = "";
      for (const node of elements.toReversed()) {
        text = element(node, way) + text;
        way = before(way, node);
      }
      const bars = ways.map((earlier) => bar(earlier, way)).join("");
      ways.push(way);
      need(bars.length + text.length <= MAX_LENGTH, "so many ways to match");
      return bars + text;
    });
    return texts.join("|");
  }

  function repeat(node: AST.Quantifier, min: number, max: number, rest: Rest): string {
    if (max === 0) return "";
    const body = node.element;
    const after = before(rest, body, Math.max(min - 1, 0), max - 1);
    const again = before(after, body);
    const turn = element(body, after);
    const [enter, leave] = node.greedy ? ["", bar(again, rest)] : [bar(rest, again), ""];
    if (max === Infinity && (min === 0 || (min === 1 && node.greedy))) {
      return `(?:${enter}${turn})${countOf(min, max)}${leave}`;
    }
    const hasCapture = groupsOf(body).some((group) => captures.includes(group));
    need(max === 1 || !hasCapture, "this repeated group");
    need((max === Infinity ? min : max) <= MAX_TURNS, `a count above ${MAX_TURNS} that can match in several ways`);
    const turns = turn + repeat(node, Math.max(min - 1, 0), max - 1, rest);
    return min > 0 ? turns : `(?:${enter}${turns}|${leave})`;
  }

  function needsBars({ element: body, min, max, greedy }: AST.Quantifier, rest: Rest): boolean {
    const after = before(rest, body, 0, max > 1 ? Infinity : 0);
    const again = before(after, body);
    if (min < max && (greedy ? bar(again, rest) : bar(rest, again))) return true;
    return element(body, after) !== plain.element(body);
  }

  function element(node: AST.Element, rest: Rest): string {
    if (node.type === "Quantifier" && needsBars(node, rest)) return repeat(node, node.min, node.max, rest);
    if (node.type !== "Group" && node.type !== "CapturingGroup") return plain.element(node);
    return `(${captures.includes(node) ? "" : "?:"}${either(node.alternatives, rest)})`;
  }

  return either(pattern.alternatives, END);
}
