// Shapes of query in which MariaDB 10.11 computes a window wrongly, and says nothing.
import { ascending, integer } from "../../plan/build.js";
import {
  childrenOf,
  type Expr,
  mapColumns,
  mayBeConstant,
  partsOf,
  sameKey,
  type SortKey,
  type Window,
} from "../../plan/expr.js";
import type { Select } from "../../plan/select.js";
import { isStringLike } from "../../plan/types.js";
import { isMergeable, mergedSelect } from "./merged-ctes.js";

/** These are spelled with AND or OR. */
const LOGIC = new Set(["and", "or", "makeDate", "parseDate", "toText"]);

/** How many ANDs and ORs stand around the expression's deepest window, or -Infinity if it has none. */
function logicDepth(expr: Expr, known: Map<Expr, number>): number {
  if (expr.kind === "window") return 0;
  if (!known.has(expr)) {
    const own = Number(expr.kind === "call" && LOGIC.has(expr.fn));
    const inner = childrenOf(expr).reduce((deepest, child) => Math.max(deepest, logicDepth(child, known)), -Infinity);
    known.set(expr, own + inner);
  }
  return known.get(expr)!;
}

/** In `CASE WHEN (a AND window) OR b`, the inner condition is evaluated before the window is, and is null. */
const nestsWindowInLogic = (expr: Expr): boolean => logicDepth(expr, new Map()) > 1;

const sameKeys = (a: readonly SortKey[], b: readonly SortKey[]): boolean =>
  a.length === b.length && a.every((key, i) => sameKey(key, b[i]!));

const samePartition = (a: Window, b: Window): boolean =>
  sameKeys(
    a.partition.map((key) => ascending(key)),
    b.partition.map((key) => ascending(key)),
  );

const windowsIn = (exprs: readonly Expr[]): Window[] => [...partsOf(exprs)].filter((part) => part.kind === "window");

/** One window for each set of groups and order. */
function kindsOf(windows: readonly Window[]): Window[] {
  const kinds: Window[] = [];
  for (const window of windows) {
    if (!kinds.some((kind) => samePartition(kind, window) && sameKeys(kind.order, window.order))) kinds.push(window);
  }
  return kinds;
}

const isString = ({ type }: Expr): boolean => isStringLike(type);

/**
 * If the select sorts for another window, even an equal one, making text of a window's text can wipe that out. This
 * gives just `t`:
 *
 *     SELECT CONCAT(FIRST_VALUE(t) OVER (ORDER BY id), t), RANK() OVER (ORDER BY id DESC) FROM a ORDER BY id
 */
const buildsOnString = (expr: Expr): boolean =>
  [...partsOf([expr])].some((part) => part.kind === "call" && isString(part) && windowsIn([part]).some(isString));

/** Whether it may be constant once the engine has merged the selects that it reads. */
function turnsConstant(select: Select, expr: Expr): boolean {
  if (expr.kind === "raw") return !expr.args.length;
  const merged = mapColumns(expr, (column) => {
    const from = select.owners.get(column.id);
    const below = from && mergedSelect(from);
    return below && turnsConstant(below, below.inline(from.renames?.get(column.id) ?? column)) ? integer(0) : column;
  });
  return mayBeConstant(merged);
}

/**
 * Neighbouring windows share the sort with the most keys, if the keys of one start those of the other. So with `OVER ()`
 * between them, `PARTITION BY a` and `ORDER BY b` share one too, which takes three kinds of window and two partitions.
 * And a constant key is passed over in comparing, but counts towards the most. The first window of each is wrong:
 *
 *     SELECT SUM(id) OVER (PARTITION BY odd), COUNT(*) OVER (), RANK() OVER (ORDER BY id) FROM a
 *     SELECT COUNT(*) OVER (PARTITION BY odd), RANK() OVER (ORDER BY (NULL)) FROM a
 */
function sharesWrongSort(select: Select, kinds: readonly Window[]): boolean {
  if (kinds.length > 2 && kinds.some((kind) => !samePartition(kind, kinds[0]!))) return true;
  const keys = kinds.flatMap(({ partition, order }) => [...partition, ...order.map(({ expr }) => expr)]);
  return keys.some((key) => turnsConstant(select, key));
}

/** Whether the engine could get a window wrong if `select` computed these too. */
export function spoilsWindows(select: Select, computes: readonly Expr[]): boolean {
  if (!select.windowed.size) return false;
  const added = computes.map((expr) => select.inline(expr));
  if (!windowsIn(added).length) return false;
  if (added.some((expr) => nestsWindowInLogic(expr) || buildsOnString(expr))) return true;
  const present = Array.from(select.windowed, (id) => select.definitions.get(id)!);
  const kinds = kindsOf(windowsIn([...present, ...added]));
  return kinds.length > 1 && sharesWrongSort(select, kinds);
}

/**
 * A window over the key of an EXISTS, read from a view or a merged CTE, makes the select lose all its rows:
 *
 *     WITH c AS (SELECT id FROM (SELECT * FROM a) AS v)
 *     SELECT id, SUM(id) OVER () FROM c WHERE EXISTS (SELECT 1 FROM b WHERE c.id = b.id)
 */
export const mergesSemiJoin = (select: Select | undefined): boolean =>
  !!select &&
  isMergeable(select) &&
  (select.where.some((condition) => "exists" in condition) || select.froms.map(mergedSelect).some(mergesSemiJoin));
