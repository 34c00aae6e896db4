// Spells a JavaScript regular expression for another engine. Classes and case are written out as plain ranges,
// because every engine has its own idea of `\w`, of `.` and of which letters match without case.
import type { AST } from "@eslint-community/regexpp";
import { groupsOf, parseRegex } from "../read/regex.js";
import { Unsupported } from "./dialect.js";
import { complement, MAX_CODE_POINT, type Range, rangesOf, SETS } from "./regex-ranges.js";

export interface RegexFlavor {
  /** A code point that is not a plain letter or digit, in a form that also works in brackets. */
  readonly escape: (codePoint: number) => string;
  readonly startOfText: string;
  readonly endOfText: string;
  readonly lookaround: boolean;
  /** An ASCII word boundary and its opposite, for a flavor with no lookaround. */
  readonly wordBoundary?: readonly [string, string];
  readonly backreferences: boolean;
  readonly maxRepeat: number;
  /** Set if no text of the engine holds U+0000. */
  readonly lacksNul?: boolean;
  /** A repeated part that holds a group which is read, for an engine that would keep the group of a turn that failed. */
  readonly aroundGroups?: (part: string) => string;
  /** Set if JavaScript itself runs the pattern. */
  readonly isJavaScript?: boolean;
  /** For an engine that takes the longest match and not the first that it tries: the pattern, made to take that one. */
  readonly withPriorities?: (pattern: AST.Pattern, flags: string, plain: RegexPrinter, captures: Captures) => string;
}

export const RE2_SYNTAX: Omit<RegexFlavor, "escape"> = {
  startOfText: "^",
  endOfText: "$",
  lookaround: false,
  wordBoundary: ["\\b", "\\B"],
  backreferences: false,
  maxRepeat: 1000,
};

const NUL: Range = [0, 0];
const SURROGATES: Range = [0xd800, 0xdfff];
const QUANTIFIERS: Readonly<Record<string, string>> = { "0,Infinity": "*", "1,Infinity": "+", "0,1": "?" };

/** What JavaScript's `trim` removes. */
export const WHITESPACE: readonly number[] = SETS.space.flatMap(([low, high]) =>
  Array.from({ length: high - low + 1 }, (_, i) => low + i),
);

export function need(has: boolean, what: string): void {
  if (!has) throw new Unsupported(`${what} in a regular expression`);
}

export const countOf = (min: number, max: number): string =>
  QUANTIFIERS[`${min},${max}`] ?? `{${min},${max === Infinity ? "" : max}}`;

/** The groups that must capture, each at the number that the engine will give it, less one. */
export type Captures = readonly (AST.Node | undefined)[];

export interface RegexPrinter {
  readonly either: (alternatives: readonly AST.Alternative[]) => string;
  readonly element: (node: AST.Element) => string;
}

export function regexPrinter(flags: string, flavor: RegexFlavor, captures: Captures): RegexPrinter {
  const character = (point: number): string =>
    /[A-Za-z0-9 _]/.test(String.fromCodePoint(point)) ? String.fromCodePoint(point) : flavor.escape(point);

  function set(all: readonly Range[]): string {
    // Engines refuse to name what their text cannot hold.
    const never = flavor.lacksNul ? [NUL, SURROGATES] : [SURROGATES];
    const [inside, outside] = [complement([...complement(all), ...never]), complement([...all, ...never])];
    const spell = (ranges: Range[]): string =>
      ranges.map(([low, high]) => character(low) + (high > low ? `-${character(high)}` : "")).join("");
    if (inside.length === 1 && inside[0]![0] === inside[0]![1]) return spell(inside);
    return !inside.length || (outside.length && inside.at(-1)![1] === MAX_CODE_POINT)
      ? `[^${spell(outside)}]`
      : `[${spell(inside)}]`;
  }

  function assertion(node: AST.Assertion): string {
    if (node.kind === "start" || node.kind === "end") {
      if (!flags.includes("m")) return node.kind === "start" ? flavor.startOfText : flavor.endOfText;
      need(flavor.lookaround, "the flag m");
      return `(?${node.kind === "start" ? "<" : ""}!${set(complement(SETS.lineBreak))})`;
    }
    if (node.kind === "word") {
      if (flavor.wordBoundary) return flavor.wordBoundary[Number(node.negate)]!;
      const word = set(SETS.word);
      return node.negate
        ? `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`
        : `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
    }
    need(flavor.lookaround, `a ${node.kind}`);
    const { kind, negate, alternatives } = node as AST.LookaroundAssertion;
    return `(?${kind === "lookbehind" ? "<" : ""}${negate ? "!" : "="}${either(alternatives)})`;
  }

  const either = (alternatives: readonly AST.Alternative[]): string =>
    alternatives.map(({ elements }) => elements.map(element).join("")).join("|");

  function repeated(node: AST.Element): string {
    const holdsGroup = captures.some((group) => group && node.start <= group.start && group.end <= node.end);
    return holdsGroup && flavor.aroundGroups ? flavor.aroundGroups(element(node)) : element(node);
  }

  function element(node: AST.Element): string {
    switch (node.type) {
      case "Assertion":
        return assertion(node);
      case "Group":
        need(!node.modifiers, "inline flags");
        return `(?:${either(node.alternatives)})`;
      case "CapturingGroup":
        return `(${captures.includes(node) ? "" : "?:"}${either(node.alternatives)})`;
      case "Backreference": {
        const group = node.resolved as AST.CapturingGroup;
        // JavaScript alone lets a reference to a group that did not take part match nothing.
        const certain =
          group.start < node.start &&
          group.parent.type === "Alternative" &&
          group.parent.parent.type === "Pattern" &&
          group.parent.parent.alternatives.length === 1;
        need(flavor.backreferences && !flags.includes("i") && certain, "this backreference");
        return `(?:\\${captures.indexOf(group) + 1})`;
      }
      case "Quantifier": {
        const { min, max, greedy } = node;
        need(Math.max(min, max === Infinity ? 0 : max) <= flavor.maxRepeat, `a count above ${flavor.maxRepeat}`);
        return repeated(node.element) + countOf(min, max) + (greedy || flavor.withPriorities ? "" : "?");
      }
      default:
        return set(rangesOf(node, flags));
    }
  }

  return { either, element };
}

/** With the flag y, a match must start where the text does. */
export const withStickiness = (body: string, flags: string, flavor: RegexFlavor): string =>
  flags.includes("y") ? `${flavor.startOfText}(?:${body})` : body;

/** A pattern that matches the same texts. To match the same part of a text, see `translateSearch`. */
export function translateRegex(pattern: string, flags: string, flavor: RegexFlavor): string {
  const parsed = parseRegex(pattern, flags);
  const captures = groupsOf(parsed).filter(({ references }) => references.length);
  return withStickiness(regexPrinter(flags, flavor, captures).either(parsed.alternatives), flags, flavor);
}
