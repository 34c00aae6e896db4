// What dplyr 1.2, tidyr and dbplyr have for whole tables and for choosing columns.
import type { Section } from "./section.js";

const IN_JAVASCRIPT = "Get the groups with `db.groupSplit(query)`, and go on in JavaScript.";

export const TABLE_SECTIONS: readonly Section[] = [
  {
    title: "Sources",
    place: "source",
    same: "expand_grid",
    others: {
      tbl: "Declare the table with `table(name, columns)`. For a query written by hand, use `sqlTable(sql, columns)`.",
      "tibble tribble as_tibble copy_inline memdb_frame local_memdb_frame lazy_frame":
        "Write `inline(!!rows, columns)`.",
      crossing: "Write `expandGrid({ a: [1, 2], b: [3, 4] })`, which neither sorts nor drops repeats.",
      memdb: 'Open a database in memory, by connecting to `"sqlite::memory:"`.',
      "in_schema in_catalog ident": "The schema belongs in the table's declaration, `table(name, columns, options)`.",
      "read_csv read_tsv read_delim": "Write `file(path, columns)`, which DuckDB reads.",
    },
  },
  {
    title: "Verbs of dplyr",
    place: "verb",
    same: `arrange distinct filter filter_out slice slice_head slice_tail slice_min slice_max slice_sample head mutate
      transmute relocate rename rename_with select count tally add_count group_by ungroup summarise summarize bind_cols
      bind_rows intersect union union_all setdiff symdiff inner_join left_join right_join full_join nest_join semi_join
      anti_join cross_join show_query`,
    others: {
      "add_row add_case": "Write `bindRows(inline(!!rows, columns))`.",
      add_tally: "addCount",
      tail: "sliceTail",
      sample_n: "sliceSample",
      sample_frac: "Write `sliceSample({ $prop: 0.1 })`.",
      top_n: "Write `sliceMax(column, n)`.",
      top_frac: "Write `sliceMax(column, { $prop: 0.1 })`.",
      pull: "Keep the column with `select(x)`. `db.pull(query, name)` gives its values as an array.",
      rowwise: "Expressions already work row by row. Across columns, use `+`, `least`, `greatest`, `ifAny` or `ifAll`.",
      reframe: "Give each group a list, and then its rows: `summarize({ q: [min(x), max(x)], $by: g }), unnest(q)`.",
      "setequal all_equal": "Two chains are equal as sets if `symdiff(other)` gives no row.",
      with_groups: "Give the verb its own groups, as in `mutate({ total: sum(x), $by: g })`.",
      "group_map group_modify group_walk group_split group_data group_rows": IN_JAVASCRIPT,
      "group_nest nest_by": "Write `nest({ data: -key })`.",
      group_keys: "Write `distinct(keys)`.",
      group_size: "Write `count(keys)`.",
      n_groups: "Write `distinct(keys), count()`.",
      group_indices: "Write `mutate({ id: groupId() })`.",
      "groups group_vars": "Within a chain, the selector `groupCols()` has them.",
      group_trim: "There is none, as a level with no rows makes no group.",
      "mutate_all mutate_at mutate_if transmute_all transmute_at transmute_if":
        "Write `mutate({ ...across(columns, (x) => x * 2) })`, or the same in `transmute`.",
      "summarise_all summarise_at summarise_if summarize_all summarize_at summarize_if":
        "Write `summarize({ ...across(columns, mean) })`.",
      "filter_all filter_at filter_if": "Write `filter(ifAll(columns, (x) => x > 0))`, or `ifAny`.",
      "select_at select_if": "Write `select(where(isNumeric))`, or another selector.",
      select_all: "A chain starts with every column. To rename them all, write `renameWith(everything(), pattern)`.",
      "rename_all rename_at rename_if": "Write `renameWith(columns, (name) => name.toLowerCase())`.",
      "arrange_all arrange_at arrange_if": "Write `arrange(across(columns))`.",
      "group_by_all group_by_at group_by_if": "Write `groupBy(across(columns))`.",
      "distinct_all distinct_at distinct_if": "Write `distinct(across(columns))`.",
      rows_append: "Write `insert(!!rows)`.",
      rows_insert: 'Write `insert(!!rows)`, or `insert(!!rows, { $onConflict: "skip" })`.',
      rows_update: "Write `innerJoin(changes, key), update({ x: new_x })`.",
      rows_patch: "Write `innerJoin(changes, key), update({ x: x ?? new_x })`.",
      rows_upsert: "Write `upsert(!!rows, { $by: key })`.",
      rows_delete: "Write `semiJoin(other, key), remove()`.",
    },
  },
  {
    title: "Verbs of tidyr",
    place: "verb",
    same: "pivot_longer pivot_wider nest unnest unite expand complete fill",
    others: {
      drop_na: "dropNull",
      replace_na: "replaceNull",
      "unnest_longer unnest_auto unnest_legacy unchop": "unnest",
      nest_legacy: "nest",
      "unnest_wider unpack hoist": "Take each part by name: `mutate({ city: address.city, first: tags[0] })`.",
      pack: "Write `mutate({ address: { city, zip } })`.",
      chop: "Write `summarize({ x: list(x), $by: key })`.",
      "uncount dbplyr_uncount": "Write `mutate({ copy: seq(1, n) }), unnest(copy)`.",
      "separate_wider_delim separate": 'Write `separateWider(x, ["a", "b"], { $delim: "-" })`.',
      "separate_wider_regex extract": "Write `mutate({ a: x.match(/(\\d+)-(\\w+)/)[1] })` for each group.",
      separate_wider_position: "Write `mutate({ a: x.slice(0, 2), b: x.slice(2, 4) })`.",
      "separate_longer_delim separate_rows": 'Write `separateLonger(x, { $delim: "," })`.',
      separate_longer_position: 'For single characters, write `mutate({ x: x.split("") }), unnest(x)`.',
      gather: "Write `pivotLonger(columns)`.",
      spread: 'Write `pivotWider(namesFrom, valuesFrom, { $names: ["a", "b"] })`.',
      "pivot_longer_spec pivot_wider_spec build_longer_spec build_wider_spec dbplyr_pivot_wider_spec":
        "There is none, as the build fixes a row's type before there is data. Use the options of `pivotLonger` and `pivotWider`.",
    },
  },
  {
    title: "Verbs of dbplyr",
    place: "verb",
    same: "",
    others: {
      collect: "A database runs the chain: `await db.collect(query)`.",
      compute: "Write `await db.compute(query, table)`.",
      bind_queries: "bindRows",
      "get_returned_rows has_returned_rows":
        "End the write with `returning(columns)`, and `db.collect(query)` gives those rows.",
      auto_copy:
        "A chain reads one database. Bring other rows in with `inline(!!rows, columns)` or `db.copyTo(table, rows)`.",
      "remote_name remote_table remote_src remote_con":
        "There is none, as a chain belongs to no database until one runs it.",
      sql_options: "There is none, as the build always writes one form of SQL, with CTEs.",
      copy_to: "Write `await db.copyTo(table, rows)`.",
      collapse: "There is none, as the build makes a subquery wherever one is needed.",
      "explain remote_query_plan": "Write `await db.explain(query)`.",
      glimpse: "Write `await db.glimpse(query)`.",
      "sql_render remote_query last_sql translate_sql": "Write `db.showQuery(query).sql`.",
      window_order: "Give the verb an order of its own: `mutate({ before: lag(x), $order: day })`.",
      window_frame: "Write `mutate({ recent: mean(x), $frame: [-2, 0] })`.",
    },
  },
  {
    title: "Selectors",
    place: "selector",
    same: "everything starts_with ends_with contains matches num_range last_col any_of where group_cols",
    others: {
      all_of: "Write `...!!names`, with a const list. `anyOf` skips the names that are missing.",
      one_of: "anyOf",
      "c vars pick": "Write a list as `[a, b]`.",
    },
  },
];
