import type { Spelling } from "../../sql/dialect.js";
import { fn, sql, type Sql } from "../../sql/text.js";
import { signed } from "./numbers.js";
import { cast, decimalName, WIDEST_DECIMAL } from "./types.js";

/** For a decimal that has a point. */
const withoutTrailingZeros = (decimal: Sql): Sql => sql`REGEXP_REPLACE(${decimal}, '[.]?0*$', '')`;
const wide = (x: Sql): Sql => cast(x, WIDEST_DECIMAL);

function realText(x: Sql): Sql {
  // A cast to decimal keeps 17 digits, and rounding those again would be off for a few reals in a hundred.
  // The parts above 2^-30 convert exactly.
  const fraction = sql`CAST(TRUNCATE(${x} % 1 * 1073741824, 0) AS SIGNED) * 0.000000000931322574615478515625`;
  const exact = sql`${wide(sql`TRUNCATE(${x}, 0)`)} + ${fraction} + ${wide(sql`${x} % POWER(2, -30)`)}`;
  const places = sql`22 - LENGTH(FLOOR(${wide(sql`ABS(${x})`)} * 10000000))`;
  const plain = withoutTrailingZeros(wide(sql`ROUND(${exact}, ${places})`));
  // JavaScript writes an exponent outside this range.
  const isPlain = sql`${x} = 0 OR ABS(${x}) BETWEEN 9.999999999999995e-7 AND 9.999999999999994e20`;
  const exponent = sql`CAST(FLOOR(LOG10(ABS(${x}))) AS SIGNED)`;
  const mantissa = withoutTrailingZeros(sql`CAST(${x} / POWER(10, ${exponent}) AS DECIMAL(16, 14))`);
  return sql`IF(${isPlain}, ${plain}, CONCAT(${mantissa}, IF(ABS(${x}) < 1, 'e', 'e+'), ${exponent}))`;
}

/** CONCAT and not a cast, so that the collation of a column beside it wins. */
export const toText: Spelling = (x) => {
  const { type } = x;
  switch (type.kind) {
    case "real":
      return realText(x);
    case "decimal":
      return type.scale === undefined ? withoutTrailingZeros(wide(x)) : fn("CONCAT", cast(x, decimalName(type)));
    case "date":
      return sql`DATE_FORMAT(${x}, '%Y-%m-%d')`;
    case "timestamp":
      return sql`CONCAT(LEFT(DATE_FORMAT(${x}, '%Y-%m-%dT%H:%i:%s.%f'), 23), 'Z')`;
    case "integer":
    case "bigint":
      // The arithmetic drops the padding of a ZEROFILL column.
      return fn("CONCAT", signed(x));
    default:
      return fn("CONCAT", x);
  }
};
