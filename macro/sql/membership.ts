import { atLeast, joined, LEVEL, pieces, type Sql } from "./text.js";

/** `(sought) IN (SELECT offered source)`. `line` is a line break and the indentation. */
export function isInSelect(
  sought: readonly Sql[],
  offered: readonly Sql[],
  source: Sql,
  line: string,
  word: Sql | string = "IN",
): Sql {
  const subject = atLeast(LEVEL.atom, sought.length > 1 ? joined(sought) : sought[0]!);
  return pieces([subject, " ", word, ` (${line}  SELECT `, joined(offered), source, `${line})`], LEVEL.compare);
}
