// Totals as GROUPING SETS, which read the rows once. ROLLUP and CUBE would give no grand total of no rows.
import type { Hooks } from "../../plan/hooks.js";
import { keySets } from "../../plan/totals.js";
import type { Dialect } from "../../sql/dialect.js";
import { bareOf, joined, pieces, sql } from "../../sql/text.js";
import { mayNeedPositions } from "../rewrites.js";
import { totalsAggregates } from "../standard.js";

export const totals: Hooks["totals"] = (group) => (mayNeedPositions(group) ? undefined : group);

export const totalsKeys: Dialect["totalsKeys"] = (form, keys) => {
  const sets = keySets(form, keys).map((set) => pieces(["(", joined(set), ")"]));
  // ClickHouse 26.7 leaves out the grand total if there is no aggregate, or none that a later step reads.
  return pieces(["GROUPING SETS (", joined(sets), ") HAVING count() >= 0"]);
};

export const keysOfTotals = {
  // A key that is summed over is 0 or '' here.
  keyOrNull: (_, key) => sql`if(GROUPING(${bareOf(key)}) = 1, NULL, ${key})`,
  isTotal: totalsAggregates.isTotal,
} satisfies Partial<Dialect["aggregates"]>;
