// Spells a JavaScript regular expression for another engine. Classes and case are written out as plain ranges,
// because every engine has its own idea of `\w`, of `.` and of which letters match without case.
import type { AST } from "@eslint-community/regexpp";
import { parseRegex } from "../read/regex.js";
import { Unsupported } from "./dialect.js";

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
}

export const RE2_SYNTAX: Omit<RegexFlavor, "escape"> = {
  startOfText: "^",
  endOfText: "$",
  lookaround: false,
  wordBoundary: ["\\b", "\\B"],
  backreferences: false,
  maxRepeat: 1000,
};

type Range = readonly [number, number];

const MAX_CODE_POINT = 0x10ffff;
const NUL: Range = [0, 0];
const SURROGATES: Range = [0xd800, 0xdfff];
const QUANTIFIERS: Readonly<Record<string, string>> = { "0,Infinity": "*", "1,Infinity": "+", "0,1": "?" };
const LAST_CASED = 0x1e943;
// prettier-ignore
const SETS = {
  digit: [[0x30, 0x39]],
  word: [[0x30, 0x39], [0x41, 0x5a], [0x5f, 0x5f], [0x61, 0x7a]],
  space: [[9, 13], [32, 32], [0xa0, 0xa0], [0x1680, 0x1680], [0x2000, 0x200a], [0x2028, 0x2029], [0x202f, 0x202f], [0x205f, 0x205f], [0x3000, 0x3000], [0xfeff, 0xfeff]],
  lineBreak: [[10, 10], [13, 13], [0x2028, 0x2029]],
} satisfies Record<string, Range[]>;

/** What JavaScript's `trim` removes. */
export const WHITESPACE: readonly number[] = SETS.space.flatMap(([low, high]) =>
  Array.from({ length: high - low + 1 }, (_, i) => low + i),
);

function merged(ranges: readonly Range[]): Range[] {
  const result: [number, number][] = [];
  for (const [low, high] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && low <= last[1] + 1) last[1] = Math.max(last[1], high);
    else result.push([low, high]);
  }
  return result;
}

function complement(ranges: readonly Range[]): Range[] {
  const edges = [-1, ...merged(ranges).flat(), MAX_CODE_POINT + 1];
  return edges.flatMap((edge, i): Range[] =>
    i % 2 === 0 && edge + 1 < edges[i + 1]! ? [[edge + 1, edges[i + 1]! - 1]] : [],
  );
}

let caseFamilies: Map<number, number[]> | undefined;

/** The code points that JavaScript's `i` flag takes for one another, by each member. */
function families(): Map<number, number[]> {
  if (caseFamilies) return caseFamilies;
  caseFamilies = new Map();
  for (let point = 0x61; point <= LAST_CASED; point++) {
    const [upper, ...more] = [...String.fromCodePoint(point).toUpperCase()].map((each) => each.codePointAt(0)!);
    if (more.length || upper === point || (point >= 128 && upper! < 128)) continue;
    const family = caseFamilies.get(upper!) ?? [upper!];
    family.push(point);
    caseFamilies.set(upper!, family).set(point, family);
  }
  return caseFamilies;
}

function withOtherCases(ranges: readonly Range[]): Range[] {
  const points = ranges.flatMap(([low, high]) => {
    if (high < 128) {
      return Array.from({ length: high - low + 1 }, (_, i) => low + i).flatMap((point) =>
        /[a-z]/i.test(String.fromCharCode(point)) ? [point ^ 32] : [],
      );
    }
    return low === high
      ? (families().get(low) ?? [])
      : [...families()].flatMap(([point, family]) => (point >= low && point <= high ? family : []));
  });
  return [...ranges, ...points.map((point): Range => [point, point])];
}

/** The ranges of `\p{...}`, as this JavaScript engine has them. */
function propertyRanges(raw: string): Range[] {
  const test = new RegExp(raw, "u");
  const points: Range[] = [];
  for (let point = 0; point <= MAX_CODE_POINT; point++) {
    if (test.test(String.fromCodePoint(point))) points.push([point, point]);
  }
  return merged(points);
}

export function translateRegex(pattern: string, flags: string, flavor: RegexFlavor): string {
  const ignoresCase = flags.includes("i");
  const character = (point: number): string =>
    /[A-Za-z0-9 _]/.test(String.fromCodePoint(point)) ? String.fromCodePoint(point) : flavor.escape(point);
  const need = (has: boolean, what: string): void => {
    if (!has) throw new Unsupported(`${what} in a regular expression`);
  };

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

  function rangesOf(node: AST.Node): Range[] {
    const cased = (ranges: Range[]): Range[] => (ignoresCase ? withOtherCases(ranges) : ranges);
    if (node.type === "Character") return cased([[node.value, node.value]]);
    if (node.type === "CharacterClassRange") return cased([[node.min.value, node.max.value]]);
    if (node.type !== "CharacterClass" && node.type !== "CharacterSet") {
      throw new Unsupported("set operations in a regular expression");
    }
    if (node.type === "CharacterSet" && node.kind === "any") {
      return complement(flags.includes("s") ? [] : SETS.lineBreak);
    }
    const ranges =
      node.type === "CharacterClass"
        ? node.elements.flatMap(rangesOf)
        : node.kind === "property"
          ? cased(propertyRanges(`\\p${node.raw.slice(2)}`))
          : SETS[node.kind];
    return node.negate ? complement(ranges) : ranges;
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

  const groups: AST.CapturingGroup[] = [];
  const either = (alternatives: readonly AST.Alternative[]): string =>
    alternatives.map(({ elements }) => elements.map(element).join("")).join("|");

  function element(node: AST.Element): string {
    switch (node.type) {
      case "Assertion":
        return assertion(node);
      case "Group":
        need(!node.modifiers, "inline flags");
        return `(?:${either(node.alternatives)})`;
      case "CapturingGroup":
        groups.push(node);
        return `(${either(node.alternatives)})`;
      case "Backreference": {
        const group = node.resolved as AST.CapturingGroup;
        // JavaScript alone lets a reference to a group that did not take part match nothing.
        const certain =
          groups.includes(group) &&
          group.parent.type === "Alternative" &&
          group.parent.parent.type === "Pattern" &&
          group.parent.parent.alternatives.length === 1;
        need(flavor.backreferences && !ignoresCase && certain, "this backreference");
        return `(?:\\${groups.indexOf(group) + 1})`;
      }
      case "Quantifier": {
        const { min, max } = node;
        need(Math.max(min, max === Infinity ? 0 : max) <= flavor.maxRepeat, `a count above ${flavor.maxRepeat}`);
        const count = QUANTIFIERS[`${min},${max}`] ?? `{${min},${max === Infinity ? "" : max}}`;
        return element(node.element) + count;
      }
      default:
        return set(rangesOf(node));
    }
  }

  const body = either(parseRegex(pattern, flags).alternatives);
  return flags.includes("y") ? `${flavor.startOfText}(?:${body})` : body;
}
