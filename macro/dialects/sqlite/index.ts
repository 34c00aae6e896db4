// SQLite 3.51 and later, as better-sqlite3 bundles it. What it lacks, the runtime registers as `tc_` functions.
import type { Literal } from "../../plan/expr.js";
import { type ColumnType, isWhole } from "../../plan/types.js";
import type { AggregateSpelling, Dialect, Operand, Spelling } from "../../sql/dialect.js";
import {
  at,
  atom,
  bareOf,
  fn,
  infix,
  joined,
  LEVEL,
  NOTHING,
  pieces,
  registered,
  sql,
  type Sql,
} from "../../sql/text.js";
import { withPattern } from "../quick-regex.js";
import { comparingRows } from "../pages.js";
import * as standard from "../standard.js";
import { constantOf, isConstant, named, numeral, singleQuoted, storedForm } from "../standard.js";
import { forClient } from "./clients.js";
import { asKey, comparable, compare, decimalKey } from "./compare.js";
import { dates } from "./dates.js";
import { checkedTime, cut, isoText } from "./instants.js";
import { json, listOfValues, nested, unnest } from "./nested.js";
import { checked, numbers, uncheckedOf } from "./numbers.js";
import { hooks } from "./optimize.js";
import { patterns } from "./patterns.js";
import { quickSum } from "./quick-decimals.js";
import { raised } from "./raise.js";
import { aggregateRegistered, callRegistered } from "./registered.js";
import { holdsTexts } from "./search.js";
import { semiJoinTest } from "./semi-joins.js";
import { text } from "./text.js";
import { write } from "./writes.js";

function literal({ value, type }: Literal): Sql {
  if (value === null) return atom("NULL");
  // TRUE and FALSE would mean a column of that name, if there were one.
  if (typeof value === "boolean") return atom(value ? "1" : "0");
  if (typeof value === "string") return singleQuoted(value);
  if (type.kind !== "real") return numeral(String(value));
  return Number.isFinite(value) ? standard.realNumeral(value as number) : numeral(value > 0 ? "9e999" : "-9e999");
}

/** A value of a list or a row that was bound as JSON. */
function fromJson(value: Sql, type: ColumnType): Sql {
  if (type.kind === "bigint") return sql`CAST(${value} AS NUMERIC)`;
  return type.kind === "bytes" ? fn("UNHEX", value) : value;
}

const canonical = (x: Operand): Sql => (x.type.kind === "decimal" ? callRegistered("sqliteDecimalText", x) : x);

function toText(x: Operand): Sql {
  const { type } = x;
  if (type.kind === "decimal") return callRegistered("sqliteDecimalText", x, atom(String(type.scale ?? 0)));
  if (type.kind === "real") return callRegistered("sqliteRealText", x);
  return type.kind === "timestamp" ? isoText(checkedTime(x)) : isWhole(type) ? sql`CAST(${x} AS TEXT)` : x;
}

const failure = (message: string): Sql => raised(message.startsWith("Overflow") ? "OVERFLOW" : "DATABASE", message);

const isSame: Spelling = (a, b) => infix("IS", LEVEL.compare, ...comparable(a, b));

/** Values are bound in lower case, and other programs store UUIDs in capitals. COLLATE NOCASE would lose the index. */
const isInUuids = (x: Sql, items: readonly Sql[]): Sql =>
  standard.isInValues(
    x,
    items.flatMap((item) => [item, fn("UPPER", item)]),
  );

/** Two columns are equal as stored, which keeps a join on them from having to try every pair. */
function equality(operator: string, a: Operand, b: Operand): Sql {
  if (a.type.kind === "uuid" && isConstant(a) !== isConstant(b)) {
    const test = isConstant(b) ? isInUuids(a, [b]) : isInUuids(b, [a]);
    return operator === "=" ? test : operator === "<>" ? at(LEVEL.not, sql`NOT ${test}`) : compare(operator, a, b);
  }
  const joins = a.type.kind === "timestamp" && operator === "=" && a.expr.kind === "column" && b.expr.kind === "column";
  return joins ? infix("=", LEVEL.compare, a, b) : compare(operator, a, b);
}

const extreme =
  (name: string, helper: "sqliteDecimalMin" | "sqliteDecimalMax"): AggregateSpelling =>
  (form, x) =>
    x.type.kind === "decimal" ? aggregateRegistered(helper, form, x) : form.over(fn(name, x));

export const sqlite: Dialect = {
  name: "sqlite",
  title: "SQLite",
  placeholder: "?",
  distinctOn: false,
  fullJoin: "any",
  correlates: "anywhere",
  steadyTies: true,
  nearest: "subquery",
  timestampsAreText: true,
  runs: ({ kind, fn: name }) => kind === "aggregate" || name !== "countDistinct",
  hooks,

  quote: standard.doubleQuoted,
  literal,
  // better-sqlite3 binds every number as a real.
  parameter: (placeholder, { type, list }) =>
    type.kind === "integer" && !list ? { ...sql`CAST(${placeholder} AS INTEGER)`, bare: placeholder } : placeholder,
  field: (reference) => reference,
  output: (value) => value,
  canonical,
  groupKey: (x) => asKey(x, canonical(storedForm(x))),
  sortKey: (x) => (x.type.kind === "decimal" ? comparable(x)[0]! : asKey(x, storedForm(x))),
  sortItem: standard.sortItemWhere("lowest"),
  lock: "needless",
  recursion: { cell: (value) => value, depthFirst: true },
  limit: (count, offset) =>
    pieces(["LIMIT ", count ? bareOf(count) : "-1", offset ? pieces([" OFFSET ", bareOf(offset)]) : NOTHING]),
  inline(rows, fields) {
    const items = fields.map(({ name, type, index, isPosition }) =>
      pieces([isPosition ? "key + 1" : fromJson(pieces([`value ->> ${index}`]), type), ` AS ${name}`]),
    );
    // A join on a timestamp cannot index the table's side. With an OFFSET, SQLite keeps these rows and indexes them.
    const kept = fields.some(({ type }) => type.kind === "timestamp") ? " LIMIT -1 OFFSET 0" : "";
    return pieces(["SELECT ", joined(items), " FROM ", fn("JSON_EACH", rows), kept]);
  },
  constants: (values, name) => pieces([`SELECT column1 AS ${name} FROM `, standard.valuesList(values)]),
  unnest,
  materialized: standard.asMaterialized,
  semiJoinTest,
  file: standard.noFiles,
  write,
  forClient: (client) => forClient(sqlite, client),

  functions: {
    ...standard.standardFunctions("isNull", "isNotNull", "and", "or", "not", "case", "switch", "coalesce"),
    // RANDOM() is any integer of 64 bits, and a real holds 53.
    random: () => atom("((RANDOM() & 9007199254740991) / 9007199254740992.0)"),
    ...standard.standardFunctions("sqrt", "exp", "ln", "log2", "log10", "power", "concat"),
    ...standard.comparisons(equality),
    asRead: (x) => (x.type.kind === "real" || standard.isCallOf(x, "fromStored") ? x : isoText(cut(x))),
    ...numbers,
    ...standard.trigonometry,
    ...dates,
    ...text,
    ...nested((a, b) => equality("=", a, b), toText),
    ...json,
    ...patterns,
    isIn(...operands) {
      const [x, ...items] = comparable(...operands);
      return (operands[0]!.type.kind === "uuid" ? isInUuids : standard.isInValues)(x!, items);
    },
    inList(x, list) {
      if (x.type.kind === "uuid") {
        return standard.isInList(
          x,
          sql`SELECT value FROM JSON_EACH(${list}) UNION SELECT UPPER(value) FROM JSON_EACH(${list})`,
        );
      }
      const key =
        { decimal: decimalKey, timestamp: (value: Sql) => fn("JULIANDAY", value) }[x.type.kind as string] ?? bareOf;
      return standard.isInList(key(x), sql`SELECT ${key(fromJson(atom("value"), list.type))} FROM JSON_EACH(${list})`);
    },
    isSame,
    matches: (a, b) => (a.type.kind === "timestamp" ? infix("IS", LEVEL.compare, a, b) : isSame(a, b)),
    isNotTrue: (x) => standard.postfix(x, "IS NOT 1"),
    // A timestamp sorts as the text that is stored.
    exactKey: (x) => x,
    fromExactKey: (text) => text,
    keysBeyond: comparingRows((key, value) => (key.type.kind === "decimal" ? comparable(key, value) : [key, value])),
    least: named("MIN"),
    greatest: named("MAX"),
    toText,
    parseInteger: (x) => callRegistered("sqliteParseInteger", x),
    parseReal: (x) => callRegistered("sqliteParseReal", x),
    parseDigits: (x) => sql`CAST(${x} AS INTEGER)`,
    regexTest: withPattern(holdsTexts, patterns.regexTest),
    assert: (condition, message) => sql`IIF(${condition}, 1, ${failure(constantOf(message) as string)})`,
    quantileOfList: null,
    distinctInList: (list) => sql`(SELECT COUNT(DISTINCT value) FROM JSON_EACH(${list}))`,
  },

  aggregates: {
    countRows: ({ over }) => over(atom("COUNT(*)")),
    count: standard.aggregateNamed("COUNT"),
    countDistinct: (_, x) => sql`COUNT(DISTINCT ${canonical(x)})`,
    sum(form, x) {
      if (x.type.kind === "decimal") {
        const plain = aggregateRegistered("sqliteDecimalSum", form, x);
        return form.isWindow ? plain : quickSum(x, plain);
      }
      const sum = form.over(fn("SUM", uncheckedOf(x)));
      return x.unchecked ? checked(sum) : sum;
    },
    mean: standard.aggregateNamed("AVG"),
    min: extreme("MIN", "sqliteDecimalMin"),
    max: extreme("MAX", "sqliteDecimalMax"),
    anyValue: standard.aggregateNamed("MAX"),
    quantile: ({ over }, x, share) =>
      over(
        constantOf(share) === 0.5
          ? fn(registered("MEDIAN", "sqliteMedian"), bareOf(x))
          : fn(registered("PERCENTILE_CONT", "sqlitePercentile"), bareOf(x), share),
      ),
    variance: (form, x) => aggregateRegistered("sqliteVariance", form, x),
    sd: (form, x) => fn("SQRT", aggregateRegistered("sqliteVariance", form, x)),
    cor: (form, x, y) => aggregateRegistered("sqliteCor", form, x, y),
    cov: (form, x, y) => aggregateRegistered("sqliteCov", form, x, y),
    keyOrNull: null,
    isTotal: null,
    join: ({ over, orderBy, isWindow }, x, separator) =>
      over(
        isWindow
          ? callRegistered("sqliteJoinWindow", x, separator)
          : fn("GROUP_CONCAT", x, pieces([separator, orderBy])),
      ),
    list: listOfValues,
    // QUOTE keeps every digit of a real, and makes text of bytes.
    gather: ({ over }, x) => over(sql`JSON_GROUP_ARRAY(NULLIF(QUOTE(${canonical(x)}), 'NULL'))`),
  },

  windows: standard.standardWindows((count) => count),
};
