// What fitted lines and curves need of the rows.
import { apply, COUNT, real, windowOf } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { REAL } from "../../plan/types.js";
import { widen } from "../../resolve/term.js";
import { carry, ends, minus, over, scaled, type StatInput, times } from "./pieces.js";
import type { Table } from "./table.js";

/** All that a least-squares line and its band depend on. */
export function moments(input: StatInput): Table {
  const rows = scaled(input, "x", "y");
  const [x, y] = [rows.get("x"), rows.get("y")];
  return rows.summarize(input.keys, {
    count: rows.reduce("countRows"),
    ...ends(rows, "x"),
    mean_x: rows.reduce("mean", [x]),
    mean_y: rows.reduce("mean", [y]),
    sd_x: rows.reduce("sd", [x]),
    sd_y: rows.reduce("sd", [y]),
    cor: rows.reduce("cor", [x, y]),
    ...carry(rows, input.carried),
  });
}

/** How many parts a group's rows are cut into. Up to that many rows, each value of x has a bin to itself. */
const MOST_PARTS = 1000;
const FEWEST_PARTS = 16;
/** All groups share this many, which keeps a layer within its limit of rows. */
const PARTS_IN_ALL = 30_000;

/**
 * The rows in narrow bins of x, for a loess. Parts of equal width would put most of a skewed x in one bin, and parts of
 * equal count would blur its tail. So a bin is where one of each kind meet.
 */
export function clusters(input: StatInput): Table {
  const { keys, carried } = input;
  let rows = scaled(input, "x", "y").besideSummary(keys, (all) => {
    let groups = all.summarize(keys, { n: all.reduce("countRows"), ...ends(all, "x") });
    groups = groups.mutate({ n: widen(groups.get("n"), REAL) });
    groups = groups.mutate({
      all: windowOf("sum", [groups.get("n")], { type: REAL, nullable: true }, { partition: [] }),
    });
    const share = apply("ceil", over(times(groups.get("n"), PARTS_IN_ALL), groups.get("all")));
    return groups.mutate({ parts: apply("least", apply("greatest", share, real(FEWEST_PARTS)), real(MOST_PARTS)) });
  });
  const [x, low, high] = [rows.get("x"), rows.get("low"), rows.get("high")];
  const order = [{ expr: x, descending: false, guard: [] }];
  rows = rows.mutate({ rank: windowOf("rank", [], COUNT, { partition: keys.map((key) => rows.get(key)), order }) });
  const partOf = (value: Expr, whole: Expr): Expr => apply("floor", over(times(value, rows.get("parts")), whole));
  rows = rows.mutate({
    by_width: partOf(minus(x, low), minus(high, low)),
    by_count: partOf(minus(widen(rows.get("rank"), REAL), 1), rows.get("n")),
  });
  return rows.summarize([...keys, "low", "high", "by_width", "by_count"], {
    count: rows.reduce("countRows"),
    mean_x: rows.reduce("mean", [x]),
    mean_y: rows.reduce("mean", [rows.get("y")]),
    variance_y: rows.reduce("variance", [rows.get("y")]),
    ...carry(rows, carried),
  });
}
