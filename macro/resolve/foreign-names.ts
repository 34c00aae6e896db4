// Names from SQL, R and JavaScript that people reach for, and what a chain has in their place. Most of R's are in r-names/.
//
// A key lists names, which match whatever their case, dots and underscores. A value is one of ours that takes the same
// arguments, and becomes a quick fix, or else a sentence. The tables are asked only about names that the language
// lacks, so when it gains one, delete that name here and point its synonyms to it.
import { rNames } from "./r-names/index.js";

export type ForeignNames = Readonly<Record<string, string>>;

export const FOREIGN_VERBS: ForeignNames = {
  ...rNames("verb"),
  "where having andWhere whereRef subset": "filter",
  "orderBy sort sortBy toSorted order": "arrange",
  "limit take top": "head",
  "offset skip": "Write head(n, { $offset: skipped }).",
  "join merge": "innerJoin",
  leftOuterJoin: "leftJoin",
  rightOuterJoin: "rightJoin",
  "outerJoin fullOuterJoin": "fullJoin",
  whereExists: "semiJoin",
  whereNotExists: "antiJoin",
  "except minus": "setdiff",
  "exceptAll intersectAll": "Set operations drop duplicates. To keep them, use semiJoin or antiJoin.",
  "rbind concat": "bindRows",
  cbind: "bindCols",
  naOmit: "dropNull",
  fillNa: "replaceNull",
  "unique selectDistinct dropDuplicates": "distinct",
  distinctOn: "Write distinct(keys, { $keepAll: true }), after arrange.",
  sample: "sliceSample",
  "melt unpivot": "Write pivotLonger(columns).",
  "pivot dcast": "Write pivotWider(namesFrom, valuesFrom).",
  "map transform assign withColumn": "Write mutate({ name: expression }), or transmute to keep only those.",
  "reduce aggregate agg": "Write summarize({ total: sum(x), $by: key }).",
  "pluck pick": "select",
  "drop omit": "Write select(-column).",
  "from selectFrom": "The table is the first argument: chain(table, step, ...).",
  "find findFirst": "Write filter(condition), head(1).",
  reverse: "Write arrange(desc(column)).",
  execute: "A database runs the chain: await db.collect(chain(...)).",
  "delete deleteFrom destroy": "Write filter(condition), remove().",
  truncate: "Write remove({ $all: true }).",
  set: "Write filter(condition), update({ column: value }).",
  "insertInto values create": "Write chain(table, insert(!!rows)).",
  "onConflict onConflictDoUpdate onDuplicateKeyUpdate":
    "Write upsert(!!rows, { $by: key }), perhaps with { $set: { n: left.n + right.n } }.",
  "onConflictDoNothing insertIgnore": 'Write insert(!!rows, { $onConflict: "skip" }).',
  returningAll: "returning",
  "forUpdate forShare forNoKeyUpdate skipLocked":
    'Write lock(), perhaps with { $mode: "share" } or { $skipLocked: true }.',
  "flatMap explode": "unnest",
  "rollup cube groupingSets withTotals": 'Write summarize({ n: n(), $by: [a, b], $totals: "rollup" }), or "cube".',
  withRecursive: "Write recurse(step, ...) after the first rows.",
};

export const FOREIGN_FUNCTIONS: ForeignNames = {
  ...rNames("function"),
  // Aggregates and windows
  "avg average": "mean",
  count: "n() counts rows, n(x) the values that are not null, and nDistinct(x) the different ones.",
  countIf: "Write sum(condition).",
  "countDistinct uniq uniqExact": "nDistinct",
  "var varSamp": "variance",
  "std stdev stddev stddevSamp": "sd",
  "varPop stddevPop": "variance(x) and sd(x) are a sample's. A population's variance is variance(x) * (n() - 1) / n().",
  corr: "cor",
  "covar covarSamp covariance": "cov",
  "weightedAvg avgWeighted": "weightedMean",
  "grouping groupingId": "With $totals, isTotal(key) tells whether a key was summed over.",
  "percentile percentileCont quantileCont": "Write quantile(x, 0.9).",
  "boolAnd every": "all",
  "boolOr some": "any",
  "stringAgg groupConcat listagg": "strFlatten",
  "arrayAgg jsonAgg collectList": "list",
  firstValue: "first",
  lastValue: "last",
  nthValue: "nth",
  "rollmean rollsum": "Write mutate({ m: mean(x), $frame: [-2, 0] }).",
  over: "Within mutate, an aggregate is a window already. Shape it with $by, $order and $frame.",
  asc: "A sort key ascends as it is, so write the column alone.",

  // Conditions and nulls
  isMissing: "Write x == null.",
  "isNotNull notNull": "Write x != null.",
  "isNaN isFinite": "Test for a missing number with x == null.",
  "ifNull nvl": "coalesce",
  "iif iff": "ifElse",
  decode: 'Write recode(x, { old: "new" }).',
  inArray: "isIn",
  "notIn notInArray": "Write !isIn(x, [...]).",
  isDistinctFrom: "Write !isSame(a, b).",
  "isNotDistinctFrom identical": "isSame",
  "and or not eq ne gt gte lt lte": "Write JavaScript's operators: &&, ||, !, ==, !=, <, <=, > and >=.",
  notExists: "Write !exists(other, by).",

  // Numbers
  ln: "log",
  "pow power": "Write x ** y.",
  div: "intDiv",
  truncate: "asInteger(x) drops the fraction.",
  radians: "Write x * pi() / 180.",
  degrees: "Write x * 180 / pi().",
  cbrt: "Write sign(x) * abs(x) ** (1 / 3).",
  hypot: "Write sqrt(x ** 2 + y ** 2).",
  "random rand": "To draw rows at random, use the step sliceSample(n).",
  "widthBucket bucket bin": "Write cut(x, [0, 10, 20]).",

  // Casts
  "cast convert": "Write asText(x), asInteger, asReal, asDecimal, asBigint, asBoolean, asDate or asTimestamp.",
  "String toString asString": "asText",
  "Number parseFloat asNumber asFloat": "asReal",
  "parseInt asInt int": "asInteger",
  BigInt: "asBigint",
  Boolean: "asBoolean",

  // Text
  "lower lcase": "Write x.toLowerCase().",
  "upper ucase": "Write x.toUpperCase().",
  "length len size charLength": "Write x.length.",
  "mid left right": "Write x.slice(start, end). It counts from 0, and leaves the end out.",
  "concat concatWs glue": "Write a template: `${a} ${b}`.",
  btrim: "Write x.trim().",
  "ltrim trimLeft": "Write x.trimStart().",
  "rtrim trimRight": "Write x.trimEnd().",
  initcap: "strToTitle",
  like: 'Write x.includes("a"), x.startsWith("a") or x.endsWith("a").',
  ilike: 'Write x.toLowerCase().includes("a").',
  "regexpLike regexpMatches rlike search": 'Write /pattern/.test(x), or x.includes("a").',
  regexpReplace: 'Write x.replace(/a+/, "b"), or x.replaceAll(/a+/g, "b").',
  "regexpExtract regexpSubstr": "Write x.match(/pattern/)[0], or [1] for its first group.",
  "splitPart stringSplit stringToArray": 'Write x.split(",") for a list, and x.split(",")[0] for its first piece.',
  "instr strpos position locate charindex": 'Write x.indexOf("a"). It counts from 0, and gives -1 for no match.',
  "lpad padLeft": 'Write x.padStart(5, "0").',
  "rpad padRight": 'Write x.padEnd(5, " ").',

  // Dates
  dateTrunc: 'Write floorDate(d, "month").',
  "extract datePart": "Write year(d), quarter(d), month(d), day(d), hour(d), minute(d) or second(d).",
  "dateAdd dateSub interval": "Write d + days(1), or d - months(1).",
  "timestampDiff age": 'Write dateDiff(from, to, "day").',
  weekOfYear: "isoWeek",
  "weekday dayOfWeek dow": "isoWeekday(d) gives 1 for Monday and 7 for Sunday.",
  dayOfMonth: "day",
  "date toDate": "asDate",
  "currentDate curdate": "today",
  "currentTimestamp getdate": "now",
  "toChar dateFormat toLocaleDateString": 'Write formatDate(d, "%Y-%m").',
  "strToDate toTimestamp": 'Write parseDate(x, "%d/%m/%Y"), or parseTimestamp.',
  "convertTz atTimeZone timezone": 'Give the function a zone, as in hour(at, { $zone: "Europe/London" }).',
};

/** A method that is not here is looked up among the functions. */
export const FOREIGN_METHODS: ForeignNames = {
  contains: "includes",
  "toLower lower toLocaleLowerCase": "toLowerCase",
  "toUpper upper toLocaleUpperCase": "toUpperCase",
  strip: "trim",
  charAt: "Write x.slice(i, i + 1).",
  lastIndexOf: "x.indexOf(text) finds the first match. For the last, call the engine's own function in raw SQL.",
  "localeCompare equals": "Compare text with ==, < and >.",
  toFixed: "Write asDecimal(x, 2).",
  "getFullYear getUTCFullYear": "Write year(d).",
  "getMonth getUTCMonth": "Write month(d), which gives 1 for January.",
  "getDate getUTCDate": "Write day(d).",
  "getDay getUTCDay": "Write isoWeekday(d), which gives 1 for Monday and 7 for Sunday.",
  "getHours getUTCHours": "Write hour(d).",
  "getMinutes getUTCMinutes": "Write minute(d).",
  "getSeconds getUTCSeconds": "Write second(d).",
  "getTime valueOf": "Timestamps compare as they are: at > !!date.",
  toISOString: "Write asText(d).",
  as: "Name a column by its key: mutate({ name: expression }).",
};

/** After `Math.`, where these have another meaning than our function of that name. */
export const FOREIGN_MATH: ForeignNames = {
  max: "greatest",
  min: "least",
  trunc: "asInteger",
};

export const FOREIGN_SELECTORS: ForeignNames = {
  ...rNames("selector"),
  all: "everything",
  "exclude except not": "Write -column, or !selector.",
};

/** Bare names. */
export const FOREIGN_VALUES: ForeignNames = {
  "NA NULL None nil NaN": "null",
  TRUE: "true",
  FALSE: "false",
  Inf: "Infinity",
  currentDate: "today()",
  currentTimestamp: "now()",
  pi: "pi()",
};
