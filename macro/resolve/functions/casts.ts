import { call, cases, switchOn, test, text, FALSE, TRUE } from "../../plan/build.js";
import type { Expr, JsonName } from "../../plan/expr.js";
import {
  BIGINT,
  BOOLEAN,
  type ColumnType,
  DATE,
  INTEGER,
  isNumeric,
  isStringLike,
  isTemporal,
  isTextual,
  REAL,
  TEXT,
  TIMESTAMP,
  type TypeKind,
} from "../../plan/types.js";
import { comparison } from "../compare.js";
import { expectTemporal, wrongType } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { literalTerm } from "../literals.js";
import { settle, type Term, widen } from "../term.js";
import { expectTimeIn, fromLocal, toLocal, zoned, zoneOf } from "./zones.js";

export const hasSpelling = (type: ColumnType): boolean => isTextual(type) || !isStringLike(type);

const SPELLING_HINTS: Readonly<Partial<Record<TypeKind, string>>> = {
  json: "Take its text with asText, or its number with asReal.",
  list: "Make text of it with .join().",
};

export function asText(term: Term, who: string): Expr {
  const x = term.as(term.type ?? TEXT);
  const { kind } = x.type;
  if (!hasSpelling(x.type)) return wrongType(term, who, "a value that has a spelling", SPELLING_HINTS[kind]);
  if (kind !== "boolean") return kind === "text" ? x : call("toText", [x], TEXT);
  return x.nullable
    ? cases([
        [x, text("true")],
        [test("not", x), text("false")],
      ])
    : cases([[x, text("true")]], text("false"));
}

function asNumber(term: Term, type: ColumnType, who: string): Expr {
  // A `!!` value for asInteger may be a fraction, which is cut like any other.
  const x = term.as(term.type ?? (term.isValue && type === INTEGER ? REAL : type));
  if (x.type.kind === type.kind) return x;
  if (isTextual(x.type)) return call(type === REAL ? "parseReal" : "parseInteger", [widen(x, TEXT)], type, true);
  if (!isNumeric(x.type) && x.type.kind !== "boolean") return wrongType(term, who, "a number, a boolean or text");
  return call(type === REAL ? "toReal" : "toInteger", [x], type);
}

function asDate(invocation: Invocation): Expr {
  const { terms, name } = invocation;
  const [term] = terms();
  const zone = zoneOf(invocation);
  if (term.type?.kind === "text" && term.literal === undefined) return call("parseDate", [settle(term)], DATE, true);
  if (term.type && !isTemporal(term.type) && term.literal === undefined) wrongType(term, name, "a timestamp or text");
  const x = expectTimeIn(term, invocation);
  return x.type.kind === "date" ? x : call("toDate", [toLocal(x, zone)], DATE);
}

const HAS_OFFSET = /[T ].*(Z|[+-]\d\d(:?\d\d)?)$/i;

function asTimestamp(invocation: Invocation): Expr {
  const { terms, name, options } = invocation;
  const [term] = terms();
  const zone = zoneOf(invocation);
  // Only a date depends on a zone, so with one a `!!` value is a date.
  if (term.beside?.(TIMESTAMP).kind === "timestamp" && (term.type || !options.has("$zone"))) {
    const isLocal = typeof term.literal === "string" && !HAS_OFFSET.test(term.literal);
    if (term.type?.kind !== "date") return fromLocal(term.as(TIMESTAMP), isLocal ? zone : undefined);
    if (!zone) return term.as(TIMESTAMP);
  }
  if (term.type?.kind === "text") wrongType(term, name, "a date or a timestamp", "Read it with parseTimestamp.");
  const x = expectTemporal(term, name);
  return x.type.kind === "date" ? fromLocal(widen(x, TIMESTAMP), zone) : x;
}

/** A cast of json takes only a value of its own kind. */
const FROM_JSON: Readonly<Record<string, readonly [JsonName, ColumnType]>> = {
  asText: ["jsonText", TEXT],
  asInteger: ["jsonInteger", INTEGER],
  asBigint: ["jsonInteger", BIGINT],
  asReal: ["jsonReal", REAL],
  asBoolean: ["jsonBoolean", BOOLEAN],
};

const cast = (name: string, summary: string, convert: (term: Term, who: string) => Expr): ChainFunction =>
  fn(`${name}(x)`, summary, ({ terms }) => {
    const [term] = terms();
    const fromJson = term.type?.kind === "json" && FROM_JSON[name];
    return fromJson ? call(fromJson[0], [settle(term)], fromJson[1], true) : convert(term, name);
  });

export const casts: readonly ChainFunction[] = [
  cast("asText", "Spells a value as JavaScript does, a real to 15 digits.", asText),
  cast("asInteger", "Cuts a number toward zero. Text that is no number gives null.", (term, who) =>
    asNumber(term, INTEGER, who),
  ),
  cast("asBigint", "As asInteger, with a bigint for the result.", (term, who) => asNumber(term, BIGINT, who)),
  cast("asReal", "A real. Text that is no number gives null.", (term, who) => asNumber(term, REAL, who)),
  zoned("asDate(x)", "The date of a timestamp, or of text in the form YYYY-MM-DD; null for other text.", asDate),
  zoned("asTimestamp(x)", "The instant at which a date starts. Also types a literal or a !! value.", asTimestamp),
  cast("asBoolean", 'Whether a number is not 0. Text other than "true" and "false" gives null.', (term, who) => {
    if (!term.type || term.type.kind === "boolean") return term.as(BOOLEAN);
    if (isNumeric(term.type)) return comparison("!=", term, literalTerm(0, term.span), term.span);
    if (!isTextual(term.type)) return wrongType(term, who, "a number or text");
    return switchOn(term.as(TEXT), [
      [text("true"), TRUE],
      [text("false"), FALSE],
    ]);
  }),
];
