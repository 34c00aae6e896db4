// Spellings that several engines share. A dialect takes each by name, so that none is inherited unseen.
import { fail } from "../diagnostics/diagnostic.js";
import type { Literal, ScalarName } from "../plan/expr.js";
import {
  type ColumnType,
  fieldNamed,
  INTEGER,
  type ListType,
  type StructField,
  type StructType,
} from "../plan/types.js";
import type { AggregateForm, AggregateSpelling, Dialect, Operand, Spelling } from "../sql/dialect.js";
import { at, atLeast, atom, bareOf, fn, infix, joined, LEVEL, pieces, sql, type Sql } from "../sql/text.js";

export const doubleQuoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
export const singleQuoted = (text: string): Sql => atom(`'${text.replaceAll("'", "''")}'`);

/** The value of an operand that is a literal. */
export const constantOf = (operand: Operand): Literal["value"] | undefined =>
  operand.expr.kind === "literal" ? operand.expr.value : undefined;

export const isConstant = ({ expr }: Operand): boolean => expr.kind === "literal" || expr.kind === "parameter";

export const isCallOf = ({ expr }: Operand, ...names: ScalarName[]): boolean =>
  expr.kind === "call" && names.includes(expr.fn);

/** A timestamp as its column holds it, which sorts the same and lets an index serve. */
export const storedForm = (x: Operand): Operand => (isCallOf(x, "fromStored") ? x.args[0]! : x);

/** SQL that a spelling has made, as the operand of another. */
export function operandOf(text: Sql, type: ColumnType): Operand {
  return { ...text, type, args: [], expr: { kind: "raw", texts: [], args: [], type, nullable: true } };
}

export const itemTypeOf = ({ type }: Operand): ColumnType => (type as ListType).item.type;

/** The field that the arguments of `field` mean. */
export const fieldOf = (object: Operand, name: Operand): StructField =>
  fieldNamed(object.type as StructType, constantOf(name) as string)!;

/** The arguments of `makeStruct`. */
export const entriesOf = (args: readonly Operand[]): [name: string, value: Operand][] =>
  args.flatMap((arg, i): [string, Operand][] => (i % 2 ? [[constantOf(args[i - 1]!) as string, arg]] : []));

/** An item as `listJoin` spells it. */
export function itemText(item: Operand, toText: Spelling): Sql {
  if (item.type.kind === "boolean") return sql`CASE WHEN ${item} THEN 'true' WHEN NOT ${item} THEN 'false' END`;
  return item.type.kind === "text" ? item : toText(item);
}

/** The item of `sequence` at `position`, which counts from 0. `addTime` is the dialect's own. */
export function sequenceItem(position: Sql, [from, step, unit]: readonly Operand[], addTime: Spelling): Operand {
  const offset = constantOf(step!) === 1 ? position : infix("*", LEVEL.multiply, position, step!);
  const isTimed = constantOf(unit!) !== "";
  const item = isTimed ? addTime(from!, operandOf(offset, INTEGER), unit!) : infix("+", LEVEL.add, from!, offset);
  return operandOf(item, from!.type);
}

/** A call of the aggregate `list`, with the standard's FILTER if it has a condition. */
export function listCall(name: string, { over, orderBy }: AggregateForm, value: Sql, condition?: Sql): Sql {
  const call = fn(name, pieces([value, orderBy]));
  return over(condition ? pieces([call, " FILTER (WHERE ", condition, ")"], LEVEL.atom) : call);
}

export const numeral = (spelling: string): Sql =>
  pieces([spelling], spelling.startsWith("-") ? LEVEL.sign : LEVEL.atom);

/** A finite real, spelled so that no engine takes it for an integer. */
export const realNumeral = (value: number): Sql => numeral(/[.e]/.test(String(value)) ? String(value) : `${value}.0`);

export const named =
  (name: string): Spelling =>
  (...args) =>
    fn(name, ...args);

export const aggregateNamed =
  (name: string): AggregateSpelling =>
  ({ over }, ...args) =>
    over(fn(name, ...args.map(bareOf)));

/** For an engine that has ROLLUP and CUBE, and whose key in GROUP BY is a column's bare form. */
export const totalsAggregates = {
  keyOrNull: (_, key) => key,
  isTotal: (_, key) => infix("=", LEVEL.compare, fn("GROUPING", bareOf(key)), atom("1")),
} satisfies Partial<Dialect["aggregates"]>;

export const postfix = (value: Sql, test: string): Sql =>
  pieces([atLeast(LEVEL.concat, value), ` ${test}`], LEVEL.compare);

export const isInList = (value: Sql, items: Sql): Sql =>
  pieces([atLeast(LEVEL.concat, value), " IN (", items, ")"], LEVEL.compare);

export const isInValues = (value: Sql, items: readonly Sql[]): Sql => isInList(value, joined(items));

/** The six comparisons, from one spelling that takes the operator. */
export function comparisons(
  spell: (operator: string, a: Operand, b: Operand) => Sql,
): Record<"equal" | "notEqual" | "less" | "lessOrEqual" | "greater" | "greaterOrEqual", Spelling> {
  const by =
    (operator: string): Spelling =>
    (a, b) =>
      spell(operator, a, b);
  return {
    equal: by("="),
    notEqual: by("<>"),
    less: by("<"),
    lessOrEqual: by("<="),
    greater: by(">"),
    greaterOrEqual: by(">="),
  };
}

function caseOf(head: readonly Sql[], args: readonly Sql[]): Sql {
  const keyword = (i: number): string => (i % 2 ? " THEN " : i === args.length - 1 ? " ELSE " : " WHEN ");
  const subject = head.flatMap((each) => [" ", atLeast(LEVEL.atom, each)]);
  return pieces(["CASE", ...subject, ...args.flatMap((arg, i) => [keyword(i), arg]), " END"], LEVEL.atom);
}

/** For an engine whose function skips nulls. */
export const passingNulls =
  (spell: Spelling): Spelling =>
  (...args) => {
    const tests = args.filter(({ expr }) => expr.nullable).map((arg) => postfix(arg, "IS NOT NULL"));
    return tests.length ? caseOf([], [infix("AND", LEVEL.and, ...tests), spell(...args)]) : spell(...args);
  };

/** A divisor that is null where it would be zero. */
export const unlessZero = (divisor: Operand, text: Sql = divisor): Sql =>
  Number(constantOf(divisor) ?? 0) === 0 ? sql`NULLIF(${text}, 0)` : text;

export const negated = (value: Sql): Sql => pieces(["-", atLeast(LEVEL.atom, value)], LEVEL.sign);

const FUNCTIONS = {
  isNull: (x) => postfix(x.expr.kind === "column" ? bareOf(x) : x, "IS NULL"),
  isNotNull: (x) => postfix(x.expr.kind === "column" ? bareOf(x) : x, "IS NOT NULL"),
  and: (...parts) => infix("AND", LEVEL.and, ...parts),
  or: (...parts) =>
    joined(
      parts.map((part) => atLeast(LEVEL.not, part)),
      " OR ",
      LEVEL.or,
    ),
  not: (x) => at(LEVEL.not, sql`NOT ${x}`),
  isNotTrue: (x) => postfix(x, "IS NOT TRUE"),
  case: (...args) => caseOf([], args),
  switch: (subject, ...args) => caseOf([subject], args),
  coalesce: named("COALESCE"),
  power: named("POWER"),
  sqrt: named("SQRT"),
  exp: named("EXP"),
  ln: named("LN"),
  log2: named("LOG2"),
  log10: named("LOG10"),
  floor: named("FLOOR"),
  ceil: named("CEIL"),
  concat: (...parts) => infix("||", LEVEL.concat, ...parts),
  length: named("LENGTH"),
  replace: named("REPLACE"),
  random: named("RANDOM"),
} satisfies Partial<Record<ScalarName, Spelling>>;

export const trigonometry = {
  sin: named("SIN"),
  cos: named("COS"),
  tan: named("TAN"),
  asin: named("ASIN"),
  acos: named("ACOS"),
  atan: named("ATAN"),
  atan2: named("ATAN2"),
} satisfies Partial<Record<ScalarName, Spelling>>;

export const standardFunctions = <Name extends keyof typeof FUNCTIONS>(...names: Name[]): Record<Name, Spelling> =>
  Object.fromEntries(names.map((name) => [name, FUNCTIONS[name]])) as Record<string, Spelling>;

/** The window functions of SQL:2011. `count` and `value` adapt their arguments to what the engine takes. */
export const standardWindows = (count: Spelling, value: Spelling = (x) => x): Dialect["windows"] => ({
  rowNumber: named("ROW_NUMBER"),
  rank: named("RANK"),
  denseRank: named("DENSE_RANK"),
  percentRank: named("PERCENT_RANK"),
  cumeDist: named("CUME_DIST"),
  ntile: (buckets) => fn("NTILE", count(buckets)),
  lag: (x, offset, ...fallback) => fn("LAG", value(x), count(offset), ...fallback),
  lead: (x, offset, ...fallback) => fn("LEAD", value(x), count(offset), ...fallback),
  firstValue: (x) => fn("FIRST_VALUE", value(x)),
  lastValue: (x) => fn("LAST_VALUE", value(x)),
  nthValue: (x, position) => fn("NTH_VALUE", value(x), count(position)),
});

/** A sort item for an engine that has NULLS LAST, and by default takes nulls for the `nullsAre` of all values. */
export const sortItemWhere =
  (nullsAre: "lowest" | "highest"): Dialect["sortItem"] =>
  (key, descending, nulls) => {
    const byDefault = (nullsAre === "lowest") === descending ? "last" : "first";
    return pieces([
      key,
      descending ? " DESC" : "",
      nulls && nulls !== byDefault ? ` NULLS ${nulls.toUpperCase()}` : "",
    ]);
  };

export const asMaterialized: Dialect["materialized"] = (name, body) =>
  pieces([`${name} AS MATERIALIZED (`, body, "\n)"]);

export const valuesList = (values: readonly Sql[]): Sql =>
  pieces(["(VALUES ", joined(values.map((value) => sql`(${value})`)), ")"]);

export const noFiles: Dialect["file"] = (_, span, { title }) =>
  fail(
    span,
    `${title} cannot read a file as a source.`,
    'Only DuckDB can, and Spark for Parquet. Set "tidychain": { "dialects": ["duckdb"] } in the package.json nearest to this file.',
  );
