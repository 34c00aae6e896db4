// Where a decimal is needed for each row, it is worked out in units (units.ts), and by JavaScript only if they do not do.
//
//     SELECT tc_decimal_sum(tc_decimal_multiply(price, rate))
//     SELECT tc_decimal_total(SUM(units of the product), 4, GROUP_CONCAT(what they miss) FILTER (WHERE they do not fit))
import type { Operand } from "../../sql/dialect.js";
import { at, atom, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { isCallOf, isConstant, realNumeral } from "../standard.js";
import { callRegistered } from "./registered.js";
import { aligned, fitTest, MAX_UNITS, tenTo, type Units, unitsOf } from "./units.js";

/** Only columns are copied, so the planner need not count the copies, and must not cut a select for them. */
const countedAs = (plain: Sql, quick: Sql): Sql => ({ ...quick, length: plain.length });

interface Total {
  /** The sum of all terms' units, whether they are right or not. */
  readonly units: Sql;
  readonly scale: number;
  /** What the wrong ones miss, with commas between, or null. A JavaScript aggregate would cost two calls a group. */
  readonly rest: Sql;
}

function totalOf(term: Operand): Total | undefined {
  const quick = unitsOf(term);
  const fits = quick && fitTest(quick);
  if (!fits) return undefined;
  // The remainder changes no units that fit, and keeps the others from overflowing the sum.
  const units = sql`CAST(${quick.units} AS INTEGER) % ${String(MAX_UNITS)}`;
  const missed = callRegistered("sqliteDecimalRest", term, units, atom(String(quick.scale)));
  const rest = at(LEVEL.atom, sql`GROUP_CONCAT(${missed}) FILTER (WHERE ${fits} IS NOT 1)`);
  return { units: fn("SUM", units), scale: quick.scale, rest };
}

/** `plain`, the sum of a group's terms, in its quick form if it has one. */
export function quickSum(term: Operand, plain: Sql): Sql {
  const total = totalOf(term);
  if (!total) return plain;
  return countedAs(plain, callRegistered("sqliteDecimalTotal", total.units, atom(String(total.scale)), total.rest));
}

/** `plain`, which makes a real of a decimal, in its quick form if it has one. */
export function quickReal(x: Operand, plain: Sql): Sql {
  const quick = x.expr.kind === "call" && !isCallOf(x, "toDecimal", "case", "coalesce") ? unitsOf(x) : undefined;
  const fits = quick && fitTest(quick);
  // Adding 0 turns -0 into 0.
  return fits
    ? countedAs(plain, sql`IIF(${fits}, ${quick.units} / ${realNumeral(10 ** quick.scale)} + 0, ${plain})`)
    : plain;
}

/** The units of a value or of a group's sum, or null where they are not the whole truth. */
function unitsOrNull(x: Operand): Pick<Units, "units" | "scale"> | undefined {
  const inner = isCallOf(x, "coalesce") ? x.args[0]! : x;
  const total = inner.expr.kind === "aggregate" && inner.expr.fn === "sum" ? totalOf(inner.args[0]!) : undefined;
  if (total) return { units: sql`IIF(${total.rest} IS NULL, ${total.units}, NULL)`, scale: total.scale };
  const quick = unitsOf(x);
  const fits = quick && fitTest(quick);
  return fits && { units: fn("IIF", fits, quick.units, atom("NULL")), scale: quick.scale };
}

/** A product of columns and fixed values as a real, which is right to 14 digits. Stored cells are left to be checked. */
function roughProduct(x: Operand, depth = 0): Sql | undefined {
  const isLeaf = isConstant(x) || isCallOf(x, "toDecimal") || (x.expr.kind === "column" && !x.expr.stored);
  if (isLeaf) return x.args.some(({ args }) => args.length) ? undefined : sql`CAST(${x.args[0] ?? x} AS REAL)`;
  const [a, b] = isCallOf(x, "multiply") && depth < 2 ? x.args.map((arg) => roughProduct(arg, depth + 1)) : [];
  return a && b && infix("*", LEVEL.multiply, a, b);
}

/** Values that differ within their first twelve digits compare as reals. */
function roughComparison(operator: string, a: Operand, b: Operand, plain: Sql): Sql {
  const [x, y] = [roughProduct(a), roughProduct(b)];
  if (!x || !y || (isConstant(a) && isConstant(b))) return plain;
  const differ = sql`ABS(${infix("-", LEVEL.add, x, y)}) > ABS(${y}) * 1e-12`;
  return countedAs(plain, fn("IIF", differ, infix(operator, LEVEL.compare, x, y), plain));
}

/** `plain`, a comparison of decimals, in its quick form if it has one. */
export function quickComparison(operator: string, a: Operand, b: Operand, plain: Sql): Sql {
  // This may be the key of a join, which the engine can index only as it is.
  if (operator === "=" && !isConstant(b)) return plain;
  const [x, y] = [unitsOf(a), unitsOf(b)];
  const both = x && y ? aligned([x, y]) : [];
  const fits = fitTest(...both);
  if (fits) {
    return countedAs(plain, fn("IIF", fits, infix(operator, LEVEL.compare, both[0]!.units, both[1]!.units), plain));
  }

  const varying = isConstant(b) ? unitsOrNull(a) : undefined;
  if (!varying) return roughComparison(operator, a, b, plain);
  // A fixed value may have more digits. Rounded to units, it decides for every row but those that equal it.
  const most = String((MAX_UNITS * 100) / 10 ** varying.scale);
  const near = sql`IIF(ABS(${b}) < ${most}, ROUND(${b} * ${tenTo(varying.scale)}), NULL)`;
  return countedAs(
    plain,
    fn("COALESCE", infix(operator, LEVEL.compare, fn("NULLIF", varying.units, near), near), plain),
  );
}
