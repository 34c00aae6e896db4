// For an engine that evaluates a CTE anew at each mention: those whose readers could then see different rows.
import { type Expr, partsOf } from "../plan/expr.js";
import { type Cte, type From, type Select, selectsOf, type SelectTree } from "../plan/select.js";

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

/** `mentionsIn` gives what a select's SQL mentions. */
export function repeatedAndUnsteady(tree: SelectTree, mentionsIn = ({ froms }: Select): From[] => froms): Set<Cte> {
  const seen = new Set<From["source"]>();
  const repeated = new Set<From["source"]>();
  for (const { source } of selectsOf(tree).flatMap(mentionsIn)) (seen.has(source) ? repeated : seen).add(source);
  return new Set(tree.ctes.filter((cte) => repeated.has(cte) && mayVary(cte)));
}
