// The terms that take their type from their place: literals and `!!` values.
import { isCalendarDate, isUuid, parseTimestamp } from "../../runtime/contract/spellings.js";
import { fail, type Span, textOf } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { literal } from "../plan/build.js";
import type { Expr, Literal, Parameter } from "../plan/expr.js";
import {
  BIGINT,
  BOOLEAN,
  type ColumnType,
  type DecimalType,
  type EnumType,
  INTEGER,
  isWhole,
  REAL,
  TEXT,
  TIMESTAMP,
  TRAITS,
} from "../plan/types.js";
import type { Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import type { ValueCheck } from "./parameters.js";
import { closed, type Term, type Use } from "./term.js";

const DECIMAL = /^-?(\d+)(?:\.(\d+))?$/;

function decimalType(spelling: string): DecimalType | undefined {
  const [, whole, fraction = ""] = DECIMAL.exec(spelling) ?? [];
  return whole === undefined
    ? undefined
    : { kind: "decimal", precision: whole.length + fraction.length, scale: fraction.length };
}

/** The number without an exponent. */
const plainly = (value: number | bigint): string =>
  /e/.test(String(value)) && Math.abs(Number(value)) > 1e-15
    ? value.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: 17 })
    : String(value);

function numberTerm(value: number | bigint, span: Span): Term {
  if (typeof value === "bigint" && BigInt.asIntN(64, value) !== value) fail(span, "This number does not fit 64 bits.");
  const spelling = textOf(span);
  if (typeof value === "number" && !Number.isSafeInteger(value) && /^-?[\d_]+$/.test(spelling)) {
    fail(
      span,
      "This integer is past 2^53, where JavaScript rounds it.",
      `Write ${spelling}n for a bigint, or ${spelling}.0 for a real.`,
    );
  }
  const type = typeof value === "bigint" ? BIGINT : Number.isSafeInteger(value) ? INTEGER : REAL;
  const exact = decimalType(plainly(value));
  return {
    span,
    type,
    literal: value,
    canBeWhole: isWhole(type),
    beside: (other) => (other.kind === "decimal" && exact) || type,
    as(wanted) {
      if (wanted.kind === "decimal") return literal(plainly(value), exact!);
      return literal(
        wanted.kind === "real" ? Number(value) + 0 : typeof value === "number" ? value + 0 : value,
        wanted,
      );
    },
  };
}

export function requireLabel(label: string, type: EnumType, span: Span): void {
  if (type.labels.includes(label)) return;
  fail(
    span,
    `${JSON.stringify(label)} is not one of this column's values.`,
    suggest(label, type.labels, "values", JSON.stringify),
  );
}

function textAs(value: string, type: ColumnType, span: Span): Expr {
  const refuse = (what: string, example: string): never =>
    fail(span, `${JSON.stringify(value)} is not ${what}.`, `Write one such as "${example}".`);
  switch (type.kind) {
    case "date":
      return isCalendarDate(value) ? literal(value, type) : refuse("a date that exists", "2024-01-31");
    case "timestamp":
      return literal((parseTimestamp(value) ?? refuse("a timestamp", "2024-01-31T12:00:00Z")).toISOString(), type);
    case "decimal":
      return literal(value, decimalType(value) ?? refuse("a decimal", "19.99"));
    case "uuid":
      return isUuid(value)
        ? literal(value.toLowerCase(), type)
        : refuse("a UUID", "123e4567-e89b-12d3-a456-426614174000");
    case "enum":
      requireLabel(value, type, span);
  }
  return literal(value, type);
}

function textTerm(value: string, span: Span): Term {
  if (value.includes("\0") || !value.isWellFormed()) {
    fail(span, "This text holds a NUL or a lone surrogate, which databases cannot store.");
  }
  const beside = (other: ColumnType): ColumnType => {
    if (other.kind === "enum") return other.labels.includes(value) ? other : TEXT;
    if (other.kind === "decimal") return decimalType(value) ?? TEXT;
    if (other.kind === "date" && value.length > 10 && parseTimestamp(value)) return TIMESTAMP;
    return TRAITS[other.kind].isQuoted ? other : TEXT;
  };
  return { span, type: TEXT, literal: value, canBeWhole: false, beside, as: (type) => textAs(value, type, span) };
}

export function literalTerm(value: Literal["value"], span: Span): Term {
  if (value === null) {
    return { span, literal: null, canBeWhole: true, beside: (other) => other, as: (type) => literal(null, type) };
  }
  if (typeof value === "boolean") return closed(literal(value, BOOLEAN), span);
  return typeof value === "string" ? textTerm(value, span) : numberTerm(value, span);
}

/** The value of `type` that an object's key or a column's name spells: "2019" is a number beside a number. */
export function keyTerm(key: string, type: ColumnType, span: Span): Term {
  if (type.kind === "boolean" && /^(true|false)$/.test(key)) return literalTerm(key === "true", span);
  if (type.kind === "bigint" && /^-?\d+$/.test(key)) return literalTerm(BigInt(key), span);
  const isNumber = (type.kind === "real" || isWhole(type)) && key.trim() !== "" && !Number.isNaN(Number(key));
  return literalTerm(isNumber ? Number(key) : key, span);
}

export function parameterOf(
  context: Context,
  syntax: Syntax,
  type: ColumnType,
  use: Use & { readonly list?: boolean } = {},
): Parameter {
  // How many digits a decimal has is known only at run time.
  const own: ColumnType = type.kind === "decimal" && !use.stored ? { kind: "decimal" } : type;
  const check: ValueCheck = {
    kind: "value",
    type: own,
    nullable: use.nullable,
    list: use.list,
    compared: use.compared,
  };
  const slot = context.parameters.checked(syntax, check);
  const sameAs = context.parameters.firstMention(syntax, slot);
  const base = { kind: "parameter", slot, sameAs, list: use.list, nullable: Boolean(use.nullable) } as const;
  if (!use.compared || !isWhole(type)) return { ...base, type: own };
  return {
    ...base,
    type: type.kind === "integer" ? REAL : type,
    wholeness: context.parameters.wholeness(syntax, check),
  };
}

export const valueTerm = (context: Context, syntax: Syntax): Term => ({
  span: syntax.span,
  isValue: true,
  canBeWhole: true,
  beside: (other) => (other.kind === "integer" ? REAL : other.kind === "decimal" ? { kind: "decimal" } : other),
  as: (type, use) => parameterOf(context, syntax, type, use),
});
