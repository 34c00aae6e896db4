// Tests of text that SQLite runs by itself, and that an index serves if they start with a fixed text.
import type { Operand, Spelling } from "../../sql/dialect.js";
import { atom, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { between } from "../as-read.js";
import { isOwnLower } from "../optimize.js";
import type { PatternTest } from "../quick-regex.js";
import { isConstant, singleQuoted } from "../standard.js";

/**
 * A column that starts with a fixed text lies in a range. No character is spelled with the bytes FF FF in UTF-8. GLOB
 * would get an index too, but only for a bare parameter, and by being planned anew for each value.
 */
function hasPrefix(x: Operand, prefix: Sql, isFixed: boolean): Sql {
  const exact = infix("=", LEVEL.compare, fn("INSTR", x, prefix), atom("1"));
  const mayBeIndexed = (x.expr.kind === "column" && x.expr.stored) || isOwnLower(x);
  if (!mayBeIndexed || !isFixed) return exact;
  // With no hint, the planner would rather read the whole table in the order of the result.
  const bounds = between(x, prefix, sql`${prefix} || X'FFFF'`).map((bound) => fn("UNLIKELY", bound));
  return infix("AND", LEVEL.and, ...bounds, exact);
}

export const startsWith: Spelling = (x, prefix) => hasPrefix(x, prefix, isConstant(prefix));

/** More would rule out few further rows. */
const MAX_SEARCHES = 3;

/** LIKE and GLOB take U+0000 for the end of the text, so each text is searched for by itself. */
export const holdsTexts: PatternTest = (x, texts) => {
  const [prefix, ...others] = texts;
  const searches = others
    .filter(Boolean)
    .map((text) => infix(">", LEVEL.compare, fn("INSTR", x, singleQuoted(text)), atom("0")));
  const tests = [...(prefix ? [hasPrefix(x, singleQuoted(prefix), true)] : []), ...searches].slice(0, MAX_SEARCHES);
  return {
    test: tests.length > 1 ? infix("AND", LEVEL.and, ...tests) : tests[0]!,
    isExact: tests.length === 1 && texts.at(-1) === "",
  };
};
