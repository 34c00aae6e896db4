// The settings that the SQL depends on. A statement carries only those that it needs and the user's profile lacks,
// because a user with `readonly = 1` may change none.
import type { RawRow } from "../../contract/request.js";

export type Settings = Record<string, string>;

const ALWAYS = /^/;
const INSERT = /^INSERT /;

const NEEDED: Readonly<Record<string, readonly [value: string, when: RegExp]>> = {
  join_use_nulls: ["1", /\b(LEFT|RIGHT|FULL) JOIN\b/],
  join_default_strictness: ["ALL", /\bJOIN\b/],
  enable_materialized_cte: ["1", / AS MATERIALIZED /],
  // Reordering the joins loses the key that stands in for an equality.
  query_plan_optimize_join_order_limit: ["0", /\b1 AS "key(_\d+)?"/],
  enable_analyzer: ["1", ALWAYS],
  prefer_column_name_to_alias: ["0", ALWAYS],
  transform_null_in: ["0", / IN /],
  aggregate_functions_null_for_empty: ["0", ALWAYS],
  empty_result_for_aggregation_by_empty_set: ["0", ALWAYS],
  precise_float_parsing: ["1", /toFloat64/],
  // "break" would cut a result short with no error.
  result_overflow_mode: ["throw", ALWAYS],
  read_overflow_mode: ["throw", ALWAYS],
  timeout_overflow_mode: ["throw", ALWAYS],
  set_overflow_mode: ["throw", ALWAYS],
  join_overflow_mode: ["throw", ALWAYS],
  sort_overflow_mode: ["throw", ALWAYS],
  distinct_overflow_mode: ["throw", ALWAYS],
  group_by_overflow_mode: ["throw", ALWAYS],
  extremes: ["0", ALWAYS],
  date_time_output_format: ["simple", ALWAYS],
  bool_true_representation: ["true", ALWAYS],
  format_tsv_null_representation: ["\\N", ALWAYS],
  output_format_tsv_crlf_end_of_line: ["0", ALWAYS],
  output_format_decimal_trailing_zeros: ["0", ALWAYS],
  insert_null_as_default: ["0", INSERT],
  // A replicated table would drop the second of two equal inserts.
  insert_deduplicate: ["0", INSERT],
  deduplicate_insert: ["disable", INSERT],
  distributed_foreground_insert: ["1", INSERT],
  mutations_sync: ["2", /^ALTER /],
  mutations_execute_nondeterministic_on_initiator: ["1", /^(ALTER|DELETE) /],
  // A replicated table distrusts any subquery, even one that only unpacks a bound list.
  allow_nondeterministic_mutations: ["1", /^(ALTER|DELETE) .* IN \(SELECT /s],
  lightweight_deletes_sync: ["2", /^DELETE /],
};

/** Characters of SQL and values from which a statement may meet the server's limits on size. */
const LARGE = 50_000;
const ROOM: Settings = {
  max_query_size: "1000000000",
  max_ast_elements: "10000000",
  max_expanded_ast_elements: "100000000",
};

export const CURRENT_SETTINGS = `SELECT name, value, readonly FROM system.settings WHERE name IN (${[
  ...Object.keys({ ...NEEDED, ...ROOM }).map((name) => `'${name}'`),
].join(", ")})`;

/** From the rows of `CURRENT_SETTINGS`, makes the function that gives a statement's settings. */
export function settingsChooser(current: readonly RawRow[]): (text: string, size: number) => Settings {
  const differing = current.flatMap(([name, value]) => {
    const needed = NEEDED[name as string];
    return needed && needed[0] !== value ? [[name as string, ...needed] as const] : [];
  });
  const room = current.flatMap(([name, , locked]) => (ROOM[name as string] && !locked ? [name as string] : []));
  return (text, size) =>
    Object.fromEntries([
      ...differing.filter(([, , when]) => when.test(text)).map(([name, value]) => [name, value]),
      ...(size > LARGE ? room.map((name) => [name, ROOM[name]]) : []),
    ]) as Settings;
}
