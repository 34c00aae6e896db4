// The settings that a read depends on. It names only those that it needs, as a user with `readonly = 1` may change
// none. Raw SQL needs them too, so they are found in the finished text. The runtime knows their values.
import type { Note } from "../../sql/text.js";

const NEEDED_BY: Readonly<Record<string, RegExp>> = {
  // An outer join would give 0 and '' for null.
  join_use_nulls: /\b(LEFT|RIGHT|FULL)( OUTER)? JOIN\b/,
  join_default_strictness: /\bJOIN\b/,
  enable_materialized_cte: / AS MATERIALIZED /,
  // Reordering the joins loses the key that stands in for an equality.
  query_plan_optimize_join_order_limit: /\b1 AS "key(_\d+)?"/,
  // ClickHouse 26.7 loses rows when it pushes a GLOBAL IN down into a union of Distributed tables.
  allow_push_predicate_ast_for_distributed_subqueries: / IN \(\n/,
  // A random number would be drawn before the list is unnested, and be the same for all its items.
  query_plan_lift_up_array_join: /^(?=.*\brandCanonical\()(?=.*array ?join)/is,
  // GROUPING would give 0 for 1, and a key would change its type within the select.
  force_grouping_standard_compatibility: / GROUPING SETS /,
  group_by_use_nulls: / GROUPING SETS /,
  transform_null_in: / IN /,
  precise_float_parsing: /toFloat64/,
};

export const factsOf = (sql: string): Note => ({
  settings: Object.keys(NEEDED_BY).filter((name) => NEEDED_BY[name]!.test(sql)),
});
