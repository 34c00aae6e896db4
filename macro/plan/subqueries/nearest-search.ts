// Recognizes the subquery with which a rolling join looks for each row's nearest value.
import { and, ascending, call, nonNull } from "../build.js";
import { type Column, conjunctsOf, type Expr, type ScalarName, type SortKey, type Subquery } from "../expr.js";
import { type Join, type Relation, spineOf } from "../relation.js";
import { BOOLEAN } from "../types.js";
import { withArguments } from "./build.js";
import { type KeyMatch, keyMatchOf, originsIn, readsOuter } from "./push-keys.js";

/** Each inequality, with its sides swapped. */
export const MIRRORED: Readonly<Partial<Record<ScalarName, ScalarName>>> = {
  less: "greater",
  lessOrEqual: "greaterOrEqual",
  greater: "less",
  greaterOrEqual: "lessOrEqual",
};

/** The extreme `value` of the `rows` that match on the keys, and for which `fn(sought, value)` holds. */
export interface Search {
  readonly rows: Relation;
  readonly keys: readonly KeyMatch[];
  /** What else must hold between the two sides. */
  readonly further: readonly Expr[];
  readonly fn: ScalarName;
  readonly extreme: "min" | "max";
  readonly sought: Expr;
  readonly value: Column;
}

const isKey = (part: Expr): boolean => part.kind === "call" && part.fn === "equal" && keyMatchOf(part) !== undefined;

export function searchOf(subquery: Subquery): Search | undefined {
  const { relation, value: result } = subquery.query;
  if (relation.kind !== "group" || relation.keys.length || relation.input.kind !== "filter") return undefined;
  const aggregate = relation.aggregates.find(({ column }) => column.id === result?.id)?.expr;
  const parts = conjunctsOf(relation.input.condition);
  const inequality = parts.at(-1)!;
  if (aggregate?.kind !== "aggregate" || inequality.kind !== "call" || !MIRRORED[inequality.fn]) return undefined;
  const [sought, value] = inequality.args as [Expr, Expr];
  const extreme = inequality.fn.startsWith("greater") ? "max" : "min";
  if (aggregate.fn !== extreme || value.kind !== "column" || aggregate.args[0] !== value) return undefined;
  if (!readsOuter(sought)) return undefined;
  const others = parts.slice(0, -1);
  const keys = others.filter(isKey).map((part) => keyMatchOf(part)!);
  return {
    rows: relation.input.input,
    keys: keys.map(({ inner, outer }) => ({ inner, outer: withArguments(subquery, outer) })),
    further: others.filter((part) => !isKey(part)).map((part) => withArguments(subquery, part)),
    fn: inequality.fn,
    extreme,
    sought: withArguments(subquery, sought),
    value,
  };
}

/** Whether a declared index starts with the keys, in any order, and goes on with the value. */
export function hasIndex({ rows, keys, value }: Search): boolean {
  const { base, steps } = spineOf(rows);
  if (base.kind !== "scan" || base.source.kind !== "table" || steps.some(({ kind }) => kind !== "extend")) return false;
  const originOf = originsIn(steps);
  const fieldOf = (expr: Expr): string | undefined =>
    base.fields.find(({ column }) => column.id === originOf(expr))?.name;
  const names = [...keys.map(({ inner }) => fieldOf(inner)), fieldOf(value)];
  const indexes = [
    base.fields.filter(({ primaryKey }) => primaryKey).map(({ name }) => name),
    ...(base.source.indexes ?? []).map(({ parts }) => parts.map(({ field, form }) => (form ? "" : field))),
  ];
  return (
    !names.includes(undefined) &&
    indexes.some(
      (fields) =>
        fields[keys.length] === names.at(-1) && names.every((name) => fields.slice(0, names.length).includes(name!)),
    )
  );
}

/** Of the rows that match, which all have a value. */
export const nearestFirst = ({ value, extreme }: Search): SortKey[] => [
  { ...ascending(nonNull(value)), descending: extreme === "max" },
];

/** A left join to all the rows that match, near or far. */
export function joinTo({ rows, keys, further, fn, sought, value }: Search, input: Relation): Join {
  const ties = keys.map((key) => call("equal", [key.outer, key.inner], BOOLEAN));
  const condition = and([...ties, ...further, call(fn, [sought, value], BOOLEAN)]);
  return { kind: "join", how: "left", input, right: rows, condition };
}
