// The code points that one character of a JavaScript regular expression can match.
import type { AST } from "@eslint-community/regexpp";
import { Unsupported } from "./dialect.js";

export type Range = readonly [number, number];

export const MAX_CODE_POINT = 0x10ffff;
const LAST_CASED = 0x1e943;
// prettier-ignore
export const SETS = {
  digit: [[0x30, 0x39]],
  word: [[0x30, 0x39], [0x41, 0x5a], [0x5f, 0x5f], [0x61, 0x7a]],
  space: [[9, 13], [32, 32], [0xa0, 0xa0], [0x1680, 0x1680], [0x2000, 0x200a], [0x2028, 0x2029], [0x202f, 0x202f], [0x205f, 0x205f], [0x3000, 0x3000], [0xfeff, 0xfeff]],
  lineBreak: [[10, 10], [13, 13], [0x2028, 0x2029]],
} satisfies Record<string, Range[]>;

function merged(ranges: readonly Range[]): Range[] {
  const result: [number, number][] = [];
  for (const [low, high] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && low <= last[1] + 1) last[1] = Math.max(last[1], high);
    else result.push([low, high]);
  }
  return result;
}

export function complement(ranges: readonly Range[]): Range[] {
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

export function rangesOf(node: AST.Node, flags: string): Range[] {
  const cased = (ranges: Range[]): Range[] => (flags.includes("i") ? withOtherCases(ranges) : ranges);
  if (node.type === "Character") return cased([[node.value, node.value]]);
  if (node.type === "CharacterClassRange") return cased([[node.min.value, node.max.value]]);
  if (node.type === "CharacterClass") {
    const ranges = node.elements.flatMap((element) => rangesOf(element, flags));
    return node.negate ? complement(ranges) : ranges;
  }
  if (node.type !== "CharacterSet") throw new Unsupported("set operations in a regular expression");
  if (node.kind === "any") return complement(flags.includes("s") ? [] : SETS.lineBreak);
  const ranges = node.kind === "property" ? cased(propertyRanges(`\\p${node.raw.slice(2)}`)) : SETS[node.kind];
  return node.negate ? complement(ranges) : ranges;
}

export const overlap = (a: readonly Range[], b: readonly Range[]): boolean =>
  a.some(([low, high]) => b.some(([from, to]) => low <= to && from <= high));
