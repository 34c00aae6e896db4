// A regular expression whose match, and whose groups, must be the very ones that JavaScript finds.
import { type AST, visitRegExpAST } from "@eslint-community/regexpp";
import { canBeEmpty, groupsOf, parseRegex } from "../read/regex.js";
import { Unsupported } from "./dialect.js";
import { need, type RegexFlavor, regexPrinter, withStickiness } from "./regex.js";

export interface SearchRequest {
  readonly pattern: string;
  readonly flags: string;
  /** The groups that are read, by JavaScript's numbers. 0 is the whole match. */
  readonly groups?: readonly number[];
  /** How many groups the caller puts before the pattern. */
  readonly offset?: number;
}

export interface Search {
  readonly text: string;
  /** Whether it may match without taking a character. */
  readonly canBeEmpty: boolean;
  /** Whether it depends on what stands before a place, as `^` and `\b` do. */
  readonly looksBack: boolean;
  /** How many groups capture, with those of the `offset`. */
  readonly groupCount: number;
  /** The engine's number for one of the groups that are read. */
  readonly numberOf: (group: number) => number;
  /** For an engine that gives "" for a group that took no part: whether "" means that. */
  readonly isAbsentIfEmpty: (group: number) => boolean;
}

/** No engine's replacement text can name a later group. */
export const MAX_GROUPS = 9;

function ancestorsOf(node: AST.Node): AST.Node[] {
  return node.parent ? [node.parent, ...ancestorsOf(node.parent)] : [];
}

/** Whether a match of `node` may leave out one of its parts. */
const hasChoice = (node: AST.Node): boolean =>
  node.type === "Quantifier" ? node.min === 0 : "alternatives" in node && node.alternatives.length > 1;

function looksBack(pattern: AST.Pattern): boolean {
  const kinds: string[] = [];
  visitRegExpAST(pattern, { onAssertionEnter: ({ kind }) => kinds.push(kind) });
  return kinds.some((kind) => kind !== "end" && kind !== "lookahead");
}

/** Refuses what JavaScript does in a way of its own. */
function requireCommonMeaning(pattern: AST.Pattern, groups: readonly AST.Node[]): void {
  visitRegExpAST(pattern, {
    // JavaScript rejects an optional turn that takes no character, and tries another way.
    onQuantifierEnter: ({ min, max, element }) =>
      need(min === max || !canBeEmpty(element), "a repeat of a part that can match empty text"),
  });
  for (const ancestors of groups.map(ancestorsOf)) {
    need(!ancestors.some(({ type }) => type === "Assertion"), "a group within a lookaround");
    // JavaScript forgets a group at each turn of a repeat, and the others keep it from an earlier turn.
    const outermost = ancestors.findLastIndex((node) => node.type === "Quantifier" && node.max > 1);
    need(!ancestors.slice(0, Math.max(outermost, 0)).some(hasChoice), "an optional group within a repeat");
  }
}

/** Throws `Unsupported` where the engine would find another match. */
export function translateSearch(request: SearchRequest, flavor: RegexFlavor): Search {
  const { flags, groups = [], offset = 0 } = request;
  const pattern = parseRegex(request.pattern, flags);
  const all = [pattern, ...groupsOf(pattern)];
  // Only these capture, which is faster, and keeps their numbers low.
  const needed = all.filter((node, i) => groups.includes(i) || ("references" in node && node.references.length));
  const captures = [...Array<undefined>(offset), ...needed];
  if (!flavor.isJavaScript) {
    requireCommonMeaning(pattern, needed);
    // An engine with boundaries of its own finds them byte by byte, and so `\B` holds within a character.
    const mayCutCharacter = flavor.wordBoundary && canBeEmpty(pattern) && request.pattern.includes("\\B");
    need(!mayCutCharacter, "an empty match of \\B");
    need(captures.length <= MAX_GROUPS, `more than ${MAX_GROUPS - offset} groups that are read`);
  }
  const printer = regexPrinter(flags, flavor, captures);
  const plain = printer.either(pattern.alternatives);
  const body = flavor.withPriorities?.(pattern, flags, printer, captures) ?? plain;
  return {
    text: withStickiness(groups.includes(0) ? `(${body})` : body, flags, flavor),
    canBeEmpty: canBeEmpty(pattern),
    looksBack: looksBack(pattern),
    groupCount: captures.length,
    numberOf: (group) => captures.indexOf(all[group]) + 1,
    isAbsentIfEmpty(group) {
      const isOptional = ancestorsOf(all[group]!).some(hasChoice);
      need(!isOptional || !canBeEmpty(all[group]!), "an optional group that can match empty text");
      return isOptional;
    },
  };
}

/** For an engine that goes on from an empty match in another way than JavaScript. */
export function refuseEmptyMatches(search: Search): void {
  if (search.canBeEmpty) throw new Unsupported("a search for every match of a pattern that can match empty text");
}
