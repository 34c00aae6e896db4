// DuckDB gives each decimal a fixed type. Where two types meet it may round, or turn to reals, so they meet here first.
import { asDecimalType, type ColumnType } from "../../plan/types.js";
import type { Operand } from "../../sql/dialect.js";
import { atom, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { constantOf, isCallOf } from "../standard.js";
import { cast, decimalName, MAX_DIGITS, OPEN_SCALE } from "./types.js";

/** DuckDB keeps a decimal of up to this many digits in 64 bits, and fails rather than leave them. */
export const NARROW_DIGITS = 18;

const scaleOf = ({ type }: { type: ColumnType }): number | undefined => asDecimalType(type).scale;

/** `value` with `scale` digits after the point. One whose own scale is unknown fails rather than round. */
export function rescaled(value: Sql, from: number | undefined, scale: number): Sql {
  const converted = cast(value, decimalName(scale));
  if (from !== undefined) return converted;
  const problem = `'Overflow: here DuckDB keeps ${scale} digits after the point of a decimal, and this one has more'`;
  return sql`CASE WHEN ${converted} <> ${value} THEN ERROR(${problem}) ELSE ${converted} END`;
}

const commonScale = (values: readonly { type: ColumnType }[]): number =>
  Math.max(...values.map((value) => scaleOf(value) ?? OPEN_SCALE));

const inScale = (value: Operand, scale: number): Sql => rescaled(value, scaleOf(value), scale);

/** Whether the type is so wide that making room for more digits after the point could push some out. */
const mayBeFull = ({ type, expr }: Operand, scale: number): boolean => {
  const { precision = Infinity, scale: own = 0 } = asDecimalType(type);
  return expr.kind !== "literal" && (expr.kind !== "column" || !expr.stored || precision - own + scale > MAX_DIGITS);
};

export const inOneType = (values: readonly Operand[]): Sql[] =>
  values.map((value) => inScale(value, commonScale(values)));

/** Values that become one column, as the branches of a CASE do. */
export function alike(values: readonly Operand[]): readonly Sql[] {
  if (values[0]?.type.kind !== "decimal") return values;
  const scale = commonScale(values);
  const rounds = values.some((value) => scaleOf(value) !== scale && mayBeFull(value, scale));
  return rounds ? inOneType(values) : values;
}

/** A value for a column of a set operation. */
export function united(value: Operand, type: ColumnType): Sql {
  if (type.kind !== "decimal" || (type.scale !== undefined && type.scale === scaleOf(value))) return value;
  return inScale(value, commonScale([value, { type }]));
}

/** The first operand of a sum or product, wide enough for the result. */
export function roomFor(a: Operand, b: Operand, operator: string): Sql {
  const [x, y] = [asDecimalType(a.type), asDecimalType(b.type)];
  const [p, q] = [x.precision ?? Infinity, y.precision ?? Infinity];
  const digits = operator === "*" ? p + q : Math.max(p - (x.scale ?? 0), q - (y.scale ?? 0)) + commonScale([a, b]) + 1;
  if (digits <= NARROW_DIGITS || isCallOf(a, "toDecimal") || isCallOf(b, "toDecimal")) return a;
  return x.scale === undefined ? sql`${a} + 0::DECIMAL(19, 0)` : cast(a, decimalName(x.scale));
}

/** The digits with no point. */
const unscaled = (x: Operand, scale: number): Sql => sql`REPLACE(${inScale(x, scale)}::VARCHAR, '.', '')::HUGEINT`;

export function decimalQuotient(a: Operand, b: Operand): Sql {
  const scale = commonScale([a, b]);
  return cast(sql`${unscaled(a, scale)} // NULLIF(${unscaled(b, scale)}, 0)`, decimalName(0));
}

export function decimalRemainder(a: Operand, b: Operand): Sql {
  const scale = commonScale([a, b]);
  return infix("%", LEVEL.multiply, inScale(a, scale), sql`NULLIF(${inScale(b, scale)}, 0)`);
}

/** ROUND takes only a constant number of digits. */
export function roundDecimal(x: Operand, digits: Operand): Sql {
  if (typeof constantOf(digits) === "number") return fn("ROUND", x, digits);
  const scale = commonScale([x]);
  const dropped = sql`LEAST(${String(scale)} - ${digits}, ${String(MAX_DIGITS)})`;
  const step = sql`CASE WHEN ${digits} IS NOT NULL THEN ('1' || REPEAT('0', ${dropped}))::HUGEINT END`;
  const rounded = sql`(ABS(${unscaled(x, scale)}) + ${step} // 2) // ${step} * ${step} * SIGN(${x})`;
  const whole = cast(rounded, decimalName(0));
  return scale ? infix("*", LEVEL.multiply, whole, atom(`0.${"1".padStart(scale, "0")}`)) : whole;
}

const withoutZeros = (text: Sql): Sql => sql`REGEXP_REPLACE(${text}, '([.][0-9]*[1-9])0+$|[.]0+$', '\\1')`;

/** A type with no room before the point spells a half as ".5". */
export function decimalText(x: Operand): Sql {
  const scale = scaleOf(x);
  if (scale !== undefined) return cast(inScale(x, scale), "VARCHAR");
  return withoutZeros(cast(sql`${x} + 0::DECIMAL(19, 0)`, "VARCHAR"));
}
