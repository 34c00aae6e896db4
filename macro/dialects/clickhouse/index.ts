// ClickHouse 26.7. The runtime adds the settings that this SQL depends on, such as `join_use_nulls`.
import { LIST_TYPE, quoteName } from "../../../runtime/contract/clickhouse.js";
import type { Bound } from "../../plan/expr.js";
import { isNested, isTextual, isWhole } from "../../plan/types.js";
import { type Dialect, type Operand, type Spelling, Unsupported } from "../../sql/dialect.js";
import {
  at,
  atLeast,
  atom,
  bareOf,
  fn,
  infix,
  joined,
  LEVEL,
  list,
  NOTHING,
  pieces,
  sql,
  type Sql,
} from "../../sql/text.js";
import { FLIPPED, isCounted, narrowed, unread } from "../as-read.js";
import * as standard from "../standard.js";
import { isConstant, named } from "../standard.js";
import { aggregates, windows } from "./aggregates.js";
import { dates } from "./dates.js";
import { movesFilterIntoOn } from "./join-conditions.js";
import { isWindowOverStoredList, json, nested, nestedField, unnest } from "./nested.js";
import { numbers } from "./numbers.js";
import { patterns } from "./patterns.js";
import { materializeRepeated } from "./repeated-ctes.js";
import { rewrite } from "./rewrite.js";
import { isJoinedSubquery, member, semiJoinClause, semiJoinTest } from "./semi-joins.js";
import { factsOf } from "./settings.js";
import { joinWords, mustLeaveShards } from "./shards.js";
import { texts } from "./text.js";
import { totals, totalsKeys } from "./totals.js";
import {
  alternatives,
  field,
  fromText,
  isCodedText,
  listOf,
  literal,
  parameter,
  shareable,
  wideDecimal,
} from "./types.js";
import { write } from "./writes.js";

const plain = standard.standardFunctions("case", "switch");

/** Operands as the table's sorting key can serve them: against constants, a column needs no conversion. */
function comparable(operands: readonly Operand[], isEquality: boolean): Sql[] {
  const variables = operands.filter((each) => !isConstant(each));
  const { type } = variables[0] ?? operands[0]!;
  const { kind } = type;
  if (kind === "decimal") return variables.length > 1 ? operands.map(wideDecimal) : [...operands];
  // A join finds no common type for an Int64 and a UInt64, which ranks and many a table's bigints are.
  const isPlain = ({ expr }: Operand): boolean =>
    expr.kind === "column" && Boolean(expr.stored) && expr.type.kind === "integer";
  if (isEquality && isWhole(type) && variables.length > 1 && !variables.every(isPlain)) return operands.map(shareable);
  const isExact = kind === "real" || kind === "timestamp" || (isEquality && isCodedText(type));
  const isAlike = operands.every((each) => each.type.kind === kind);
  return variables.length === 1 && isExact && isAlike ? operands.map(bareOf) : [...operands];
}

const compare = (operator: string, a: Operand, b: Operand): Sql =>
  infix(operator, LEVEL.compare, ...comparable([a, b], operator === "=" || operator === "<>"));

/** The sorting key does not serve a converted timestamp, so the column itself is bounded too. */
function compareAsRead(operator: string, a: Operand, b: Operand): Sql {
  if (standard.isCallOf(b, "asRead")) return compareAsRead(FLIPPED[operator] ?? operator, b, a);
  const x = unread(a);
  const exact = compare(operator, a, b);
  if (x === a || x.type.kind !== "timestamp" || !x.bare || isCounted(x) || !isConstant(b)) return exact;
  const bound = (sign: string, step: string): Sql =>
    infix(sign, LEVEL.compare, bareOf(x), sql`addSeconds(${b}, ${step})`);
  return narrowed(operator, [bound(">=", "-1"), bound("<=", "1")], exact);
}

const mayBeFraction = ({ expr }: Operand): boolean => expr.kind === "parameter" && expr.wholeness !== undefined;

/** IS NOT DISTINCT FROM needs one type for both sides, and a whole number and a fraction have none. */
const isSame: Spelling = (a, b) =>
  mayBeFraction(a) || mayBeFraction(b)
    ? sql`ifNull(${a} = ${b}, isNull(${a}) AND isNull(${b}))`
    : infix("IS NOT DISTINCT FROM", LEVEL.compare, ...alternatives([a, b]));

function inList(x: Operand, items: Operand): Sql {
  const subject = isCodedText(x.type) ? bareOf(x) : member(x);
  const test = infix("IN", LEVEL.compare, subject, items);
  return x.expr.nullable ? infix("AND", LEVEL.and, test, fn("notEmpty", bareOf(items))) : test;
}

/** The arguments of a CASE after its subject, with the results in one type. */
function withAlternatives(args: readonly Operand[]): Operand[] {
  const isResult = (i: number): boolean => i % 2 === 1 || i === args.length - 1;
  const results = alternatives(args.filter((_, i) => isResult(i)));
  return args.map((arg, i) => (isResult(i) ? { ...arg, ...results[Math.floor(i / 2)] } : arg));
}

/** ClickHouse rewrites `max(if(c, NULL, x))` to take the rows where `NOT c`, and so loses those where `c` is null. */
function caseOf(args: readonly Operand[]): Sql {
  const isRisky = ({ expr }: Operand, i: number): boolean =>
    args.length % 2 === 1 && i % 2 === 0 && i < args.length - 1 && expr.nullable;
  return plain.case(...args.map((arg, i) => (isRisky(arg, i) ? { ...arg, ...sql`ifNull(${arg}, FALSE)` } : arg)));
}

function switchOn(subject: Operand, ...args: Operand[]): Sql {
  const isMatch = (i: number): boolean => i % 2 === 0 && i < args.length - 1;
  const branches = withAlternatives(args);
  // CASE with a subject becomes `transform`, which converts numbers loosely.
  if (
    isTextual(subject.type) &&
    args.every(isConstant) &&
    !args.some(({ expr }) => expr.nullable || expr.type.kind === "decimal")
  ) {
    return plain.switch(subject, ...branches);
  }
  return caseOf(
    branches.map((arg, i) =>
      isMatch(i) ? { ...arg, ...compare("=", subject, arg), expr: { ...arg.expr, nullable: true } } : arg,
    ),
  );
}

const extreme = (name: string): Spelling => standard.passingNulls((...args) => fn(name, ...alternatives(args)));

const runs: Dialect["runs"] = (expr) => {
  if (expr.kind === "aggregate") return true;
  // `ntile` fails with no ORDER BY, and a constant key is left out.
  if (expr.fn === "ntile") {
    return expr.order.some((key) => !key.guard.length && key.expr.kind === "column" && Boolean(key.expr.stored));
  }
  // As a window, a quantile is worked out anew for each row.
  return expr.fn !== "quantile" || expr.frame !== undefined;
};

const checkRange: Dialect["checkRange"] = (bounds) => {
  const fits = (bound: Bound): boolean =>
    typeof bound === "number"
      ? !Number.isFinite(bound) || (Number.isInteger(bound) && Math.abs(bound) < 2 ** 31 - 1)
      : isWhole(bound.size.type);
  if (!bounds.every(fits)) {
    throw new Unsupported("a `$range` with a fraction, or past 2^31, which is 24 days of timestamps");
  }
};

const CUTS = [isWindowOverStoredList, movesFilterIntoOn, isJoinedSubquery, mustLeaveShards];

export const clickhouse: Dialect = {
  name: "clickhouse",
  title: "ClickHouse",
  placeholder: "p{n}",
  distinctOn: true,
  ownRowFunctions: true,
  fullJoin: "any",
  correlates: "never",
  steadyTies: false,
  qualifiesFields: true,
  spellsDistinct: true,
  joinWords,
  runs,
  hooks: {
    totals,
    rewrite,
    cutBefore: (select, addition) => (CUTS.some((isNeeded) => isNeeded(select, addition)) ? "plain" : undefined),
    finish: materializeRepeated,
  },

  quote: quoteName,
  literal,
  parameter,
  field: (reference, type, foreign) =>
    isNested(type) ? nestedField(reference, type) : field(reference, type, foreign),
  output: (x) => (x.type.kind === "bytes" ? fn("hex", x) : x),
  canonical: (x) => x,
  united: shareable,
  semiJoinTest,
  semiJoinClause,
  groupKey: (x) => (x.expr.kind === "column" ? bareOf(x) : x),
  totalsKeys,
  sortKey: (x) => x,
  // Nulls come last in both directions.
  sortItem: (key, descending, nulls) =>
    pieces([key, descending ? " DESC" : "", nulls === "first" ? " NULLS FIRST" : ""]),
  lock: null,
  recursion: null,
  limit: (count, offset) =>
    list("", " ", [count ? pieces(["LIMIT ", count]) : NOTHING, offset ? pieces(["OFFSET ", offset]) : NOTHING]),
  inline(rows, fields) {
    const items = fields.map(({ name, type, index, isPosition }) =>
      pieces([isPosition ? "toInt64(tc_place)" : fromText(atom(`tc_cells[${index + 1}]`), type), ` AS ${name}`]),
    );
    const all = listOf(rows, `Array(${LIST_TYPE})`);
    const source = fields.some(({ isPosition }) => isPosition)
      ? sql`(SELECT ${all} AS tc_rows) ARRAY JOIN tc_rows AS tc_cells, arrayEnumerate(tc_rows) AS tc_place`
      : sql`(SELECT arrayJoin(${all}) AS tc_cells)`;
    return pieces(["SELECT ", joined(items), " FROM ", source]);
  },
  constants: (values, name) => pieces(["SELECT arrayJoin([", joined(values), `]) AS ${name}`]),
  checkRange,
  unnest,
  materialized: standard.asMaterialized,
  file: standard.noFiles,
  write,
  factsOf,

  functions: {
    ...standard.standardFunctions("isNull", "isNotNull", "and", "or", "not", "concat"),
    ...standard.comparisons(compareAsRead),
    // `field` has made the conversion. This keeps a comparison from going around it.
    asRead: (x) => at(x.level, x),
    ...numbers,
    ...standard.trigonometry,
    ...dates,
    ...nested((a, b) => compare("=", a, b)),
    ...json,
    ...patterns,
    ...texts,
    isIn(x, ...items) {
      if (!items.every((item) => isConstant(item) && !item.expr.nullable) || x.type.kind === "decimal") {
        return atLeast(
          LEVEL.or,
          joined(
            items.map((item) => compare("=", x, item)),
            " OR ",
            LEVEL.or,
          ),
        );
      }
      const [subject, ...values] =
        x.type.kind === "real" || x.type.kind === "timestamp" ? [x, ...items] : comparable([x, ...items], true);
      return standard.isInValues(subject!, values);
    },
    inList,
    isSame,
    matches: isSame,
    isNotTrue: (x) => at(LEVEL.not, sql`NOT ifNull(${x}, FALSE)`),
    case: (...args) => caseOf(withAlternatives(args)),
    switch: switchOn,
    coalesce: (...args) => fn("coalesce", ...alternatives(args)),
    least: extreme("least"),
    greatest: extreme("greatest"),
    power: named("pow"),
    sqrt: named("sqrt"),
    exp: named("exp"),
    ln: named("log"),
    log2: named("log2"),
    log10: named("log10"),
    random: named("randCanonical"),
    assert: (condition, message) => sql`throwIf(NOT ifNull(${condition}, FALSE), ${message}) = 0`,
    exactKey: null,
    fromExactKey: null,
    keysBeyond: null,
    quantileOfList: null,
    distinctInList: null,
  },
  aggregates,
  windows,
};
