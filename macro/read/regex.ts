import { type AST, RegExpParser } from "@eslint-community/regexpp";

/** Throws a SyntaxError for a pattern that JavaScript refuses. */
export function parseRegex(pattern: string, flags: string): AST.Pattern {
  const parser = new RegExpParser();
  parser.parseFlags(flags);
  // Chains count code points, so a character past U+FFFF is one character with or without the flag.
  const unicode = flags.includes("u") || /[\u{10000}-\u{10ffff}]/u.test(pattern);
  return parser.parsePattern(pattern, 0, pattern.length, { unicode, unicodeSets: flags.includes("v") });
}
