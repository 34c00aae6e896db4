// Spark 4.1. The runtime sets what this SQL depends on in each session, such as ANSI mode.
import { MAX_SPELLED } from "../../../runtime/contract/spark.js";
import type { Parameter } from "../../plan/expr.js";
import { type ColumnType, isNested } from "../../plan/types.js";
import type { Dialect, Operand, Spelling } from "../../sql/dialect.js";
import { atom, fn, infix, joined, LEVEL, list, marked, NOTHING, pieces, sql, type Sql } from "../../sql/text.js";
import { withAsRead } from "../as-read.js";
import { comparingInTurn } from "../pages.js";
import * as standard from "../standard.js";
import { constantOf, named } from "../standard.js";
import { aggregates, withOneZero } from "./aggregates.js";
import { dates, READING } from "./dates.js";
import { file, FILE_ORDER } from "./files.js";
import { hooks } from "./hooks.js";
import { json } from "./json.js";
import { nested, toJson, unnest } from "./nested.js";
import { numbers } from "./numbers.js";
import { patterns } from "./patterns.js";
import { recursion } from "./recursion.js";
import { semiJoinClause } from "./semi-joins.js";
import { text } from "./text.js";
import { capped, cast, field, fromText, literal, MAX_INT, parameter, quote, quoted } from "./types.js";
import { windows } from "./windows.js";
import { write } from "./writes.js";

const isSame: Spelling = (a, b) => infix("<=>", LEVEL.compare, a, b);

/** The runtime spells the list out, as Spark makes a set of such a list, and hands it to the reader of the files. */
function inList(x: Operand, items: Operand): Sql {
  const list = items.expr as Parameter;
  // Each decimal keeps its own digits.
  const type: ColumnType = list.type.kind === "decimal" ? { kind: "decimal" } : list.type;
  const each = parameter(items, { ...list, type, list: false });
  const test = standard.isInList(withOneZero(x), marked({ kind: "item" }, each));
  const length = sql`JSON_ARRAY_LENGTH(${items})`;
  // With the subquery of a long list, Spark gives false for a null. It works the lengths out before it plans.
  const isUnknown = sql`${length} > ${String(MAX_SPELLED)} AND ${x} IS NULL`;
  return sql`CASE WHEN ${length} = 0 THEN FALSE WHEN ${isUnknown} THEN NULL ELSE ${test} END`;
}

/** The count and the offset together must fit an INT. */
const limit: Dialect["limit"] = (count, offset) => {
  const skipped = offset && capped(offset);
  const taken = count && (skipped ? sql`LEAST(${capped(count)}, ${String(MAX_INT)} - ${skipped})` : capped(count));
  return list("", " ", [taken ? pieces(["LIMIT ", taken]) : NOTHING, skipped ? pieces(["OFFSET ", skipped]) : NOTHING]);
};

const inline: Dialect["inline"] = (rows, fields) => {
  const items = fields.map(({ name, type, index, isPosition }) =>
    pieces([isPosition ? "tc_place + 1L" : fromText(atom(`tc_cells[${index}]`), type), ` AS ${name}`]),
  );
  const all = sql`FROM_JSON(${rows}, 'ARRAY<ARRAY<STRING>>', MAP('mode', 'FAILFAST'))`;
  return pieces(["SELECT ", joined(items), " FROM ", fn("POSEXPLODE", all), " AS tc_rows (tc_place, tc_cells)"]);
};

/** Spark moves no filter past a condition that it cannot foresee, and evaluates a CTE with one only once. */
const materialized: Dialect["materialized"] = (name, body) =>
  pieces([`${name} AS (SELECT * FROM (`, body, "\n) WHERE SPARK_PARTITION_ID() >= 0)"]);

/**
 * Spark reads `FROM t WHERE (ok)` as a table with the alias WHERE and the column `ok`, and so gives all its rows. Only
 * raw SQL and a choice at run time put a lone name in parentheses.
 */
const needsAliases: Dialect["needsAliases"] = ({ where, having }) =>
  [...where, ...having].some((each) => "expr" in each && (each.expr.kind === "raw" || each.expr.kind === "choice"));

/** In `SELECT id FROM t ORDER BY user`, Spark sorts by the name of whoever is logged in, though `t` has such a column. */
const FUNCTION_NAMES = new Set([
  "user",
  "current_user",
  "session_user",
  "current_date",
  "current_time",
  "current_timestamp",
  "grouping__id",
]);

export const spark: Dialect = {
  name: "spark",
  title: "Spark",
  placeholder: ":p{n}",
  distinctOn: false,
  ownRowFunctions: true,
  fullJoin: "any",
  // Spark 4.1 takes such subqueries, but its optimizer fails on many of them, as on one beside a union.
  correlates: "never",
  joinsOnAnything: true,
  steadyTies: false,
  // A set for each row is only worth it where the frame moves.
  runs: (expr) => expr.kind === "aggregate" || expr.fn !== "countDistinct" || expr.frame !== undefined,
  hooks,

  quote,
  literal,
  parameter,
  field,
  output: (x) => (isNested(x.type) ? toJson(x) : x),
  canonical: (x) => x,
  groupKey: (x) => x,
  sortKey: (x) => x,
  sortItem: standard.sortItemWhere("lowest"),
  noOrder: atom("NULL"),
  lock: null,
  recursion,
  limit,
  inline,
  constants: (values, name) => pieces(["SELECT EXPLODE(ARRAY(", joined(values), `)) AS ${name}`]),
  unnest,
  materialized,
  file,
  fileOrder: FILE_ORDER,
  notesReads: true,
  write,
  prefersColumns: true,
  functionNames: FUNCTION_NAMES,
  needsAliases,
  semiJoinClause,

  functions: {
    ...standard.standardFunctions("isNull", "isNotNull", "and", "or", "not", "isNotTrue", "case", "switch", "coalesce"),
    ...standard.standardFunctions("power", "sqrt", "exp", "ln", "log10", "concat", "length", "replace", "random"),
    ...standard.comparisons(withAsRead(READING, (operator, a, b) => infix(operator, LEVEL.compare, a, b))),
    asRead: (x) => (x.type.kind === "real" ? x : fn("DATE_TRUNC", quoted("millisecond"), x)),
    ...numbers,
    ...standard.trigonometry,
    ...dates,
    ...nested,
    ...json,
    ...patterns,
    ...text,
    isIn: (x, ...items) => standard.isInValues(withOneZero(x), items),
    inList,
    isSame,
    matches: isSame,
    exactKey: (x, form) => cast(x, constantOf(form) === "real" ? "DOUBLE" : "STRING"),
    fromExactKey: (text) => cast(text, "TIMESTAMP"),
    keysBeyond: comparingInTurn,
    least: standard.passingNulls(named("LEAST")),
    greatest: standard.passingNulls(named("GREATEST")),
    assert: (condition, message) => sql`CASE WHEN ${condition} THEN TRUE ELSE RAISE_ERROR(${message}) END`,
    quantileOfList: null,
    distinctInList: null,
  },
  aggregates,
  windows,
};
