// Shapes of query in which MariaDB computes a window wrongly, and says nothing.
import { ascending } from "./build.js";
import { childrenOf, type Expr, partsOf, sameKey, type SortKey, type Window } from "./expr.js";
import type { From, Select } from "./select.js";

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

/**
 * One sort serves neighbouring windows if the keys of one start those of the other. So with `OVER ()` between them,
 * `PARTITION BY a` and `ORDER BY b` share a sort too. That takes three kinds of window, and two partitions.
 */
function sharesWrongSort(exprs: readonly Expr[]): boolean {
  const kinds: Window[] = [];
  for (const part of partsOf(exprs)) {
    if (part.kind !== "window") continue;
    if (!kinds.some((kind) => samePartition(kind, part) && sameKeys(kind.order, part.order))) kinds.push(part);
  }
  return kinds.length > 2 && kinds.some((kind) => !samePartition(kind, kinds[0]!));
}

/** Whether the engine could get a window wrong if `select` computed these too. */
export function spoilsWindows(select: Select, computes: readonly Expr[]): boolean {
  if (!select.windowed.size) return false;
  const added = computes.map((expr) => select.inline(expr));
  if (added.some(nestsWindowInLogic)) return true;
  const addsWindow = [...partsOf(computes)].some(({ kind }) => kind === "window");
  return addsWindow && sharesWrongSort([...[...select.windowed].map((id) => select.definitions.get(id)!), ...added]);
}

/** The select of a CTE that the engine may merge into its reader. */
const mergedSelect = ({ source }: From): Select | undefined =>
  "body" in source && !source.materialized && source.body.kind === "select" ? source.body : undefined;

function computes(from: From): boolean {
  const select = mergedSelect(from);
  if (!select) return "body" in from.source && !from.source.materialized && from.source.body.kind === "scan";
  return [...select.definitions.values()].some(({ kind }) => kind !== "column") || select.froms.some(computes);
}

/**
 * A window takes a merged constant for its value even in the rows where an outer join has made it null.
 * So below a select with a window, a side that can be null and computes anything is kept from merging.
 */
export function keepNullSides(select: Select, seen = new Set<Select>()): void {
  const { froms, joins } = select;
  const lastRight = joins.findLastIndex(({ how }) => how === "right");
  froms.forEach((from, index) => {
    const isNullSide = index <= lastRight || joins[index - 1]?.how === "left";
    if (isNullSide && "body" in from.source && computes(from)) from.source.materialized = true;
    const below = mergedSelect(from);
    if (below && !seen.has(below)) keepNullSides(below, seen.add(below));
  });
}
