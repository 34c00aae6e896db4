// Decimal arithmetic in plain SQL, on whole numbers of the last digit's units: 12.50 is 1250. SQLite's reals hold those
// exactly. Each row is tested, and one that does not fit takes the functions in JavaScript, which cost ten times as much.
import { isMovable } from "../../plan/optimize/conditions.js";
import { asDecimalType } from "../../plan/types.js";
import type { Operand } from "../../sql/dialect.js";
import { at, atom, identity, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { constantOf, negated, numeral, standardFunctions } from "../standard.js";

/** A value has fewer units than this. A real holds 9,000 times as many exactly, and a 64-bit sum nine million times. */
export const MAX_UNITS = 1e12;
/** With more digits after the point, few values would fit. */
const MAX_SCALE = 8;
/** Each column is spelled several times. */
const MAX_PARTS = 40;

export interface Units {
  /** The value times 10 to the power `scale`, as a whole real, in a row that passes the tests. */
  readonly units: Sql;
  readonly scale: number;
  readonly tests: readonly Sql[];
  /** What the size of `units` cannot pass. */
  readonly bound: number;
  /** The value as reals give it, which is near enough to tell its size. */
  readonly rough: Sql;
  /** The units of a literal. */
  readonly known?: number;
}

const PLAIN = standardFunctions("case", "coalesce");

export const tenTo = (power: number): Sql => atom(String(10 ** power));

/** The test fails for a cell with more digits than are declared, for one that is too large, and for one that is no number. */
function ofColumn(x: Operand): Units | undefined {
  const { scale, precision = Infinity } = asDecimalType(x.type);
  if (x.expr.kind !== "column" || !x.expr.stored || scale === undefined || precision > 19) return undefined;
  const units = scale ? sql`ROUND(${x} * ${tenTo(scale)})` : sql`ROUND(${x})`;
  const again = at(LEVEL.multiply, scale ? sql`${units} % 1e12 / ${tenTo(scale)}` : sql`${units} % 1e12`);
  return {
    units,
    scale,
    tests: [at(LEVEL.compare, sql`${x} IS CAST(${again} AS REAL)`)],
    bound: MAX_UNITS - 1,
    rough: x,
  };
}

function ofLiteral(spelling: string): Units | undefined {
  const [whole, fraction = ""] = spelling.split(".");
  const units = Number(whole + fraction);
  if (!(Math.abs(units) < MAX_UNITS)) return undefined;
  return {
    units: numeral(String(units)),
    scale: fraction.length,
    tests: [],
    bound: Math.abs(units),
    rough: numeral(spelling),
    known: units,
  };
}

/** With a test of its size, unless that is known to be small. */
function bounded(x: Units): Units {
  if (x.bound < MAX_UNITS) return x;
  // With a margin for the error of `rough`.
  const most = String((MAX_UNITS * 0.9) / 10 ** x.scale);
  const test = at(LEVEL.compare, sql`${x.rough} BETWEEN -${most} AND ${most}`);
  return { ...x, bound: MAX_UNITS - 1, tests: [...x.tests, test] };
}

function inScale(x: Units, scale: number): Units {
  if (scale === x.scale) return x;
  const factor = 10 ** (scale - x.scale);
  const units =
    x.known === undefined
      ? infix("*", LEVEL.multiply, x.units, atom(String(factor)))
      : numeral(String(x.known * factor));
  return { ...x, scale, units, bound: x.bound * factor, known: x.known && x.known * factor };
}

/** The values in one scale, each small enough to be added exactly. */
export function aligned(values: readonly Units[]): Units[] {
  const scale = Math.max(...values.map((x) => x.scale));
  return values.map((x) => bounded(inScale(x, scale)));
}

function combined(values: readonly Units[], scale: number, bound: number, spell: (parts: Sql[]) => Sql): Units {
  const tests = values.flatMap((x) => x.tests);
  return { units: spell(values.map((x) => x.units)), rough: spell(values.map((x) => x.rough)), scale, bound, tests };
}

/** A product needs no test of its factors' sizes: a whole factor is no larger than the product, unless that is 0. */
function product(a: Units, b: Units): Units {
  return combined([a, b], a.scale + b.scale, a.bound * b.bound, (parts) => infix("*", LEVEL.multiply, ...parts));
}

function sum(operator: string, operands: readonly Units[]): Units {
  const [a, b] = aligned(operands) as [Units, Units];
  return combined([a, b], a.scale, a.bound + b.bound, (parts) => infix(operator, LEVEL.add, ...parts));
}

/** A CASE or a COALESCE, whose results are the decimals among its arguments. */
function oneOf(name: "case" | "coalesce", args: readonly Operand[], results: readonly Units[]): Units {
  const values = aligned(results);
  const spell = (parts: Sql[]): Sql =>
    PLAIN[name](
      ...args.map((arg) => (arg.type.kind === "decimal" ? { ...arg, ...at(LEVEL.loose, parts.shift()!) } : arg)),
    );
  return combined(values, values[0]!.scale, Math.max(...values.map((x) => x.bound)), spell);
}

function convert(x: Operand): Units | undefined {
  const { expr } = x;
  if (expr.kind === "literal") return expr.value === null ? undefined : ofLiteral(String(constantOf(x)));
  if (expr.kind !== "call") return ofColumn(x);
  if (expr.fn === "toDecimal") return x.args[0]!.expr.kind === "call" ? undefined : convert(x.args[0]!);
  const values = x.args.filter(({ type }) => type.kind === "decimal").map(convert);
  if (!values.length || !values.every((value) => value !== undefined)) return undefined;
  const [a, b] = values as [Units, Units];
  switch (expr.fn) {
    case "multiply":
      return product(a, b);
    case "add":
      return sum("+", values);
    case "subtract":
      return sum("-", values);
    case "negate":
      return combined([a], a.scale, a.bound, ([value]) => negated(value!));
    case "case":
    case "coalesce":
      return oneOf(expr.fn, x.args, values);
    default:
      return undefined;
  }
}

/** How many parts it has where none is shared, up to just past `most`. */
function sizeOf(x: Operand, most: number): number {
  return x.args.reduce((size, arg) => (size > most ? size : size + sizeOf(arg, most - size)), 1);
}

/** A decimal in units, if it is made of stored columns and literals by +, -, * and choices. */
export function unitsOf(x: Operand): Units | undefined {
  if (x.type.kind !== "decimal" || sizeOf(x, MAX_PARTS) > MAX_PARTS || !isMovable(x.expr)) return undefined;
  const found = convert(x);
  return found && found.scale <= MAX_SCALE && found.bound < 1e200 ? bounded(found) : undefined;
}

/** Whether a row passes the tests of all the values, or nothing if there are none. */
export function fitTest(...values: readonly Units[]): Sql | undefined {
  const tests = new Map(values.flatMap((x) => x.tests).map((test) => [identity(test), test]));
  return tests.size ? infix("AND", LEVEL.and, ...tests.values()) : undefined;
}
