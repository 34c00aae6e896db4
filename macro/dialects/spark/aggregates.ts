import type { AggregateSpelling, Dialect, Operand } from "../../sql/dialect.js";
import { atom, fn, pieces, sql, type Sql } from "../../sql/text.js";
import { aggregateNamed, totalsAggregates } from "../standard.js";
import { listOfValues } from "./nested.js";
import { cast } from "./types.js";

/** A set tells -0 from 0, which their sum with 0 does not. */
export const withOneZero = (x: Operand): Sql => (x.type.kind === "real" ? sql`${x} + 0D` : x);

/** CORR divides by zero where a column has one value throughout. */
const cor: AggregateSpelling = ({ over }, x, y) => {
  const [products, ofX, ofY] = ["REGR_SXY", "REGR_SXX", "REGR_SYY"].map((name) => over(fn(name, y, x)));
  return sql`${products!} / NULLIF(SQRT(${ofX!} * ${ofY!}), 0)`;
};

export const aggregates: Dialect["aggregates"] = {
  countRows: ({ over }) => over(atom("COUNT(*)")),
  count: aggregateNamed("COUNT"),
  // A window takes no DISTINCT.
  countDistinct: ({ over, isWindow }, x) =>
    isWindow ? fn("ARRAY_SIZE", over(fn("COLLECT_SET", withOneZero(x)))) : fn("COUNT", pieces(["DISTINCT ", x])),
  sum: aggregateNamed("SUM"),
  // The mean of decimals would be rounded to four more digits than they have.
  mean: ({ over }, x) => over(fn("AVG", x.type.kind === "decimal" ? cast(x, "DOUBLE") : x)),
  min: aggregateNamed("MIN"),
  max: aggregateNamed("MAX"),
  anyValue: ({ over }, x) => over(sql`ANY_VALUE(${x}, TRUE)`),
  quantile: aggregateNamed("PERCENTILE"),
  variance: aggregateNamed("VAR_SAMP"),
  sd: aggregateNamed("STDDEV_SAMP"),
  cor,
  cov: aggregateNamed("COVAR_SAMP"),
  ...totalsAggregates,
  join: ({ over }, x, separator, position?: Operand) =>
    position ? sql`LISTAGG(${x}, ${separator}) WITHIN GROUP (ORDER BY ${position})` : over(fn("LISTAGG", x, separator)),
  list: listOfValues,
  gather: null,
};
