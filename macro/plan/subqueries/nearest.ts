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
import type { Column, Expr, Subquery } from "../expr.js";
import { columnsOf, extend, Extender, filter, type Relation, rewrite } from "../relation.js";
import { joinedToNearestRow } from "./nearest-row.js";
import { hasIndex, joinTo, nearestFirst, type Search, searchOf } from "./nearest-search.js";

function byAsOfJoin(search: Search, outer: Extender): Expr {
  outer.relation = { ...joinTo(search, outer.relation), asOf: true };
  return { ...search.value, nullable: true };
}

/** Makes every pair that matches, as no one sort puts them in order when more than the value decides a match. */
function byPairs(search: Search, outer: Extender): Expr {
  const row = outer.add("row", windowOf("rowNumber", [], COUNT, { partition: [] }));
  outer.relation = joinTo(search, outer.relation);
  const place = outer.add("place", windowOf("rowNumber", [], COUNT, { partition: [row], order: nearestFirst(search) }));
  outer.relation = filter(outer.relation, test("equal", place, integer(1)));
  return { ...search.value, nullable: true };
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
  const { kind } = search.value.type;
  const comparesAsStored = !engine.timestampsAreText || (kind !== "timestamp" && kind !== "decimal");
  if (comparesAsStored && hasIndex(search)) {
    if (engine.nearest === "lateralJoin") return byLateralJoin(subquery, outer);
    if (engine.nearest === "subquery") return subquery;
  }
  if (search.further.length) return byPairs(search, outer);
  return engine.nearest === "asOfJoin" ? byAsOfJoin(search, outer) : bySort(search, outer, engine);
}

/** Returns `root` itself if it has nothing to change. */
export function planNearest(root: Relation, engine: Capabilities): Relation {
  const joined = rewrite(root, (step) => joinedToNearestRow(step, engine));
  let changed = joined !== root;
  const planned = rewrite(joined, (step) => {
    if (step.kind !== "extend" || step.expr.kind !== "subquery") return step;
    const outer = new Extender(step.input);
    const expr = nearestIn(step.expr, outer, engine);
    changed ||= expr !== step.expr;
    return { ...step, input: outer.relation, expr };
  });
  return changed ? planned : root;
}
