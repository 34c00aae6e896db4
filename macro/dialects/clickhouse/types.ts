// A table's column may have any of ClickHouse's many types. All that is computed has one type for each kind.
import { CLICKHOUSE_TYPES } from "../../../runtime/contract/type-names.js";
import { conversionTo, PREFIXES, quoteText } from "../../../runtime/contract/clickhouse.js";
import type { Literal, Parameter } from "../../plan/expr.js";
import { type ColumnType, isNested, isStringLike, isTextual, isWhole } from "../../plan/types.js";
import type { Dialect, Operand } from "../../sql/dialect.js";
import { at, atom, bareOf, choice, fn, infix, LEVEL, marked, pieces, sql, type Sql } from "../../sql/text.js";
import { constantOf, isCallOf, numeral, realNumeral } from "../standard.js";

/** The type of a computed value. A table's column may have a narrower one, such as UUID or Enum16. */
export function typeName(type: ColumnType): string {
  if (isNested(type) || isStringLike(type)) return "String";
  return type.kind === "decimal" ? "Decimal256(0)" : CLICKHOUSE_TYPES[type.kind];
}

/** Text that a table keeps in a type of its own, and that is read as a String. A UUID would sort by its second half. */
export const isCodedText = (type: ColumnType): boolean => isTextual(type) && type.kind !== "text";

export const quoted = (text: string): Sql => atom(quoteText(text));
const placeholderOf = (name: Sql, type: string, isList?: boolean): Sql =>
  marked({ kind: "parameter", type, ...(isList && { isList }) }, pieces(["{", name, `:${type}}`], LEVEL.atom));
export const listOf = (name: Sql, type = "Array(String)"): Sql =>
  sql`CAST(${placeholderOf(name, "String", true)} AS ${type})`;

/** 0, or an overflow error where `condition` holds. */
export const overflowIf = (condition: Sql, problem: string): Sql =>
  sql`throwIf(ifNull(${condition}, FALSE), ${quoted(PREFIXES.OVERFLOW + problem)})`;

export function fromText(text: Sql, type: ColumnType, mayBeNull = true): Sql {
  if (isNested(type)) return text;
  const [before, after] = conversionTo(type.kind, type.kind === "decimal" ? type.scale : 0, mayBeNull);
  return before ? pieces([before, text, after], LEVEL.atom) : text;
}

export function literal({ value, type }: Literal): Sql {
  if (value === null) return atom(`CAST(NULL AS Nullable(${typeName(type)}))`);
  if (typeof value === "boolean") return atom(value ? "TRUE" : "FALSE");
  if (type.kind === "real") {
    return Number.isFinite(value) ? realNumeral(value as number) : numeral((value as number) > 0 ? "inf" : "-inf");
  }
  // A larger literal would be a UInt64, and make a negative number beside it unsigned.
  if (isWhole(type)) return Math.abs(Number(value)) < 2 ** 31 ? numeral(String(value)) : sql`toInt64(${String(value)})`;
  const text = String(value);
  if (type.kind === "decimal") {
    return fromText(quoted(text), {
      ...type,
      scale: text.split(".")[1]?.length ?? 0,
    });
  }
  return type.kind === "date" && text >= "1900" && text < "2299"
    ? fn("toDate32", quoted(text))
    : fromText(quoted(text), type, false);
}

/** A subquery, as ClickHouse makes no set of an array over 1 MiB, and would search it for each row. */
export function itemsOf(name: Sql, type: ColumnType): Sql {
  const item = fn("arrayJoin", listOf(name));
  // The scales of a list of decimals differ, so they are matched as text.
  return pieces(["(SELECT ", type.kind === "decimal" ? item : fromText(item, type, false), ")"], LEVEL.atom);
}

function typed(name: Sql, type: ColumnType, { list, nullable }: Parameter): Sql {
  if (list) return { ...itemsOf(name, type), bare: listOf(name) };
  const holding = (inner: string): Sql => placeholderOf(name, nullable ? `Nullable(${inner})` : inner);
  if (isWhole(type) || type.kind === "boolean") return holding(typeName(type));
  const text = holding("String");
  if (type.kind !== "decimal") return fromText(text, type, nullable);
  // A bound value is a constant, so it can say its own scale.
  return sql`toDecimal256(${text}, length(extract(ifNull(${text}, ''), '[.](.*)')))`;
}

export function parameter(name: Sql, given: Parameter): Sql {
  if (given.wholeness === undefined) return typed(name, given.type, given);
  const either = choice(given.wholeness, [
    typed(name, { kind: "real" }, given),
    typed(name, { kind: "bigint" }, given),
  ]);
  return given.list ? { ...either, bare: listOf(name) } : either;
}

/** toDate32 would drop the time of a DateTime. ClickHouse picks the branch by the type, before it reads a row. */
function dateIn(reference: Sql): Sql {
  const hasTime = sql`match(toString(${reference}), ' .*[1-9]')`;
  const problem = quoted(`${PREFIXES.BAD_CELL}a column declared date() holds a time of day. Declare it timestamp().`);
  const checked = sql`toDate32(${reference}) + throwIf(ifNull(${hasTime}, FALSE), ${problem})`;
  return sql`if(match(toTypeName(${reference}), 'DateTime'), ${checked}, toDate32(${reference}))`;
}

function converted(reference: Sql, type: ColumnType, isForeign: boolean): Sql | undefined {
  const { kind } = type;
  if (kind === "date") return dateIn(reference);
  if (kind === "timestamp") return sql`toDateTime64(${reference}, 3, 'UTC')`;
  if (isCodedText(type) || (kind === "text" && isForeign)) return fn("toString", reference);
  if (kind !== "json") return undefined;
  const isText = sql`match(toTypeName(${reference}), '^(LowCardinality.|Nullable.)*String')`;
  // toJSONString would make null of a NaN. ClickHouse's own spelling is no JSON, and so an error when read.
  const hasNan = sql`match(toTypeName(${reference}), 'Float') AND match(toString(${reference}), '[[(,:]-?(nan|inf)[]),}]')`;
  return sql`if(${isText} OR (${hasNan}), toString(${reference}), toJSONString(${reference}))`;
}

export const field: Dialect["field"] = (reference, type, foreign) => {
  // The sum widens any number, and turns -0 into 0, which would be two groups.
  if (type.kind === "real") {
    // Through text, a Float32 keeps the digits that it was given.
    const isSingle = sql`match(toTypeName(${reference}), 'Float(32|16)')`;
    const real = at(LEVEL.add, sql`if(${isSingle}, toFloat64(toString(${reference})), toFloat64(${reference})) + 0.0`);
    return { ...real, bare: real };
  }
  const value = converted(reference, type, foreign !== undefined);
  return value ? { ...value, bare: reference } : reference;
};

export const isSmallLiteral = (x: Operand): boolean =>
  x.expr.kind === "literal" && isWhole(x.type) && x.level >= LEVEL.sign && Math.abs(Number(constantOf(x))) < 2 ** 31;

/** Whether a whole number is surely an Int64. */
export const isInt64 = (x: Operand): boolean =>
  x.expr.kind === "parameter" ||
  (x.expr.kind === "literal" && !isSmallLiteral(x)) ||
  isCallOf(x, "add", "subtract", "multiply", "negate", "length", "position", "datePart");

export const asInt64 = (x: Operand): Sql => (isInt64(x) ? x : fn("toInt64", x));

/** A decimal with all 76 digits. */
export function wideDecimal(x: Operand): Sql {
  if (["literal", "parameter"].includes(x.expr.kind) || isCallOf(x, "add", "subtract", "multiply", "toDecimal")) {
    return x;
  }
  return at(LEVEL.multiply, sql`${x} * toDecimal256(1, 0)`);
}

/** A value in a type that any other of its kind can join. No 64-bit type holds both an Int64 and a UInt64. */
export function shareable(x: Operand): Sql {
  if (x.type.kind === "decimal") return wideDecimal(x);
  if (!isWhole(x.type) || isSmallLiteral(x) || isInt64(x)) return x;
  return fn(x.type.kind === "bigint" ? "toInt128" : "toInt64", x);
}

/** Decimals at one scale. A scale that only a run-time value settles is borrowed through a zero of that type. */
function atOneScale(values: readonly Operand[]): Sql[] {
  const scaleOf = ({ type }: Operand): number | undefined => (type.kind === "decimal" ? type.scale : 0);
  const scale = String(Math.max(0, ...values.map((x) => scaleOf(x) ?? 0)));
  const unknown = values.filter((x) => scaleOf(x) === undefined);
  return values.map((x) => {
    const zeros = unknown
      .filter((other) => other !== x)
      .map((other) => sql`defaultValueOfArgumentType(assumeNotNull(${other}))`);
    const own = unknown.includes(x) ? [x, sql`toDecimal256(0, ${scale})`] : [sql`toDecimal256(${x}, ${scale})`];
    return own.length + zeros.length > 1 ? infix("+", LEVEL.add, ...own, ...zeros) : own[0]!;
  });
}

/** Values of which one becomes the result. */
export function alternatives(values: readonly Operand[]): Sql[] {
  if (values[0]!.type.kind === "decimal") return atOneScale(values);
  const fitsAny = (x: Operand): boolean => isSmallLiteral(x) && Number(constantOf(x) ?? -1) >= 0;
  return values.filter((x) => !fitsAny(x)).length > 1 ? values.map(shareable) : [...values];
}

/** Text that is equal just when the values are, and never null. */
export const nullSafeKey = (x: Operand): Sql =>
  sql`ifNull(concat('=', toString(${x.type.kind === "boolean" ? fn("toUInt8", bareOf(x)) : x})), '')`;
