// Postgres 15 and later.
import { isUncollated } from "../../plan/expr.js";
import type { Foreign } from "../../plan/table.js";
import { type ColumnType, isNested } from "../../plan/types.js";
import type { AggregateSpelling, Dialect, Operand, Spelling } from "../../sql/dialect.js";
import { WHITESPACE } from "../../sql/regex.js";
import { at, atom, bareOf, fn, infix, joined, LEVEL, list, NOTHING, pieces, sql, type Sql } from "../../sql/text.js";
import { narrowedList, withAsRead } from "../as-read.js";
import { withPattern } from "../quick-regex.js";
import { comparingRows } from "../pages.js";
import * as standard from "../standard.js";
import { aggregateNamed, isCallOf, named, storedForm } from "../standard.js";
import { asRead, READING } from "./as-read.js";
import { byCodePoint, collated, comparable, compare } from "./compare.js";
import { endsWith, fitsLike, startsWith } from "./like.js";
import { cursorKeys, dates, dateText } from "./dates.js";
import { json, listOfValues, nested, nestedField, nestedOutput, unnest } from "./nested.js";
import { numbers } from "./numbers.js";
import { hooks } from "./optimize.js";
import { hex, patterns } from "./patterns.js";
import { inBothArms } from "./recursion.js";
import { inDoubles } from "./singles.js";
import { cutBeforeTitleCase, titleCase } from "./title-case.js";
import { asInt4, cast, fromMemberText, literal, parameter, typeName, withType } from "./types.js";
import { write } from "./writes.js";

const SPACES = WHITESPACE.map((point) => `\\u${hex(point, 4)}`).join("");
const NUMBER = "'^ *([+-]?(?:[0-9]+[.]?[0-9]*|[.][0-9]+)(?:[eE][+-]?[0-9]{1,2})?) *$'";

function toText(x: Operand): Sql {
  const { type } = x;
  if (type.kind === "date" || type.kind === "timestamp") return dateText(x);
  if (type.kind === "decimal") {
    return cast(type.scale === undefined ? fn("TRIM_SCALE", x) : sql`ROUND(${x}, ${String(type.scale)})`, "text");
  }
  if (type.kind !== "real") return type.kind === "enum" ? x : cast(x, "text");
  // The cast to numeric keeps 15 digits. JavaScript writes an exponent outside this range, with no leading zero.
  const rounded = cast(x, "numeric");
  const exponent = sql`REPLACE(${rounded}::float8::text, 'e-0', 'e-')`;
  return sql`CASE WHEN ABS(${rounded}) >= 1e21 OR ABS(${rounded}) < 1e-6 THEN ${exponent} ELSE TRIM_SCALE(${rounded})::text END`;
}

/** ICU maps case as JavaScript does, whatever the database's locale. */
const caseMapping =
  (name: string): Spelling =>
  (x) =>
    byCodePoint(fn(name, sql`${x} COLLATE "und-x-icu"`));

const extremeOf = (name: string): Spelling =>
  standard.passingNulls((...args) =>
    fn(name, ...(args.every(({ expr }) => isUncollated(expr)) ? args.map(collated) : args)),
  );

function extreme(name: string, ofBooleans: string): AggregateSpelling {
  return ({ over }, x) => {
    const { kind } = x.type;
    if (kind === "boolean") return over(fn(ofBooleans, x));
    if (kind === "bytes") return sql`DECODE(${over(sql`${name}(ENCODE(${x}, 'hex') COLLATE "C")`)}, 'hex')`;
    if (kind !== "uuid" && kind !== "json" && !isNested(x.type)) return over(fn(name, collated(x)));
    return cast(over(fn(name, byCodePoint(cast(x, "text")))), typeName(x.type));
  };
}

function fromJson(text: Sql, type: ColumnType): Sql {
  if (isNested(type)) return fromMemberText(text, type);
  if (type.kind === "bytes") return sql`DECODE(${text}, 'hex')`;
  return typeName(type) === "text" ? text : cast(text, typeName(type));
}

const FROM_FOREIGN: Readonly<Record<Foreign, (stored: Sql) => Sql>> = {
  // Through text, a real of single precision keeps the digits that it was given.
  real: (stored) => cast(stored, "text::float8"),
  // CONCAT spells a value as a driver reads it. A cast would add "/32" to an inet.
  text: (stored) => fn("NULLIF", fn("CONCAT", stored), atom("''")),
};

export const postgres: Dialect = inDoubles({
  name: "postgres",
  title: "Postgres",
  placeholder: "${n}",
  distinctOn: true,
  totals: true,
  ownRowFunctions: true,
  fullJoin: "equality",
  correlates: "anywhere",
  steadyTies: true,
  nearest: "lateralJoin",
  runs: ({ kind, fn: name }) => kind === "aggregate" || (name !== "countDistinct" && name !== "quantile"),
  hooks: { ...hooks, cutBefore: cutBeforeTitleCase },

  quote: standard.doubleQuoted,
  literal,
  parameter,
  field(reference, type, foreign) {
    if (foreign) {
      const value = FROM_FOREIGN[foreign](reference);
      return { ...value, bare: value };
    }
    if (isNested(type)) return nestedField(reference, type);
    if (type.kind === "json") return { ...cast(reference, "jsonb"), bare: reference };
    return type.kind === "enum" ? { ...cast(reference, "text"), bare: reference } : reference;
  },
  hole: (value, type) => (type.kind === "list" && type.isJsonInRawSql ? fn("TO_JSONB", bareOf(value)) : value),
  output(x) {
    if (isNested(x.type)) return nestedOutput(x);
    return x.type.kind === "json" ? cast(bareOf(x), "text") : x;
  },
  canonical: (x) => x,
  groupKey: (x) => (x.expr.kind === "column" ? bareOf(x) : storedForm(x)),
  sortKey: (x) => collated(storedForm(x)),
  sortItem: standard.sortItemWhere("highest"),
  recursion: { cell: inBothArms },
  lock: ({ mode, skipLocked }, { alias }) =>
    atom(`FOR ${mode.toUpperCase()} OF ${alias}${skipLocked ? " SKIP LOCKED" : ""}`),
  limit: (count, offset) =>
    list("", " ", [count ? pieces(["LIMIT ", count]) : NOTHING, offset ? pieces(["OFFSET ", offset]) : NOTHING]),
  inline(rows, fields) {
    const items = fields.map(({ name, type, index, isPosition }) =>
      pieces([isPosition ? "place" : fromJson(pieces([`cells ->> ${index}`]), type), ` AS ${name}`]),
    );
    const alias = fields.some(({ isPosition }) => isPosition) ? " WITH ORDINALITY AS given(cells, place)" : " AS cells";
    return pieces(["SELECT ", joined(items), " FROM ", sql`JSON_ARRAY_ELEMENTS(${rows}::text::json)`, alias]);
  },
  constants: (values, name) =>
    pieces([`SELECT column1 AS ${name} FROM `, standard.valuesList(values), " AS constants"]),
  unnest,
  materialized: standard.asMaterialized,
  file: standard.noFiles,
  write,

  functions: {
    ...standard.standardFunctions("isNull", "isNotNull", "and", "or", "not", "isNotTrue", "case", "switch", "coalesce"),
    ...standard.standardFunctions(
      "power",
      "sqrt",
      "ln",
      "log10",
      "floor",
      "ceil",
      "concat",
      "length",
      "replace",
      "random",
    ),
    ...standard.comparisons(withAsRead(READING, compare)),
    asRead,
    ...numbers,
    ...standard.trigonometry,
    ...dates,
    ...nested(toText),
    ...json,
    ...patterns,
    isIn(...operands) {
      const [x, ...items] = comparable(...operands);
      return standard.isInValues(x!, items);
    },
    inList(x, items) {
      const test = infix("=", LEVEL.compare, bareOf(x), fn("ANY", bareOf(items)));
      return narrowedList(READING, x, (name) => sql`(SELECT ${name}(tc_item) FROM UNNEST(${items}) AS tc_item)`, test);
    },
    isSame: (a, b) => infix("IS NOT DISTINCT FROM", LEVEL.compare, ...comparable(a, b)),
    // Arrays compare nulls as equal, and unlike IS NOT DISTINCT FROM they can be hashed.
    matches: (a, b) =>
      at(LEVEL.compare, sql`ARRAY[${cast(a, typeName(a.type))}] = ARRAY[${cast(b, typeName(a.type))}]`),
    ...cursorKeys,
    keysBeyond: comparingRows((key, value) => [collated(key), value.type.kind === "text" ? bareOf(value) : value]),
    least: extremeOf("LEAST"),
    greatest: extremeOf("GREATEST"),
    toText,
    parseInteger: (x) => sql`TRUNC(SUBSTRING(${x} FROM ${NUMBER})::numeric)::bigint`,
    parseReal: (x) => sql`SUBSTRING(${x} FROM ${NUMBER})::float8`,
    parseDigits: (x) => cast(x, "bigint"),
    position: named("STRPOS"),
    startsWith,
    endsWith,
    substring: (x, ...counts) => fn("SUBSTR", x, ...counts.map(asInt4)),
    trim: (x) => sql`BTRIM(${x}, E'${SPACES}')`,
    trimStart: (x) => sql`LTRIM(${x}, E'${SPACES}')`,
    trimEnd: (x) => sql`RTRIM(${x}, E'${SPACES}')`,
    // STRING_TO_ARRAY finds no piece in an empty text.
    split: (x, separator) => sql`(STRING_TO_ARRAY(${separator} || ${x}, ${separator}))[2:]`,
    characters: (x) => sql`STRING_TO_ARRAY(${x}, NULL)`,
    titleCase,
    upper: caseMapping("UPPER"),
    lower: caseMapping("LOWER"),
    interleave: (x, separator) =>
      sql`REGEXP_REPLACE(${x}, '', REPLACE(${separator}, CHR(92), REPEAT(CHR(92), 2)), 'g')`,
    repeat: (x, count) => fn("REPEAT", x, asInt4(count)),
    regexTest: withPattern(fitsLike, patterns.regexTest),
    // Plain SQL cannot raise an error, but a failed cast quotes its input.
    assert: (condition, message) =>
      sql`(CASE WHEN ${condition} THEN 'true' ELSE 'tidychain: ' || ${message} END)::boolean`,
    quantileOfList: (items, share) =>
      sql`(SELECT PERCENTILE_CONT(${share}) WITHIN GROUP (ORDER BY tc_item) FROM UNNEST(${items}) AS tc_item)`,
    distinctInList: (items) => sql`(SELECT COUNT(DISTINCT tc_item) FROM UNNEST(${items}) AS tc_item)`,
  },

  aggregates: {
    countRows: ({ over }) => over(atom("COUNT(*)")),
    count: ({ over }, x) => over(fn("COUNT", x)),
    countDistinct: (_, x) => sql`COUNT(DISTINCT ${x})`,
    sum({ over }, x) {
      // A real from raw SQL may have single precision, and so would its sum.
      const mayBeSingle = x.expr.kind === "column" && !x.expr.stored;
      if (x.type.kind === "real") return over(fn("SUM", mayBeSingle ? cast(x, "float8") : x));
      // A pivot's cell. FILTER skips the rows that CASE would pass on as nulls.
      const [condition, value, otherwise] = standard.isCallOf(x, "case") ? x.args : [];
      const isFiltered = value?.expr.kind === "column" && !otherwise;
      const sum = over(
        isFiltered ? pieces([fn("SUM", value), " FILTER (WHERE ", condition!, ")"], LEVEL.atom) : fn("SUM", x),
      );
      return x.type.kind === "decimal" ? sum : cast(sum, "bigint");
    },
    mean({ over }, x) {
      // Casting each decimal to a real would take longer than adding it.
      const given = isCallOf(x, "toReal") ? x.args[0]! : x;
      return given.type.kind === "decimal" ? cast(over(fn("AVG", given)), "float8") : over(fn("AVG", x));
    },
    min: extreme("MIN", "BOOL_AND"),
    max: extreme("MAX", "BOOL_OR"),
    anyValue: extreme("MAX", "BOOL_OR"),
    quantile: (_, x, share) => at(LEVEL.atom, sql`PERCENTILE_CONT(${bareOf(share)}) WITHIN GROUP (ORDER BY ${x})`),
    variance: ({ over }, x) => over(fn("VAR_SAMP", x)),
    sd: ({ over }, x) => over(fn("STDDEV_SAMP", x)),
    cor: aggregateNamed("CORR"),
    join: ({ over, orderBy }, x, separator) => over(fn("STRING_AGG", x, pieces([separator, orderBy]))),
    cov: aggregateNamed("COVAR_SAMP"),
    ...standard.totalsAggregates,
    list: listOfValues,
    gather: ({ over }, x) => over(fn("ARRAY_AGG", withType(x))),
  },

  windows: standard.standardWindows(asInt4, withType),
});
