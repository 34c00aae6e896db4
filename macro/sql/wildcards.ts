// What a regular expression says in terms of LIKE, which engines run several times faster.
import type { AST } from "@eslint-community/regexpp";
import { parseRegex } from "../read/regex.js";

export interface Wildcards {
  /** Plain texts, with any text between each and the next. `/ab.*c$/` has "", "ab" and "c". */
  readonly texts: readonly string[];
  /** Whether all that fits them matches. If not, they only rule rows out: `.` takes no line break. */
  readonly isExact: boolean;
}

/** Some engines read a surrogate or one of the last three characters as another. */
const isOrdinary = (point: number): boolean => (point > 0 && point < 0xd800) || (point > 0xdfff && point < 0xfffd);

const isEdge = (node: AST.Element | undefined, kind: "start" | "end"): boolean =>
  node?.type === "Assertion" && node.kind === kind;

const isDotStar = (node: AST.Element): boolean =>
  node.type === "Quantifier" && node.min === 0 && node.max === Infinity && node.element.raw === ".";

/** The texts that every match has, if there are any. */
export function wildcardsOf(pattern: string, flags: string): Wildcards | undefined {
  const { alternatives } = parseRegex(pattern, flags);
  if (/[imy]/.test(flags) || alternatives.length > 1) return undefined;
  const elements = [...alternatives[0]!.elements];
  const isAtStart = isEdge(elements[0], "start") && Boolean(elements.shift());
  const isAtEnd = isEdge(elements.at(-1), "end") && Boolean(elements.pop());

  const texts = isAtStart ? [""] : ["", ""];
  const addGap = (): void => {
    if (texts.length === 1 || texts.at(-1)) texts.push("");
  };
  let isExact = true;
  for (const [i, node] of elements.entries()) {
    if (node.type === "Character" && isOrdinary(node.value)) {
      texts.push(texts.pop() + String.fromCodePoint(node.value));
      continue;
    }
    const isOutermost = (i === 0 && !isAtStart) || (i === elements.length - 1 && !isAtEnd);
    if (!isDotStar(node) || !(isOutermost || flags.includes("s"))) isExact = false;
    addGap();
  }
  if (!isAtEnd) addGap();
  return texts.some(Boolean) ? { texts, isExact } : undefined;
}
