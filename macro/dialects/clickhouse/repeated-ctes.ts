// ClickHouse evaluates a CTE anew at each mention. Only one that is read twice, and may then differ, is materialized.
import { correlationOf } from "../../plan/correlation.js";
import type { Cte, From, Select, SelectTree } from "../../plan/select.js";
import { repeatedAndUnsteady } from "../repeated-ctes.js";

/** What the select's SQL mentions. A semi join that is not on equalities repeats its select's FROM. */
function mentionsIn({ froms, where }: Select): From[] {
  const repeats = where.some((each) => "exists" in each && !correlationOf(each.exists).keys);
  return repeats ? [...froms, ...froms] : froms;
}

export function materializeRepeated(tree: SelectTree): void {
  const unsteady = repeatedAndUnsteady(tree, mentionsIn);
  for (const cte of tree.ctes) cte.materialized = unsteady.has(cte);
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
