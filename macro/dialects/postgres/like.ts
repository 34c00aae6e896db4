// A search for a fixed text is a LIKE. A trigram index serves that, and the planner can tell how many rows it keeps.
//
//     WHERE STRPOS(bio, $1) > 0
//     WHERE bio LIKE '%' || $1 || '%'     -- with the wildcards in $1 escaped
import type { Operand, Spelling } from "../../sql/dialect.js";
import { atom, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { isOwnLower } from "../optimize.js";
import type { PatternTest } from "../quick-regex.js";
import { constantOf, isCallOf, isConstant } from "../standard.js";
import { cast, quotedText } from "./types.js";

const escaped = (text: string): string => text.replace(/[\\%_]/g, "\\$&");

function patternOf(before: string, part: Operand, after: string): Sql {
  const known = constantOf(part);
  if (typeof known === "string") return quotedText(before + escaped(known) + after);
  const plain = sql`REPLACE(REPLACE(REPLACE(${part}, E'\\\\', E'\\\\\\\\'), '%', E'\\\\%'), '_', E'\\\\_')`;
  const wildcard = (text: string): Sql[] => (text ? [atom(`'${text}'`)] : []);
  return infix("||", LEVEL.concat, ...wildcard(before), plain, ...wildcard(after));
}

/** The cast drops the padding of a `char(n)`, as the text functions do. It costs an index nothing. */
function like(x: Operand, pattern: Sql): Sql {
  const test = infix("LIKE", LEVEL.compare, x.expr.kind === "column" ? cast(x, "text") : x, pattern);
  // The trigrams are those of the column, and not of its lower case.
  return isOwnLower(x) ? infix("AND", LEVEL.and, infix("ILIKE", LEVEL.compare, x.args[0]!, pattern), test) : test;
}

export const fitsLike: PatternTest = (x, texts) => ({
  test: like(x, quotedText(texts.map(escaped).join("%"))),
  isExact: true,
});

/** `includes`, if that is what `a > b` is. */
export function includesAsLike(a: Operand, b: Operand): Sql | undefined {
  const [x, part] = isCallOf(a, "position") && constantOf(b) === 0 ? a.args : [];
  return part && isConstant(part) ? like(x!, patternOf("%", part, "%")) : undefined;
}

export const startsWithAsLike: Spelling = (x, part) =>
  isConstant(part) ? like(x, patternOf("", part, "%")) : fn("STARTS_WITH", x, part);

/** An ordinary index serves STARTS_WITH too, and a bound value then needs no escaping. Trigrams do not. */
export const startsWith: Spelling = (x, part) =>
  isOwnLower(x) || part.expr.kind === "literal" ? startsWithAsLike(x, part) : fn("STARTS_WITH", x, part);

export const endsWith: Spelling = (x, part) =>
  isConstant(part)
    ? like(x, patternOf("%", part, ""))
    : infix("=", LEVEL.compare, sql`RIGHT(${x}, LENGTH(${part}))`, part);
