import { type AST, RegExpParser, visitRegExpAST } from "@eslint-community/regexpp";

/** Throws a SyntaxError for a pattern that JavaScript refuses. */
export function parseRegex(pattern: string, flags: string): AST.Pattern {
  const parser = new RegExpParser();
  parser.parseFlags(flags);
  // Chains count code points, so a character past U+FFFF is one character with or without the flag.
  const unicode = flags.includes("u") || /[\u{10000}-\u{10ffff}]/u.test(pattern);
  return parser.parsePattern(pattern, 0, pattern.length, { unicode, unicodeSets: flags.includes("v") });
}

/** The capturing groups, in the order of their numbers. */
export function groupsOf(node: AST.Node): AST.CapturingGroup[] {
  const groups: AST.CapturingGroup[] = [];
  visitRegExpAST(node, { onCapturingGroupEnter: (group) => groups.push(group) });
  return groups;
}

/** Whether it may match without taking a character. */
export function canBeEmpty(node: AST.Node): boolean {
  switch (node.type) {
    case "Assertion":
    case "Backreference":
      return true;
    case "Alternative":
      return node.elements.every(canBeEmpty);
    case "Quantifier":
      return node.min === 0 || canBeEmpty(node.element);
    default:
      return "alternatives" in node && node.alternatives.some(canBeEmpty);
  }
}
