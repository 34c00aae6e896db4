// SQLite stores U+0000 in text, but LENGTH and SUBSTR take it for the end, and REPLACE never finds it. These spellings
// get around that in plain SQL, so that they run wherever SQLite does.
import type { ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { WHITESPACE } from "../../sql/regex.js";
import { atom, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { constantOf, isCallOf, isConstant, named, passingNulls } from "../standard.js";
import { callRegistered } from "./registered.js";
import { startsWith } from "./search.js";

const NUL = atom("CHAR(0)");
/** A lone surrogate, which no well-formed text holds. */
const MARK = atom("CHAR(0xDFFF)");

function mayHoldNul(x: Operand): boolean {
  if (x.type.kind !== "text" || isCallOf(x, "toText")) return false;
  if (x.expr.kind === "literal") return String(constantOf(x)).includes("\0");
  return isCallOf(x, "concat", "repeat", "substring") ? x.args.some(mayHoldNul) : true;
}

/** The text with a mark for each U+0000. Only its escape in JSON can be replaced, once no `\\` can pass for its start. */
function marked(x: Sql): Sql {
  const json = sql`REPLACE(JSON_QUOTE(${x} || ''), '\\\\', '\\u005c')`;
  return sql`REPLACE(${json}, '\\u0000', ${MARK}) ->> '$'`;
}

const unmarked = (x: Sql): Sql => fn("REPLACE", x, MARK, NUL);

/** INSTR counts characters up to the very end. */
const length: Spelling = (x) =>
  mayHoldNul(x) ? infix("-", LEVEL.add, sql`INSTR(${x} || ${MARK}, ${MARK})`, atom("1")) : fn("LENGTH", x);

const substring: Spelling = (x, ...counts) => {
  const plain = fn("SUBSTR", x, ...counts);
  if (!mayHoldNul(x)) return plain;
  const careful = unmarked(fn("SUBSTR", marked(x), ...counts));
  // Each operand of a choice between the two is spelled again, which must not grow with every nested call.
  const isShort = (each: Operand): boolean => each.expr.kind === "column" || isConstant(each);
  if (isShort(x) && counts.every(isShort)) return fn("IIF", fn("INSTR", x, NUL), careful, plain);
  const safe = isShort(x) ? fn("IIF", fn("INSTR", x, NUL), marked(x), x) : marked(x);
  return unmarked(fn("SUBSTR", safe, ...counts));
};

/** Compares bytes. Both get one more character, as SUBSTR of an empty blob is null. */
const endsWith: Spelling = (x, part) => {
  const [whole, end] = [x, part].map((each) => sql`CAST(${each} || '.' AS BLOB)`) as [Sql, Sql];
  return infix("=", LEVEL.compare, sql`SUBSTR(${whole}, -LENGTH(${end}))`, end);
};

const replace: Spelling = (x, search, replacement) => {
  if (!mayHoldNul(search)) return fn("REPLACE", x, search, replacement);
  const text = x.expr.kind === "column" ? fn("IIF", fn("INSTR", x, NUL), marked(x), x) : marked(x);
  return unmarked(fn("REPLACE", text, marked(search), replacement));
};

/** The text is quoted as JSON whole, and then a mark for each separator becomes the gap between two items. */
const split = passingNulls((x, separator) => {
  const gap = atom("CHAR(0xDFFE)");
  const quoted = fn("JSON_QUOTE", replace(x, separator, { ...separator, ...gap }));
  return sql`'[' || REPLACE(${quoted}, ${gap}, '","') || ']'`;
});

export const text = {
  length,
  substring,
  endsWith,
  replace,
  position: named("INSTR"),
  startsWith,
  trim: (x) => sql`TRIM(${x}, CHAR(${WHITESPACE.join(", ")}))`,
  trimStart: (x) => sql`LTRIM(${x}, CHAR(${WHITESPACE.join(", ")}))`,
  trimEnd: (x) => sql`RTRIM(${x}, CHAR(${WHITESPACE.join(", ")}))`,
  split,
  upper: (x) => callRegistered("sqliteUpper", x),
  lower: (x) => callRegistered("sqliteLower", x),
  interleave: (x, separator) => callRegistered("sqliteInterleave", x, separator),
  repeat: (x, count) => sql`REPLACE(HEX(ZEROBLOB(${count})), '00', ${x})`,
} satisfies Partial<Record<ScalarName, Spelling>>;
