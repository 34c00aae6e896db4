// The functions that a plan is made of. Every engine must give each the meaning that is stated here.

/** Null in gives null out, unless a comment says otherwise. Arguments that meet have one type already. */
export type ScalarName =
  | NestedName
  | JsonName
  | CursorName
  | "equal"
  | "notEqual"
  | "less"
  | "lessOrEqual"
  | "greater"
  | "greaterOrEqual"
  /** (x, ...items), with at least one item. */
  | "isIn"
  /** (x, list parameter); false for an empty list, even if x is null. */
  | "inList"
  /** Equality in which null equals null. `matches` is the same, in a form that a join can hash. */
  | "isSame"
  | "matches"
  /** A timestamp or a real as JavaScript reads it: cut to the millisecond, or with the digits that a single shows. */
  | "asRead"
  | "isNull"
  | "isNotNull"
  /** `and` and `or` take any number of arguments. */
  | "and"
  | "or"
  | "not"
  /** True for false and for null. */
  | "isNotTrue"
  /** (condition, value, ..., otherwise?) and (subject, match, value, ..., otherwise?). */
  | "case"
  | "switch"
  | "coalesce"
  /** Integer overflow is an error. */
  | "add"
  | "subtract"
  | "multiply"
  | "negate"
  /** Of reals. A zero divisor gives null, as it does for the next two. */
  | "divide"
  /** Of whole numbers or decimals, toward zero. */
  | "quotient"
  /** With the sign of the dividend, and exact. */
  | "remainder"
  /** Of reals, which are within the function's domain. */
  | "power"
  | "sqrt"
  | "exp"
  | "ln"
  | "log2"
  | "log10"
  | "sin"
  | "cos"
  | "tan"
  | "asin"
  | "acos"
  | "atan"
  | "atan2"
  | "abs"
  | "sign"
  /** Of a real or a decimal, to a whole number of the same kind. `round` takes halves away from zero. */
  | "floor"
  | "ceil"
  | "round"
  /** (decimal, integer digits, which may be negative). */
  | "roundDecimal"
  | "least"
  | "greatest"
  /** From any number or a boolean. `toInteger` goes toward zero, and fails past 64 bits. */
  | "toInteger"
  | "toReal"
  /** From a whole number. */
  | "toDecimal"
  /** From a number, a date, a timestamp (ISO), a uuid or an enum, as JavaScript spells it; reals to 15 digits. */
  | "toText"
  /** From a timestamp and from a date, in UTC. */
  | "toDate"
  | "toTimestamp"
  /** From text, giving null if it does not parse. */
  | "parseInteger"
  | "parseReal"
  | "parseDate"
  /** From text that is one to nine digits and nothing else. */
  | "parseDigits"
  /** Text functions count code points and respect case. */
  | "concat"
  | "length"
  /** (text, part): from 1, or 0 if absent; 1 for an empty part. */
  | "position"
  | "startsWith"
  | "endsWith"
  /** (text, start from 1, length of 0 or more?). */
  | "substring"
  | "trim"
  | "trimStart"
  | "trimEnd"
  | "upper"
  | "lower"
  /** Each word with a capital first, and small letters after. */
  | "titleCase"
  /** (text, search that is not empty, replacement). */
  | "replace"
  /** (text, separator): the separator before each character and at the end. */
  | "interleave"
  /** (text, count of 0 or more). */
  | "repeat"
  /** (text, literal pattern, literal flags), as JavaScript reads them. */
  | "regexTest"
  /** (text, pattern, flags, literal number): a group of the first match, where 0 is all of it, or else null. */
  | "regexGroup"
  /** (text, pattern, flags, ...parts): literal texts and numbers of groups, or else one text of any kind. */
  | "regexReplace"
  /** Lists of text, as JavaScript's `split` makes them: (text, separator that is not empty), (text), (text, pattern, flags). */
  | "split"
  | "characters"
  | "regexSplit"
  /** (date or timestamp, literal DatePart), in UTC. */
  | "datePart"
  /** (date or timestamp, integer count, literal TimeUnit). Months clamp to the month's end. */
  | "addTime"
  /** (date or timestamp, literal: "year", "quarter", "month", "week", "day", "hour", "minute" or "second"). */
  | "floorTime"
  /** (later, earlier): an integer for dates, a real for timestamps. */
  | "daysBetween"
  /** (year, month, day); null if there is no such date in the years 1 to 9999. */
  | "makeDate"
  /** (date or timestamp, literal format): of `%Y %m %d %j`, a timestamp's `%H %I %M %S`, spaces and `-/:.,`. In UTC. */
  | "formatTime"
  /** (timestamp, zone): the timestamp that reads in UTC as the zone's clocks do. The zone is the same for all rows. */
  | "toLocal"
  /** The reverse. Of a repeated time it gives the earlier, and a skipped one moves on by the length of the gap. */
  | "fromLocal"
  | "today"
  | "now"
  /** (value, literal TimestampStorage): between a timestamp and the form that its column keeps it in. */
  | "fromStored"
  | "toStored"
  /** Evenly spread, from 0 up to but not including 1. */
  | "random"
  /** What only one dialect has, and its own rewrite has put there. The call brings its spelling. */
  | "own"
  /** (condition, literal message): true if the condition is, and otherwise the query fails. */
  | "assert"
  /** (list from `gather`, share) and (list from `gather`). Only for engines that list `gather`. */
  | "quantileOfList"
  | "distinctInList";

/** Of lists and objects. Positions count from 0, and are below 2^31. */
export type NestedName =
  /** (...items), with at least one, and (literal name, value, ...). Never null. */
  | "makeList"
  | "makeStruct"
  /** (list or object, null of the type that it widens to). */
  | "widenNested"
  /** (object, literal name). */
  | "field"
  | "listLength"
  /** (list, position); null past the end. */
  | "itemAt"
  /** (list, value): whether an item equals it. An item that is null does not. */
  | "listIncludes"
  /** (list, separator): the items that are not null, as `toText` spells them, or "true" and "false". */
  | "listJoin"
  /** (from, count, step, literal TimeUnit or ""): `from + k * step` for each k below the count. Null only if that is. */
  | "sequence";

/** Of json. Each is null if there is no such part, or if the value is of another kind or is JSON's null. */
export type JsonName =
  /** (json, text) and (json, position from 0 and below 2^31). */
  | "jsonKey"
  | "jsonItem"
  /** Of an array. For anything else it may also be 0. */
  | "jsonLength"
  | "jsonText"
  /** Of a number with no fraction that fits 64 bits. */
  | "jsonInteger"
  | "jsonReal"
  | "jsonBoolean";

/** Of the keys that a cursor holds. */
export type CursorName =
  /** (key, literal KeyForm): all the digits that the engine sorts by, as a double or for a timestamp as text. */
  | "exactKey"
  /** (that text, literal KeyForm, the key): the timestamp again, in the key's own type. */
  | "fromExactKey"
  /** (literal "<", "<=", ">" or ">=", key, value, ...): compares as ORDER BY does, by the first pair that differs. */
  | "keysBeyond";

/** "withoutZone" is the stored form of such a timestamp, and "real" may be that of a count since 1970. */
export type KeyForm = "real" | "timestamp" | "withoutZone";

export type DatePart =
  | "year"
  | "quarter"
  | "month"
  | "day"
  | "dayOfYear"
  | "isoWeekday"
  | "isoWeek"
  | "isoYear"
  | "hour"
  | "minute"
  | "second";
export type TimeUnit = "months" | "days" | "hours" | "minutes" | "seconds" | "milliseconds";

/** All skip nulls. Over nothing, the counts give 0 and the rest null. */
export type AggregateName =
  | "countRows"
  | "count"
  | "countDistinct"
  | "sum"
  | "mean"
  /** Of numbers, text, dates and booleans. */
  | "min"
  | "max"
  /** Any value that is not null, of any type. */
  | "anyValue"
  /** (real, share), interpolated as R's default does. */
  | "quantile"
  /** Of a sample; null for fewer than two values. */
  | "variance"
  | "sd"
  | "cor"
  | "cov"
  /** Of a key of a group with totals: the key, or null where it is summed over; and whether it is. */
  | "keyOrNull"
  | "isTotal"
  /** (text, literal separator), in the aggregate's order. */
  | "join"
  /** (value, condition?): the values of the rows where that is true, nulls too, in order. Empty over nothing. */
  | "list"
  /** A list of the values, for `quantileOfList` and `distinctInList`. */
  | "gather";

export type WindowName =
  | "rowNumber"
  | "rank"
  | "denseRank"
  | "percentRank"
  | "cumeDist"
  | "ntile"
  /** (x, offset, default?). */
  | "lag"
  | "lead"
  | "firstValue"
  | "lastValue"
  | "nthValue";
