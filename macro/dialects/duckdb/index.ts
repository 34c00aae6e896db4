// DuckDB 1.4 and later.
import { isNested, isWhole } from "../../plan/types.js";
import type { Dialect, Operand, Spelling } from "../../sql/dialect.js";
import { atom, bareOf, fn, infix, joined, LEVEL, list, NOTHING, pieces, sql, type Sql } from "../../sql/text.js";
import { withAsRead } from "../as-read.js";
import { comparingInTurn } from "../pages.js";
import * as standard from "../standard.js";
import { aggregateNamed, isCallOf, named } from "../standard.js";
import { dates, READING } from "./dates.js";
import { alike, decimalText, inOneType, united } from "./decimals.js";
import { file } from "./files.js";
import { hole } from "./holes.js";
import { hooks } from "./hooks.js";
import { meanOfNarrow, sumOfNarrow } from "./narrow-sums.js";
import { json, listOfValues, nested, toJson, unnest } from "./nested.js";
import { numbers } from "./numbers.js";
import { patterns } from "./patterns.js";
import { withFullWidth } from "./recursion.js";
import { mayHideTables, semiJoinClause } from "./semi-joins.js";
import { text } from "./text.js";
import { cast, fromText, literal, parameter, typeName } from "./types.js";
import { write } from "./writes.js";

const PLAIN = standard.standardFunctions("case", "switch");
const WINDOWS = standard.standardWindows((count) => count);

/** Spells a call in which the arguments that `isResult` picks become one column. */
const choosing =
  (spell: Spelling, isResult: (index: number, count: number) => boolean): Spelling =>
  (...args) => {
    const results = args.filter((_, i) => isResult(i, args.length));
    const converted = alike(results);
    return spell(
      ...args.map((arg, i) => (isResult(i, args.length) ? { ...arg, ...converted[results.indexOf(arg)] } : arg)),
    );
  };

const isSame: Spelling = (a, b) => infix("IS NOT DISTINCT FROM", LEVEL.compare, a, b);

/** A list of bytes comes in hex, and one of decimals as their shortest texts, as no one type is sure to hold them all. */
function asListed(x: Operand): Sql {
  if (x.type.kind === "bytes") return sql`LOWER(HEX(${x}))`;
  return x.type.kind === "decimal" ? decimalText({ ...x, type: { kind: "decimal" } }) : x;
}

/** It searches the list for each row, so it is only for where DuckDB takes no subquery. */
const listContains: Spelling = (x, items) =>
  sql`CASE WHEN LEN(${items}) = 0 THEN FALSE ELSE LIST_CONTAINS(${items}, ${asListed(x)}) END`;

/** The default is cast to the type of `x`, which may be too narrow for it. */
function shifting(name: string): Spelling {
  return (x, offset, fallback) => {
    if (!fallback) return fn(name, x, offset);
    if (x.type.kind !== "decimal") {
      const isNarrowable = ["integer", "bigint", "real", "timestamp", "list", "struct"].includes(x.type.kind);
      return fn(name, isNarrowable ? cast(x, typeName(x.type)) : x, offset, fallback);
    }
    const [value, otherwise] = inOneType([x, fallback]);
    return fn(name, value!, offset, otherwise!);
  };
}

/** A pivot's cell that is filled with 0. DuckDB adds zeros up a third faster than it skips nulls. */
function sumOfPicked([sum, fill, ...others]: readonly Operand[]): Sql | undefined {
  if (sum?.expr.kind !== "aggregate" || sum.expr.fn !== "sum" || !isWhole(sum.type)) return undefined;
  if (!fill || standard.constantOf(fill) !== 0 || others.length || !isCallOf(sum.args[0]!, "case")) return undefined;
  const [condition, value, otherwise] = sum.args[0]!.args;
  if (otherwise) return undefined;
  return fn("COALESCE", cast(sql`SUM(CASE WHEN ${condition!} THEN ${value!} ELSE 0 END)`, "BIGINT"), fill);
}

export const duckdb: Dialect = {
  name: "duckdb",
  title: "DuckDB",
  placeholder: "${n}",
  distinctOn: true,
  totals: true,
  ownRowFunctions: true,
  fullJoin: "any",
  correlates: "anywhere",
  runs: () => true,
  steadyTies: false,
  nearest: "asOfJoin",
  hooks,

  quote: standard.doubleQuoted,
  literal,
  parameter,
  // The column may be an ENUM, or for JSON a STRUCT or a LIST. A cast to the type that it has costs nothing.
  field(reference, type, foreign) {
    if (type.kind === "real") {
      // Through text, a FLOAT keeps the digits that it was given. DuckDB picks the branch before it reads a row.
      const real = sql`IF(TYPEOF(${reference}) = 'FLOAT', ${reference}::VARCHAR::DOUBLE, ${reference})`;
      return { ...real, bare: real };
    }
    if (!foreign && type.kind !== "enum" && type.kind !== "json" && !isNested(type)) return reference;
    const value = cast(reference, typeName(type));
    return { ...value, bare: foreign ? value : reference };
  },
  hole,
  output: (x) => (isNested(x.type) ? toJson(bareOf(x), x.type) : x),
  canonical: (x) => x,
  groupKey: (x) => (x.expr.kind === "column" ? bareOf(x) : x),
  // As it is grouped. DuckDB refuses to sort a summary by the count that its key was made from.
  sortKey: (x) => x,
  // Where nulls go by default is a setting.
  sortItem: (key, descending, nulls) =>
    pieces([key, descending ? " DESC" : "", nulls ? ` NULLS ${nulls.toUpperCase()}` : ""]),
  lock: "needless",
  recursion: { cell: withFullWidth },
  limit: (count, offset) =>
    list("", " ", [count ? pieces(["LIMIT ", count]) : NOTHING, offset ? pieces(["OFFSET ", offset]) : NOTHING]),
  inline(rows, fields) {
    const items = fields.map(({ name, type, index, isPosition }) =>
      pieces([isPosition ? "tc_place" : fromText(atom(`cells[${index + 1}]`), type), ` AS ${name}`]),
    );
    const all = sql`${rows}::JSON::VARCHAR[][]`;
    const source = fields.some(({ isPosition }) => isPosition)
      ? sql`(SELECT UNNEST(given) AS cells, GENERATE_SUBSCRIPTS(given, 1) AS tc_place FROM (SELECT ${all} AS given))`
      : sql`(SELECT UNNEST(${all}) AS cells)`;
    return pieces(["SELECT ", joined(items), " FROM ", source]);
  },
  constants: (values, name) => pieces([`SELECT col0 AS ${name} FROM `, standard.valuesList(values)]),
  unnest,
  materialized: standard.asMaterialized,
  file,
  semiJoinClause,
  mayHideTables,
  write,
  united,
  inOuterJoin: { inList: listContains },

  functions: {
    ...standard.standardFunctions("isNull", "isNotNull", "and", "or", "not", "isNotTrue", "random"),
    ...standard.standardFunctions("power", "sqrt", "exp", "ln", "log2", "log10", "floor", "ceil"),
    ...standard.standardFunctions("concat", "length", "replace"),
    ...standard.comparisons(withAsRead(READING, (operator, a, b) => infix(operator, LEVEL.compare, a, b))),
    asRead: (x) => (x.type.kind === "real" ? x : sql`DATE_TRUNC('millisecond', ${x})`),
    ...numbers,
    ...standard.trigonometry,
    ...dates,
    ...nested,
    ...json,
    ...patterns,
    ...text,
    case: choosing(PLAIN.case, (i, count) => i % 2 === 1 || i === count - 1),
    switch: choosing(PLAIN.switch, (i, count) => i > 0 && (i % 2 === 0 || i === count - 1)),
    coalesce: (...values) => sumOfPicked(values) ?? fn("COALESCE", ...alike(values)),
    isIn(...operands) {
      const [x, ...items] = alike(operands);
      return standard.isInValues(x!, items);
    },
    inList: (x, items) => standard.isInList(asListed(x), sql`SELECT UNNEST(${items})`),
    isSame,
    matches: isSame,
    exactKey: (x, form) => cast(x, standard.constantOf(form) === "real" ? "DOUBLE" : "VARCHAR"),
    // The column may have a time zone, or nanoseconds.
    fromExactKey: (text, _, key) => fn("CAST_TO_TYPE", text, key),
    keysBeyond: comparingInTurn,
    least: standard.passingNulls(named("LEAST")),
    greatest: standard.passingNulls(named("GREATEST")),
    assert: (condition, message) => sql`CASE WHEN ${condition} THEN TRUE ELSE ERROR(${message}) END`,
    quantileOfList: null,
    distinctInList: null,
  },

  aggregates: {
    countRows: ({ over }) => over(atom("COUNT(*)")),
    count: aggregateNamed("COUNT"),
    countDistinct: ({ over }, x) => over(fn("COUNT", pieces(["DISTINCT ", bareOf(x)]))),
    // Whole numbers add up in 128 bits.
    sum({ over, isWindow }, x) {
      if (!["real", "decimal"].includes(x.type.kind)) return cast(over(fn("SUM", x)), "BIGINT");
      return (isWindow ? undefined : sumOfNarrow(x)) ?? over(fn("SUM", x));
    },
    mean: (form, x) => aggregateNamed("AVG")(form, meanOfNarrow(x)),
    min: ({ over }, x) => over(fn("MIN", x)),
    max: ({ over }, x) => over(fn("MAX", x)),
    anyValue: ({ over }, x) => over(fn("ANY_VALUE", x)),
    quantile: ({ over }, x, share) =>
      over(fn("QUANTILE_CONT", x.expr.kind === "column" ? cast(x, "DOUBLE") : x, share)),
    variance: aggregateNamed("VAR_SAMP"),
    sd: aggregateNamed("STDDEV_SAMP"),
    cor: ({ over }, x, y) => sql`NULLIF(${over(fn("CORR", x, y))}, 'NaN')`,
    join: ({ over, orderBy }, x, separator) => over(fn("STRING_AGG", x, pieces([separator, orderBy]))),
    cov: aggregateNamed("COVAR_SAMP"),
    ...standard.totalsAggregates,
    list: listOfValues,
    gather: null,
  },

  windows: { ...WINDOWS, lag: shifting("LAG"), lead: shifting("LEAD") },
};
