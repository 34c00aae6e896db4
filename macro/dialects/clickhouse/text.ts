// ClickHouse's plain text functions count bytes.
import type { ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { WHITESPACE } from "../../sql/regex.js";
import { atom, fn, pieces, sql, type Sql } from "../../sql/text.js";
import { DIGRAPHS, STARTS_WORD, WORD_OR_CHARACTER } from "../patterns.js";
import { named, passingNulls } from "../standard.js";
import { checked } from "./numbers.js";
import { listOfPieces, MARK, RE2, splitAtMarks } from "./patterns.js";
import { asInt64, isCodedText, quoted } from "./types.js";

const SPACES = `[${WHITESPACE.map(RE2.escape).join("")}]+`;
const NUMBER = quoted("^ *([+-]?(?:[0-9]+[.]?[0-9]*|[.][0-9]+)(?:[eE][+-]?[0-9]{1,2})?) *$");

function toText(x: Operand): Sql {
  const { type } = x;
  if (isCodedText(type)) return x;
  if (type.kind === "timestamp") return sql`concat(replaceOne(toString(${x}), ' ', 'T'), 'Z')`;
  if (type.kind === "decimal" && type.scale !== undefined) return sql`toDecimalString(${x}, ${String(type.scale)})`;
  if (type.kind !== "real") return fn("toString", x);
  // ClickHouse writes an exponent where JavaScript does, but with no plus sign.
  const shortest = sql`toString(toFloat64(printf('%.14e', ${x} + 0)))`;
  return sql`replaceOne(replaceRegexpOne(${shortest}, 'e([0-9])', 'e+\\\\1'), 'inf', 'Infinity')`;
}

/** A decimal holds every whole number exactly, but takes only so many digits; past those, the cast must fail. */
function parseInteger(x: Operand): Sql {
  const number = sql`nullIf(extract(${x}, ${NUMBER}), '')`;
  const exact = sql`toInt256(toDecimal256OrNull(${number}, 0))`;
  const size = sql`abs(toFloat64OrNull(${number}))`;
  return checked(sql`multiIf(${size} < 0.5, 0, ${size} > 1e19, toInt256(1e19), ${exact})`);
}

const trimStart = (x: Sql): Sql => sql`replaceRegexpOne(${x}, ${quoted(`^${SPACES}`)}, '')`;
const trimEnd = (x: Sql): Sql => sql`replaceRegexpOne(${x}, ${quoted(`${SPACES}$`)}, '')`;

/** `initcapUTF8` starts a word after an apostrophe. */
function titleCase(x: Sql): Sql {
  const capital = atom("upperUTF8(leftUTF8(tc_word, 1))");
  const first = sql`translateUTF8(leftUTF8(${capital}, 1), '${DIGRAPHS.capitals}', '${DIGRAPHS.titles}')`;
  const others = atom("substringUTF8(lowerUTF8(tc_word), 1 + lengthUTF8(lowerUTF8(leftUTF8(tc_word, 1))))");
  const titled = sql`concat(${first}, lowerUTF8(substringUTF8(${capital}, 2)), ${others})`;
  const word = sql`if(match(tc_word, ${quoted(`(?s)${STARTS_WORD}`)}), ${titled}, tc_word)`;
  const words = sql`extractAll(ifNull(${x}, ''), ${quoted(WORD_OR_CHARACTER)})`;
  return fn("arrayStringConcat", fn("arrayMap", pieces(["tc_word -> ", word]), words));
}

export const texts = {
  toText,
  parseInteger,
  parseReal: (x) => sql`toFloat64OrNull(extract(${x}, ${NUMBER})) + 0`,
  parseDigits: named("toInt64OrNull"),
  length: (x) => sql`toInt64(lengthUTF8(${x}))`,
  position: (x, part) => sql`toInt64(positionUTF8(${x}, ${part}))`,
  startsWith: named("startsWith"),
  endsWith: named("endsWith"),
  substring: (x, ...counts) => fn("substringUTF8", x, ...counts.map(asInt64)),
  trim: (x) => trimEnd(trimStart(x)),
  trimStart,
  trimEnd,
  split: passingNulls((x, separator) => splitAtMarks(sql`replaceAll(${x}, ${separator}, '${MARK}')`)),
  characters: passingNulls((x) => listOfPieces(sql`extractAll(ifNull(${x}, ''), '(?s).')`)),
  titleCase: passingNulls(titleCase),
  upper: named("upperUTF8"),
  lower: named("lowerUTF8"),
  replace: named("replaceAll"),
  interleave: (x, separator) =>
    sql`replaceAll(concat('${MARK}', replaceRegexpAll(${x}, '(?s).', '\\\\0${MARK}')), '${MARK}', ${separator})`,
  repeat: (x, count) => sql`repeat(${x}, toUInt64(ifNull(${count}, 0)) + ${count} * 0)`,
} satisfies Partial<Record<ScalarName, Spelling>>;
