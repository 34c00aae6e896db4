// ClickHouse's plain text functions count bytes.
import type { ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { RE2_SYNTAX, type RegexFlavor, translateRegex, WHITESPACE } from "../../sql/regex.js";
import { fn, sql, type Sql } from "../../sql/text.js";
import { constantOf, named } from "../standard.js";
import { checked } from "./numbers.js";
import { asInt64, isCodedText, quoted } from "./types.js";

const RE2: RegexFlavor = {
  escape: (point) => `\\x{${point.toString(16)}}`,
  ...RE2_SYNTAX,
};

const SPACES = `[${WHITESPACE.map(RE2.escape).join("")}]+`;
const NUMBER = quoted("^ *([+-]?(?:[0-9]+[.]?[0-9]*|[.][0-9]+)(?:[eE][+-]?[0-9]{1,2})?) *$");
// No UTF-8 text holds these bytes. It takes two, because ClickHouse's search for one byte above 0x7f can miss it.
const MARK = "\\xff\\xfe";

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

export const texts = {
  toText,
  parseInteger,
  parseReal: (x) => sql`toFloat64OrNull(extract(${x}, ${NUMBER})) + 0`,
  length: (x) => sql`toInt64(lengthUTF8(${x}))`,
  position: (x, part) => sql`toInt64(positionUTF8(${x}, ${part}))`,
  startsWith: named("startsWith"),
  endsWith: named("endsWith"),
  substring: (x, ...counts) => fn("substringUTF8", x, ...counts.map(asInt64)),
  trim: (x) => sql`replaceRegexpOne(replaceRegexpOne(${x}, ${quoted(`^${SPACES}`)}, ''), ${quoted(`${SPACES}$`)}, '')`,
  upper: named("upperUTF8"),
  lower: named("lowerUTF8"),
  replace: named("replaceAll"),
  interleave: (x, separator) =>
    sql`replaceAll(concat('${MARK}', replaceRegexpAll(${x}, '(?s).', '\\\\0${MARK}')), '${MARK}', ${separator})`,
  repeat: (x, count) => sql`repeat(${x}, toUInt64(ifNull(${count}, 0)) + ${count} * 0)`,
  regexTest(x, pattern, flags) {
    const translated = translateRegex(constantOf(pattern) as string, constantOf(flags) as string, RE2);
    // With a flag in front, ClickHouse leaves the pattern to RE2 and takes no short cuts of its own.
    return fn("match", x, quoted(`(?s)${translated}`));
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
