// The settings that the SQL depends on. A statement carries only those that it needs and the user's profile lacks,
// because a user with `readonly = 1` may change none.
import type { RawRow, Request } from "../../contract/request.js";

export type Settings = Record<string, string>;

/** Sent even before the user's own are known, as no answer could be read without them. */
export const FOR_READING: Settings = { extremes: "0", output_format_tsv_crlf_end_of_line: "0" };

const FOR_ALL: Settings = {
  enable_analyzer: "1",
  prefer_column_name_to_alias: "0",
  aggregate_functions_null_for_empty: "0",
  empty_result_for_aggregation_by_empty_set: "0",
  // "break" would cut a result short with no error.
  result_overflow_mode: "throw",
  read_overflow_mode: "throw",
  timeout_overflow_mode: "throw",
  set_overflow_mode: "throw",
  join_overflow_mode: "throw",
  sort_overflow_mode: "throw",
  distinct_overflow_mode: "throw",
  group_by_overflow_mode: "throw",
  transfer_overflow_mode: "throw",
  // These would leave out the rows of a shard that is down, or give a group once for each shard.
  skip_unavailable_shards: "0",
  distributed_group_by_no_merge: "0",
  date_time_output_format: "simple",
  bool_true_representation: "true",
  format_tsv_null_representation: "\\N",
  output_format_decimal_trailing_zeros: "0",
};

const FOR_WRITES: Settings = {
  precise_float_parsing: "1",
  insert_null_as_default: "0",
  // A replicated table would drop the second of two equal inserts.
  insert_deduplicate: "0",
  deduplicate_insert: "disable",
  distributed_foreground_insert: "1",
  // Each shard would copy its own rows, whatever the target's sharding key, and only one would be counted.
  parallel_distributed_insert_select: "0",
  // The rows for the server's own shard would be counted twice.
  prefer_localhost_replica: "0",
};

/** For the statements that name them. macro/dialects/clickhouse/settings.ts says which do, and why. */
const ON_DEMAND: Settings = {
  join_use_nulls: "1",
  join_default_strictness: "ALL",
  enable_materialized_cte: "1",
  query_plan_optimize_join_order_limit: "0",
  query_plan_lift_up_array_join: "0",
  force_grouping_standard_compatibility: "1",
  group_by_use_nulls: "0",
  transform_null_in: "0",
  precise_float_parsing: "1",
  mutations_sync: "2",
  lightweight_deletes_sync: "2",
  mutations_execute_nondeterministic_on_initiator: "1",
  allow_nondeterministic_mutations: "1",
};

/** For raw SQL on shards, whose joins have no marks. It covers a join to a table, though not one to a subquery. */
const FOR_SHARDS: Settings = { prefer_global_in_and_join: "1" };

/**
 * When ClickHouse 26.7 pushes a filter into a subquery of a Distributed table, it misspells timestamps and can lose rows
 * of a GLOBAL IN. So this goes with every statement that has a subquery, on a server that may have shards.
 */
const FOR_SUBQUERIES: Settings = { allow_push_predicate_ast_for_distributed_subqueries: "0" };

const TIME_LIMIT = "max_execution_time";

/** Characters of SQL and values from which a statement may meet the server's limits on size. */
const LARGE = 50_000;
const ROOM: Settings = {
  max_query_size: "1000000000",
  max_ast_elements: "10000000",
  max_expanded_ast_elements: "100000000",
};

const NAMES = [
  ...Object.keys({ ...FOR_ALL, ...FOR_WRITES, ...ON_DEMAND, ...FOR_SHARDS, ...FOR_SUBQUERIES, ...ROOM }),
  TIME_LIMIT,
];

export const CURRENT_SETTINGS = `SELECT name, value, readonly FROM system.settings WHERE name IN ('${NAMES.join("', '")}')`;

export type OnShards = "yes" | "maybe" | "no";

/** Gives the settings to send. `size` is the number of characters in the SQL and its values. */
export type SettingsChooser = (request: Request, size: number, onShards: OnShards) => Settings;

/** `current` are the rows of `CURRENT_SETTINGS`. A setting that the server does not know is never sent. */
export function settingsChooser(current: readonly RawRow[], mayHaveShards: boolean): SettingsChooser {
  const values = new Map(current.map(([name, value]) => [name, value]));
  const changeable = new Set(current.flatMap(([name, , isLocked]) => (isLocked ? [] : [name])));
  const differing = (settings: Settings): [string, string][] =>
    Object.entries(settings).filter(([name, value]) => values.has(name) && values.get(name) !== value);
  const forAll = differing(FOR_ALL);
  const forWrites = differing(FOR_WRITES);
  const onDemand = differing(ON_DEMAND);
  const room = Object.entries(ROOM).filter(([name]) => changeable.has(name));

  const forSubqueries = differing(FOR_SUBQUERIES);
  const forShards = differing(FOR_SHARDS).filter(([name]) => changeable.has(name));

  /** It may only shorten the user's own limit. */
  function timeLimitOf({ timeLimit }: Request): [string, string][] {
    const own = Number(values.get(TIME_LIMIT)) || Infinity;
    const seconds = (timeLimit ?? Infinity) / 1000;
    return changeable.has(TIME_LIMIT) && seconds < own ? [[TIME_LIMIT, String(seconds)]] : [];
  }

  return (request, size, onShards) => {
    const { settings = [], features = [] } = request.statement;
    // It would make a right join of two Distributed tables wrong, where without it the server refuses.
    const hasRawOnShards = onShards !== "no" && features.includes("raw") && !features.includes("rawRightJoin");
    const hasSubquery = features.includes("subquery") || features.includes("raw");
    // A user who cannot change it is refused only for a semi join of a table that is surely Distributed.
    const isNeededOnShards = ([name]: [string, string]): boolean =>
      changeable.has(name) ? mayHaveShards && hasSubquery : onShards === "yes" && settings.includes(name);
    return Object.fromEntries([
      ...Object.entries(FOR_READING),
      ...forAll,
      ...(request.writes ? [...forWrites, ...timeLimitOf(request)] : []),
      ...onDemand.filter(([name]) => settings.includes(name)),
      ...forSubqueries.filter(isNeededOnShards),
      ...(hasRawOnShards ? forShards : []),
      ...(size > LARGE ? room : []),
    ]);
  };
}
