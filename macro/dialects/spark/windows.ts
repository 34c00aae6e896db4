import type { Bound, Expr, RowFrame, Window } from "../../plan/expr.js";
import { INTEGER, isWhole } from "../../plan/types.js";
import type { Dialect, Operand, Spelling } from "../../sql/dialect.js";
import { atom, fn, type Sql } from "../../sql/text.js";
import { own } from "../optimize.js";
import { standardWindows } from "../standard.js";
import { widened } from "./numbers.js";
import { capped } from "./types.js";

/** Spark adds a distance to a row's number in 32 bits, with no check. No partition has so many rows. */
const FARTHEST = 2 ** 30;

const distance = (count: Operand): Sql => capped(count, FARTHEST);

/** The default is cast to the type of `x`, which may be too narrow for it. A choice between them has room for both. */
const shifting =
  (name: string): Spelling =>
  (x, offset, fallback) =>
    fallback
      ? fn(name, fn("IF", atom("TRUE"), x, fallback), distance(offset), fallback)
      : fn(name, x, distance(offset));

export const windows: Dialect["windows"] = {
  ...standardWindows(distance),
  lag: shifting("LAG"),
  lead: shifting("LEAD"),
};

function inRows(bound: Bound): Bound {
  if (typeof bound !== "number") return { ...bound, size: own(INTEGER, [bound.size], distance) };
  return Number.isFinite(bound) ? Math.max(-FARTHEST, Math.min(bound, FARTHEST)) : bound;
}

/** The ends of a RANGE are cast to the type of its key. */
const asRangeKey = (key: Expr): Expr => (isWhole(key.type) ? own(key.type, [key], widened) : key);

/** The window with the types that Spark asks for. */
export function fitted(window: Window): Window {
  const { frame, order } = window;
  if (frame?.[2] === "values") {
    return { ...window, order: order.map((key) => ({ ...key, expr: asRangeKey(key.expr) })) };
  }
  return {
    ...window,
    frame: frame && ([inRows(frame[0]), inRows(frame[1])] satisfies RowFrame),
  };
}
