import { tokensOf, unquote } from "./tokens.js";

/** The labels of each `CHECK (column IN ('a', 'b'))` in a CREATE TABLE, by the column's name in lower case. */
export function listChecksIn(createSql: string): Map<string, string[]> {
  const tokens = tokensOf(createSql);
  const is = (index: number, word: string): boolean => tokens[index]?.toUpperCase() === word;
  const checks = new Map<string, string[]>();
  for (let start = 0; start < tokens.length; start++) {
    if (!(is(start, "CHECK") && is(start + 1, "(") && is(start + 3, "IN") && is(start + 4, "("))) continue;
    const labels = new Set<string>();
    for (let index = start + 5; tokens[index]?.startsWith("'"); index += 2) {
      labels.add(unquote(tokens[index]!));
      if (is(index + 1, ",")) continue;
      if (is(index + 1, ")") && is(index + 2, ")")) checks.set(unquote(tokens[start + 2]!).toLowerCase(), [...labels]);
      break;
    }
  }
  return checks;
}
