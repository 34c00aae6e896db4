// ClickHouse evaluates a CTE anew at each mention. Only one that is read twice, and may then differ, is materialized.
import { correlationOf } from "../../plan/correlation.js";
import { type Expr, partsOf } from "../../plan/expr.js";
import { type Cte, type From, type Select, selectsOf, type SelectTree } from "../../plan/select.js";

/** Whether a second reading may give other rows: ties and sums of reals depend on which thread comes first. */
function mayVary(source: Cte["body"] | Cte, seen = new Set<Cte>()): boolean {
  if ("body" in source) return !seen.has(source) && mayVary(source.body, seen.add(source));
  if (source.kind === "scan") return source.source.kind === "sql";
  if (source.kind === "combine") return source.arms.some(({ select }) => mayVary(select, seen));
  const isUnsteady = (part: Expr): boolean =>
    part.kind === "aggregate" && (part.type.kind === "real" || part.fn === "anyValue");
  return (
    Boolean(source.limit ?? source.distinctOn) ||
    source.windowed.size > 0 ||
    source.hasRawCondition ||
    [...partsOf([...source.definitions.values()])].some(isUnsteady) ||
    source.froms.some((from) => mayVary(from.source, seen)) ||
    source.where.some((each) => "exists" in each && mayVary(each.exists, seen))
  );
}

/** What the select's SQL mentions. A semi join that is not on equalities repeats its select's FROM. */
function mentionsIn({ froms, where }: Select): From[] {
  const repeats = where.some((each) => "exists" in each && !correlationOf(each.exists).keys);
  return repeats ? [...froms, ...froms] : froms;
}

export function materializeRepeated(tree: SelectTree): void {
  const seen = new Set<From["source"]>();
  const repeated = new Set<From["source"]>();
  for (const { source } of selectsOf(tree).flatMap(mentionsIn)) (seen.has(source) ? repeated : seen).add(source);
  for (const cte of tree.ctes) cte.materialized = repeated.has(cte) && mayVary(cte);
}

const fromsIn = ({ froms, where }: Select): From[] => [
  ...froms,
  ...where.flatMap((each) => ("exists" in each ? fromsIn(each.exists) : [])),
];

/** The CTEs that these items read, at any depth. */
function ctesUnder(froms: readonly From[], found = new Set<Cte>()): Set<Cte> {
  for (const { source } of froms) {
    if ("body" in source && !found.has(source)) ctesUnder(readBy(source), found.add(source));
  }
  return found;
}

function readBy({ body }: Cte): From[] {
  if (body.kind === "combine") return body.arms.flatMap(({ select }) => fromsIn(select));
  return body.kind === "select" ? fromsIn(body) : [];
}

/**
 * Whether the items read a materialized CTE that reads another. From within IN, ClickHouse 26.7 may then start the outer
 * one too early: "Reading from materialized CTE 'a' before its materialization completed". A join waits for both.
 *
 *     WITH a AS MATERIALIZED (…), b AS MATERIALIZED (SELECT k FROM a), c AS MATERIALIZED (SELECT k + 1 AS k FROM a)
 *     SELECT * FROM (SELECT k FROM b WHERE k IN (SELECT k FROM b)) AS x
 *     JOIN (SELECT k FROM c WHERE k IN (SELECT k FROM c)) AS y ON x.k = y.k
 *
 * A scalar subquery in the place of IN is no way out: with it a CTE can be evaluated twice.
 */
export function readsNestedMaterialized(froms: readonly From[]): boolean {
  const materializedUnder = (items: readonly From[]): Cte[] => [...ctesUnder(items)].filter((cte) => cte.materialized);
  return materializedUnder(materializedUnder(froms).flatMap(readBy)).length > 0;
}
