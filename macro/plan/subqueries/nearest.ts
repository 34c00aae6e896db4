// Finds each row's nearest value in another table without trying every pair. A rolling join asks this:
//
//     SELECT (SELECT MAX(b.at) FROM b WHERE b.k = a.k AND a.at >= b.at) FROM a
//
// That stays where an index serves it. Otherwise it becomes an ASOF JOIN, or one sort of both tables together:
//
//     SELECT MAX(found) OVER (PARTITION BY k ORDER BY at, side ROWS UNBOUNDED PRECEDING)
//     FROM (SELECT k, at, 1 AS side, NULL AS found FROM a UNION ALL SELECT k, at, 0, at FROM b)
//
// The rows stay the same, as the rows of b that sort before one of a are just those that it matches.
import {
  and,
  apply,
  ascending,
  call,
  COUNT,
  freshCopy,
  integer,
  isNotNull,
  literal,
  nonNull,
  onlyIf,
  test,
  TRUE,
  UP_TO_HERE,
  windowOf,
} from "../build.js";
import type { Capabilities } from "../capabilities.js";
import { type Column, conjunctsOf, type Expr, type ScalarName, type Subquery } from "../expr.js";
import { columnsOf, extend, Extender, filter, type Relation, rewrite, spineOf } from "../relation.js";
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
interface Search {
  readonly rows: Relation;
  readonly keys: readonly KeyMatch[];
  readonly fn: ScalarName;
  readonly extreme: "min" | "max";
  readonly sought: Expr;
  readonly value: Column;
}

function searchOf(subquery: Subquery): Search | undefined {
  const { relation, value: result } = subquery.query;
  if (relation.kind !== "group" || relation.keys.length || relation.input.kind !== "filter") return undefined;
  const aggregate = relation.aggregates.find(({ column }) => column.id === result?.id)?.expr;
  const parts = conjunctsOf(relation.input.condition);
  const inequality = parts.at(-1)!;
  if (aggregate?.kind !== "aggregate" || inequality.kind !== "call" || !MIRRORED[inequality.fn]) return undefined;
  const [sought, value] = inequality.args as [Expr, Expr];
  const extreme = inequality.fn.startsWith("greater") ? "max" : "min";
  if (aggregate.fn !== extreme || value.kind !== "column" || aggregate.args[0] !== value) return undefined;
  const keys = parts.slice(0, -1).map((part) => part.kind === "call" && part.fn === "equal" && keyMatchOf(part));
  if (!readsOuter(sought) || !keys.every((key) => key !== false && key !== undefined)) return undefined;
  return {
    rows: relation.input.input,
    keys: keys.map(({ inner, outer }) => ({ inner, outer: withArguments(subquery, outer) })),
    fn: inequality.fn,
    extreme,
    sought: withArguments(subquery, sought),
    value,
  };
}

/** Whether a declared index starts with the keys, in any order, and goes on with the value. */
function hasIndex({ rows, keys, value }: Search): boolean {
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

function byAsOfJoin({ rows, keys, fn, sought, value }: Search, outer: Extender): Expr {
  const ties = keys.map((key) => call("equal", [key.outer, key.inner], BOOLEAN));
  const condition = and([...ties, call(fn, [sought, value], BOOLEAN)]);
  outer.relation = { kind: "join", how: "left", asOf: true, input: outer.relation, right: rows, condition };
  return { ...value, nullable: true };
}

function bySort(search: Search, outer: Extender, engine: Capabilities): Expr {
  const { keys, fn, extreme, sought, value } = search;
  const originals = columnsOf(outer.relation).map((column) => ({ ...column, nullable: true }));
  // `asRead` gives every timestamp one spelling, which two tables may not share.
  const sortable = (x: Expr): Expr =>
    engine.timestampsAreText && x.type.kind === "timestamp" ? apply("asRead", x) : x;
  const arm = (relation: Relation, exprs: readonly Expr[]): { relation: Relation; columns: Column[] } => {
    const names = ["found", "side", "place", ...keys.map(() => "key"), ...originals.map(({ name }) => name)];
    const extender = new Extender(relation);
    const columns = exprs.map((expr, i) => extender.add(names[i]!, expr));
    return { relation: extender.relation, columns };
  };
  const nullFor = ({ type }: Expr): Expr => literal(null, type);
  const inner = keys.map((key) => key.inner);
  const present = [value, ...inner].filter(({ nullable }) => nullable).map(isNotNull);
  const arms = [
    arm(outer.relation, [nullFor(value), integer(1), sortable(sought), ...keys.map((key) => key.outer), ...originals]),
    arm(present.length ? filter(search.rows, and(present)) : search.rows, [
      value,
      integer(0),
      sortable(value),
      ...inner,
      ...originals.map(nullFor),
    ]),
  ];
  const [own, theirs] = arms.map((each) => each.columns) as [Column[], Column[]];
  const columns = [{ ...theirs[0]!, nullable: true }, ...own.slice(1)].map(freshCopy);
  const [found, side, place, ...rest] = columns as [Column, Column, Column, ...Column[]];

  const merged = new Extender({ kind: "combine", operator: "unionAll", arms, columns });
  const partition = rest.slice(0, keys.length);
  const order = [
    { ...ascending(nonNull(place)), descending: extreme === "min" },
    { ...ascending(side), descending: !fn.endsWith("OrEqual") },
  ];
  const soFar = { partition, order, frame: UP_TO_HERE };
  // The rows between one value and the next have the same count of values before them.
  const run = engine.rereadsFrames ? merged.add("run", windowOf("count", [found], COUNT, soFar)) : undefined;
  const nearest = merged.add(
    "nearest",
    windowOf(extreme, [found], found, run ? { partition: [...partition, run] } : soFar),
  );
  outer.relation = originals.reduce<Relation>(
    (input, column, i) => extend(input, column, rest[keys.length + i]!),
    filter(merged.relation, test("equal", side, integer(1))),
  );
  return place.nullable ? onlyIf(isNotNull(place), nearest) : nearest;
}

/** As a join, the look-up runs once for each row. Within another join's condition it may run for each pair. */
function byLateralJoin({ query, args }: Subquery, outer: Extender): Expr {
  const lateral = { outer: query.outer, args };
  outer.relation = {
    kind: "join",
    how: "left",
    input: outer.relation,
    right: query.relation,
    condition: TRUE,
    lateral,
  };
  return query.value!;
}

function nearestIn(subquery: Subquery, outer: Extender, engine: Capabilities): Expr {
  const search = searchOf(subquery);
  if (!search) return subquery;
  if (engine.nearest === "asOfJoin") return byAsOfJoin(search, outer);
  const { kind } = search.value.type;
  const comparesAsStored = !engine.timestampsAreText || (kind !== "timestamp" && kind !== "decimal");
  if (!engine.nearest || !comparesAsStored || !hasIndex(search)) return bySort(search, outer, engine);
  return engine.nearest === "lateralJoin" ? byLateralJoin(subquery, outer) : subquery;
}

/** Returns `root` itself if it has nothing to change. */
export function planNearest(root: Relation, engine: Capabilities): Relation {
  let changed = false;
  const planned = rewrite(root, (step) => {
    if (step.kind !== "extend" || step.expr.kind !== "subquery") return step;
    const outer = new Extender(step.input);
    const expr = nearestIn(step.expr, outer, engine);
    changed ||= expr !== step.expr;
    return { ...step, input: outer.relation, expr };
  });
  return changed ? planned : root;
}
