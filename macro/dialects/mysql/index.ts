// MariaDB 10.11 and MySQL 8.4, and later. It relies on the settings that runtime/engines/mysql/settings.ts makes.
import { columnsIn, hasWindow, isUncollated } from "../../plan/expr.js";
import { isNested, isWhole } from "../../plan/types.js";
import type { Dialect, Operand } from "../../sql/dialect.js";
import { at, atom, bareOf, fn, infix, joined, LEVEL, marked, NOTHING, pieces, sql, type Sql } from "../../sql/text.js";
import { withAsRead } from "../as-read.js";
import { comparingInTurn } from "../pages.js";
import * as standard from "../standard.js";
import { constantOf, named, storedForm } from "../standard.js";
import { asRead, inList, READING } from "./as-read.js";
import { dates } from "./dates.js";
import { factsOf } from "./facts.js";
import { avoidsDistinct, hooks } from "./hooks.js";
import { checkRange } from "./frames.js";
import { json, listOfValues, nested, unnest } from "./nested.js";
import { asDouble, numbers } from "./numbers.js";
import { patterns } from "./patterns.js";
import { recursion } from "./recursion.js";
import { text } from "./text.js";
import { toText } from "./to-text.js";
import { totalsKeys } from "./totals.js";
import { ALL_ROWS, asBound, assertion, backquoted, cast, inline, literal, parameter } from "./types.js";
import { lock } from "./lock.js";
import { write } from "./writes.js";
import { zones } from "./zones.js";

/** JSON_UNQUOTE makes text from no table give way to the collation of a column beside it, as a literal does. */
function compare(operator: string, a: Operand, b: Operand): Sql {
  const isRange = ["<", "<=", ">", ">="].includes(operator);
  const beside = ({ expr }: Operand, other: Operand): boolean =>
    expr.kind === "column" &&
    isUncollated(expr) &&
    other.expr.kind === "column" &&
    Boolean(other.expr.stored) &&
    !isUncollated(other.expr);
  function spell(x: Operand, other: Operand): Sql {
    if (x.type.kind === "text" && beside(x, other)) return sql`JSON_UNQUOTE(JSON_QUOTE(${x}))`;
    return isRange ? asBound(x) : x;
  }
  return infix(operator, LEVEL.compare, spell(a, b), spell(b, a));
}

const nullTests = standard.standardFunctions("isNull", "isNotNull");
const readsWindow = ({ expr }: Operand): boolean => hasWindow(expr);
/** Where MySQL knows that a select has one row, IS NULL is true of any window. */
const isNullByValue = (x: Operand): Sql => infix("<=>", LEVEL.compare, x, atom("NULL"));

/** There is no NULLS LAST. MariaDB takes no alias of an aggregate in the test. */
const placingNulls: Dialect["sortItem"] = (key, descending, nulls, spelledOut = key) => {
  const item = pieces([key, descending ? " DESC" : ""]);
  return nulls ? joined([standard.postfix(spelledOut, nulls === "last" ? "IS NULL" : "IS NOT NULL"), item]) : item;
};

/** Nulls are the lowest values, which may be where they belong. */
const sortItem: Dialect["sortItem"] = (key, descending, nulls, spelledOut) =>
  placingNulls(key, descending, (nulls === "last") === descending ? undefined : nulls, spelledOut);

export const mysql: Dialect = {
  name: "mysql",
  title: "MySQL",
  placeholder: "?",
  distinctOn: false,
  fullJoin: "none",
  correlates: "directly",
  runs: ({ kind, fn: name }) => name !== "quantile" && (kind === "aggregate" || name !== "countDistinct"),
  steadyTies: false,
  rereadsFrames: true,
  hooks,

  quote: backquoted,
  literal,
  parameter,
  field: (reference, type) => (isNested(type) ? { ...cast(reference, "CHAR"), bare: reference } : reference),
  output: (x) => x,
  canonical: (x) => x,
  groupKey: storedForm,
  totalsKeys,
  sortKey: storedForm,
  sortItem,
  // GROUP_CONCAT sorts a null as 0, or as empty text.
  aggregateSortItem: placingNulls,
  avoidsDistinct,
  lock,
  recursion,
  limit: (count, offset) =>
    marked(
      { kind: "limit" },
      pieces(["LIMIT ", count ? bareOf(count) : ALL_ROWS, offset ? pieces([" OFFSET ", bareOf(offset)]) : NOTHING]),
    ),
  frameSize: (count) => marked({ kind: "frame" }, count),
  checkRange,
  inline,
  constants: (values, name) =>
    joined(
      values.map((value, i) => pieces(["SELECT ", value, i ? "" : ` AS ${name}`])),
      " UNION ALL ",
    ),
  unnest,
  // MySQL nests at most 63 selects, so one is added only to a body that may have a LIMIT of its own.
  materialized: (name, body, hasLimit) =>
    hasLimit
      ? pieces([`${name} AS (SELECT * FROM (`, body, `\n) AS kept LIMIT ${ALL_ROWS})`])
      : pieces([`${name} AS (`, body, `\n  LIMIT ${ALL_ROWS}\n)`]),
  file: standard.noFiles,
  write,
  factsOf,

  functions: {
    ...standard.standardFunctions("and", "or", "not", "isNotTrue", "case", "switch", "coalesce"),
    ...standard.standardFunctions("power", "sqrt", "exp", "ln", "log2", "log10"),
    ...standard.comparisons(withAsRead(READING, compare)),
    asRead,
    ...numbers,
    ...standard.trigonometry,
    ...dates,
    ...nested,
    ...json,
    ...zones,
    ...patterns,
    ...text,
    isNull: (x) => (readsWindow(x) ? isNullByValue(x) : nullTests.isNull(x)),
    isNotNull: (x) => (readsWindow(x) ? at(LEVEL.not, sql`NOT ${isNullByValue(x)}`) : nullTests.isNotNull(x)),
    isIn: (x, ...items) => standard.isInValues(x, items),
    inList,
    isSame: (a, b) => compare("<=>", a, b),
    matches: (a, b) => compare("<=>", a, b),
    exactKey: (x, form) => cast(x, constantOf(form) === "real" ? "DOUBLE" : "CHAR"),
    fromExactKey: (text) => cast(text, "DATETIME(6)"),
    // MySQL searches no index by a comparison of rows.
    keysBeyond: comparingInTurn,
    least: named("LEAST"),
    greatest: named("GREATEST"),
    toText,
    // MariaDB runs a CTE again for each reader. With a seed that lasts for the statement, they all get one sample.
    random: (draw) => sql`RAND(CRC32(CONCAT(NOW(6), CONNECTION_ID(), ${draw ?? "0"})))`,
    assert: (condition, message) => assertion(condition, "DATABASE", constantOf(message) as string),
    quantileOfList: null,
    distinctInList: null,
  },

  aggregates: {
    countRows: ({ over }) => over(atom("COUNT(*)")),
    count: ({ over }, x) => over(fn("COUNT", x)),
    // MySQL counts a null that it has computed from bound values alone.
    countDistinct: (_, x) =>
      x.expr.nullable && !columnsIn([x.expr]).some(({ stored }) => stored)
        ? sql`LEAST(COUNT(DISTINCT ${x}), COUNT(${x}))`
        : sql`COUNT(DISTINCT ${x})`,
    // A sum of integers is a decimal, and DIV fails if it does not fit 64 bits.
    sum: ({ over }, x) => (isWhole(x.type) ? sql`${over(fn("SUM", x))} DIV 1` : over(fn("SUM", asDouble(x)))),
    mean: ({ over }, x) => over(fn("AVG", asDouble(x))),
    min: ({ over }, x) => over(fn("MIN", x)),
    max: ({ over }, x) => over(fn("MAX", x)),
    anyValue: ({ over }, x) => over(fn("MAX", x)),
    quantile: null,
    variance: ({ over }, x) => over(fn("VAR_SAMP", asDouble(x))),
    sd: ({ over }, x) => over(fn("STDDEV_SAMP", asDouble(x))),
    cor: null,
    cov: null,
    keyOrNull: standard.totalsAggregates.keyOrNull,
    isTotal: null,
    join({ orderBy }, x, separator) {
      const joinedBy = (items: Sql, between: Sql): Sql =>
        fn("GROUP_CONCAT", pieces([items, orderBy, " SEPARATOR ", between]));
      if (separator.expr.kind === "literal") return joinedBy(x, separator);
      // SEPARATOR takes only a literal, and MySQL can take a bare `?` among the items for null.
      return sql`SUBSTRING(${joinedBy(fn("CONCAT", separator, x), atom("''"))}, CHAR_LENGTH(${separator}) + 1)`;
    },
    list: listOfValues,
    gather: null,
  },

  windows: { ...standard.standardWindows((count) => bareOf(count)), percentRank: null, cumeDist: null },
};
