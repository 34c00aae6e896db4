// Names from SQL, R and JavaScript that people reach for, and what a chain has in their place.
//
// A key lists names, which match whatever their case, dots and underscores. A value is one of ours that takes the same
// arguments, and becomes a quick fix, or else a sentence. The tables are asked only about names that the language
// lacks, so when it gains one, delete that name here and point its synonyms to it.

export type ForeignNames = Readonly<Record<string, string>>;

const rawSql = (tag: string, call: string): string =>
  `Call the engine's own with raw SQL, as in sql.${tag}\`${call}\`.`;

export const FOREIGN_VERBS: ForeignNames = {
  "where having andWhere whereRef subset": "filter",
  "orderBy sort sortBy toSorted order": "arrange",
  "limit take top": "head",
  tail: "sliceTail",
  "offset skip": "Write head(n, { $offset: skipped }).",
  "join merge": "innerJoin",
  leftOuterJoin: "leftJoin",
  rightOuterJoin: "rightJoin",
  "outerJoin fullOuterJoin": "fullJoin",
  whereExists: "semiJoin",
  whereNotExists: "antiJoin",
  "except minus": "setdiff",
  "exceptAll intersectAll": "Set operations drop duplicates. To keep them, use semiJoin or antiJoin.",
  symdiff: "Write union of the two chains that setdiff gives, one in each direction.",
  "rbind concat": "bindRows",
  cbind: "bindCols",
  "dropNa naOmit": "dropNull",
  "replaceNa fillNa": "replaceNull",
  "unique selectDistinct dropDuplicates": "distinct",
  distinctOn: "Write distinct(keys, { $keepAll: true }), after arrange.",
  topN: "Write sliceMax(column, n).",
  "sample sampleN": "sliceSample",
  sampleFrac: "Write sliceSample({ $prop: 0.1 }).",
  "gather melt unpivot": "Write pivotLonger(columns).",
  "spread pivot dcast": "Write pivotWider(namesFrom, valuesFrom).",
  "map transform assign withColumn": "Write mutate({ name: expression }), or transmute to keep only those.",
  "reduce aggregate agg reframe": "Write summarize({ total: sum(x), $by: key }).",
  "mutateAt mutateAll mutateIf": "Write mutate({ ...across(columns, (x) => expression) }).",
  "summarizeAt summarizeAll summarizeIf summariseAt summariseAll summariseIf":
    "Write summarize({ ...across(columns, mean) }).",
  addTally: "addCount",
  rowwise: "Expressions already work row by row. Across columns, use +, least, greatest, ifAny or ifAll.",
  "pull pluck pick": "select",
  "drop omit": "Write select(-column).",
  selectAll: "A chain starts with every column, so leave this step out.",
  "from selectFrom": "The table is the first argument: chain(table, step, ...).",
  "find findFirst": "Write filter(condition), head(1).",
  reverse: "Write arrange(desc(column)).",
  "collect execute": "A database runs the chain: await db.collect(chain(...)).",
  "delete deleteFrom rowsDelete destroy": "Write filter(condition), remove().",
  truncate: "Write remove({ $all: true }).",
  "set rowsUpdate": "Write filter(condition), update({ column: value }).",
  "insertInto values create rowsInsert rowsAppend": "Write chain(table, insert(!!rows)).",
  "onConflict onConflictDoUpdate onDuplicateKeyUpdate rowsUpsert": "Write upsert(!!rows, { $by: key }).",
  "onConflictDoNothing insertIgnore": "Insert a chain of the new rows that ends in antiJoin(table, key).",
  returningAll: "returning",
  "forUpdate forShare forNoKeyUpdate skipLocked lock":
    "No step locks rows. Read them with sqlTable(`SELECT ... FOR UPDATE`, columns), within a transaction.",
  "unnestLonger flatMap explode": "unnest",
  "withRecursive recurse rollup cube": "Write that part by hand, as a source: sqlTable(`SELECT ...`, columns).",
};

export const FOREIGN_FUNCTIONS: ForeignNames = {
  // Aggregates and windows
  "avg average": "mean",
  count: "n() counts rows, sum(x != null) the values that are not null, and nDistinct(x) the different ones.",
  countIf: "Write sum(condition).",
  "countDistinct uniq uniqExact": "nDistinct",
  "var varSamp": "variance",
  "std stdev stddev stddevSamp": "sd",
  "varPop stddevPop": "variance(x) and sd(x) are a sample's. A population's variance is variance(x) * (n() - 1) / n().",
  corr: "cor",
  "cov covar covarSamp": "Where neither is null, write cor(x, y) * sd(x) * sd(y).",
  weightedMean: "Where neither is null, write sum(x * w) / sum(w).",
  mode: "Write the steps count(x), sliceMax(n, 1).",
  "percentile percentileCont quantileCont": "Write quantile(x, 0.9).",
  iqr: "Write quantile(x, 0.75) - quantile(x, 0.25).",
  "boolAnd every": "all",
  "boolOr some": "any",
  "stringAgg groupConcat listagg": "strFlatten",
  "arrayAgg jsonAgg collectList": "list",
  firstValue: "first",
  lastValue: "last",
  nthValue: "nth",
  rank: "minRank",
  diff: "Write x - lag(x).",
  "rollmean rollsum": "Write mutate({ m: mean(x), $frame: [-2, 0] }).",
  over: "Within mutate, an aggregate is a window already. Shape it with $by, $order and $frame.",
  asc: "A sort key ascends as it is, so write the column alone.",

  // Conditions and nulls
  "isNa isNull isMissing": "Write x == null.",
  "isNotNull notNull": "Write x != null.",
  "isNaN isFinite": "Test for a missing number with x == null.",
  "ifNull nvl replaceNa": "coalesce",
  naIf: "nullIf",
  "iif iff": "ifElse",
  "caseMatch decode fctRecode": 'Write recode(x, { old: "new" }).',
  inArray: "isIn",
  "notIn notInArray": "Write !isIn(x, [...]).",
  isDistinctFrom: "Write !isSame(a, b).",
  "isNotDistinctFrom identical": "isSame",
  "and or not xor eq ne gt gte lt lte": "Write JavaScript's operators: &&, ||, !, ==, !=, <, <=, > and >=.",
  notExists: "Write !exists(other, by).",
  c: "Write a list as [a, b].",

  // Numbers
  ceiling: "ceil",
  ln: "log",
  log1p: "Write log(1 + x).",
  expm1: "Write exp(x) - 1.",
  "pow power": "Write x ** y.",
  pmin: "least",
  pmax: "greatest",
  div: "intDiv",
  "trunc truncate": "asInteger(x) drops the fraction.",
  radians: "Write x * pi() / 180.",
  degrees: "Write x * 180 / pi().",
  cbrt: "Write sign(x) * abs(x) ** (1 / 3).",
  hypot: "Write sqrt(x ** 2 + y ** 2).",
  "random rand runif": "To draw rows at random, use the step sliceSample(n).",
  cut: 'Write caseWhen([x <= 10, "low"], [x <= 20, "mid"], "high").',

  // Casts
  "cast convert": "Write asText(x), asInteger, asReal, asDecimal, asBigint, asBoolean, asDate or asTimestamp.",
  "String toString asString asCharacter": "asText",
  "Number parseFloat asNumeric asNumber asDouble asFloat": "asReal",
  "parseInt asInt int": "asInteger",
  BigInt: "asBigint",
  "Boolean asLogical": "asBoolean",
  "asFactor fctRelevel": 'Write factor(x, ["low", "high"]), with every level.',

  // Text
  "lower lcase toLower strToLower": "Write x.toLowerCase().",
  "upper ucase toUpper strToUpper": "Write x.toUpperCase().",
  "length len size nchar charLength strLength": "Write x.length.",
  "substr substring strSub mid left right": "Write x.slice(start, end). It counts from 0, and leaves the end out.",
  "concat concatWs paste paste0 strC glue strGlue sprintf": "Write a template: `${a} ${b}`.",
  "trimws strTrim btrim": "Write x.trim().",
  "ltrim trimLeft": "Write x.trimStart().",
  "rtrim trimRight": "Write x.trimEnd().",
  initcap: "strToTitle",
  like: 'Write x.includes("a"), x.startsWith("a") or x.endsWith("a").',
  ilike: 'Write x.toLowerCase().includes("a").',
  "grepl strDetect regexpLike regexpMatches rlike search": 'Write /pattern/.test(x), or x.includes("a").',
  strStarts: 'Write x.startsWith("a").',
  strEnds: 'Write x.endsWith("a").',
  regexpReplace: 'Write x.replace(/a+/, "b"), or x.replaceAll(/a+/g, "b").',
  "regexpExtract regexpSubstr": "Write x.match(/pattern/)[0], or [1] for its first group.",
  "splitPart stringSplit stringToArray": 'Write x.split(",") for a list, and x.split(",")[0] for its first piece.',
  "instr strpos position locate charindex": 'Write x.indexOf("a"). It counts from 0, and gives -1 for no match.',
  "lpad strPad padLeft": 'Write x.padStart(5, "0").',
  "rpad padRight": 'Write x.padEnd(5, " ").',

  // Dates
  dateTrunc: 'Write floorDate(d, "month").',
  ceilingDate: 'Write floorDate(d, "month") + months(1) for the start of the next month.',
  "extract datePart": "Write year(d), quarter(d), month(d), day(d), hour(d), minute(d) or second(d).",
  "dateAdd dateSub addDays interval": "Write d + days(1), or d - months(1).",
  "timestampDiff age": 'Write dateDiff(from, to, "day").',
  weekOfYear: "isoWeek",
  "wday weekday weekdays dayOfWeek dow": "isoWeekday(d) gives 1 for Monday and 7 for Sunday.",
  yday: "dayOfYear",
  "mday dayOfMonth": "day",
  "date toDate ymd": "asDate",
  "asPOSIXct asDatetime ymdHms": "asTimestamp",
  "currentDate curdate sysDate": "today",
  "currentTimestamp getdate sysTime": "now",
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
  allOf: "Write ...!!names, with a const list. anyOf(...) skips the names that are missing.",
  oneOf: "anyOf",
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
