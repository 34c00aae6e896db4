// Where the planner and the printer meet the work-arounds for MariaDB and MySQL.
import { columnsIn } from "../../plan/expr.js";
import type { Hooks } from "../../plan/hooks.js";
import type { Addition, Select } from "../../plan/select.js";
import { Unsupported } from "../../sql/dialect.js";
import { keepUnnested, tabulatesSubquery } from "./json-tables.js";
import { keepNullSides, mayOutliveItsRow, mayReachWindow } from "./merged-ctes.js";
import { rewritePlan } from "./rewrite.js";
import { offersKeyStart, withKeyStarts } from "./text-keys.js";
import { totals } from "./totals.js";
import { mergesSemiJoin, spoilsWindows } from "./window-faults.js";

const isWindow = ({ clause, computes }: Addition): boolean => clause === "window" && computes !== undefined;

/**
 * MariaDB 10.11 finds no key in HAVING that shares its name with another: "Unknown column".
 *
 *     SELECT COUNT(*) FROM a CROSS JOIN a AS b GROUP BY a.ok, b.ok HAVING b.ok
 */
function testsJoinedKey(select: Select, { clause, computes = [] }: Addition): boolean {
  const keys = (select.groupBy ?? []).flatMap((key) => (key.kind === "column" ? [key.id] : []));
  if (clause !== "having" || !select.aggregates || new Set(keys.map((id) => select.owners.get(id))).size < 2) {
    return false;
  }
  return columnsIn(computes).some((column) => {
    const own = select.inline(column);
    return own.kind === "column" && keys.includes(own.id);
  });
}

export const hooks: Hooks = {
  totals,
  optimize: withKeyStarts,
  rewrite: rewritePlan,

  cutBefore(select, addition) {
    if (offersKeyStart(select, addition)) return "materialized";
    // MariaDB 10.11 can lose the ORDER BY of a select that has both a GROUP BY and a window:
    // SELECT id, COUNT(DISTINCT team), AVG(-1.5e0) OVER () FROM a GROUP BY id ORDER BY id DESC
    if (isWindow(addition) && select.groupBy) return "plain";
    if (testsJoinedKey(select, addition)) return "plain";
    if (spoilsWindows(select, addition.computes ?? [])) return "plain";
    if (tabulatesSubquery(select, addition)) return "materialized";
    return isWindow(addition) && mergesSemiJoin(select) ? "materialized" : undefined;
  },

  afterAdding(select, addition) {
    if (isWindow(addition)) keepNullSides(select, mayReachWindow);
    if (addition.clause === "from") keepNullSides(select, mayOutliveItsRow);
  },

  finish(tree) {
    if (tree.ctes.some(({ isLocal }) => isLocal)) {
      throw new Unsupported("a subquery whose steps need a CTE of their own");
    }
    keepUnnested(tree);
  },
};

/**
 * On MariaDB 10.11 a SELECT DISTINCT of nothing but constants drops its OFFSET, and GROUP BY does not. This gives a row:
 *
 *     WITH c AS (SELECT 1 AS one FROM a) SELECT DISTINCT one FROM c ORDER BY one LIMIT 5 OFFSET 1
 */
export const avoidsDistinct = ({ limit }: Select): boolean => limit?.offset !== undefined;
