// The rewrites that Postgres gets, and its spellings for them. Its own planner finds what an OR implies for each table.
import { and, apply, call, integer, text } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import type { Hooks } from "../../plan/hooks.js";
import { type Calendar, useDateRanges } from "../../plan/optimize/date-ranges.js";
import { type RowComparison, seekByKeys } from "../../plan/optimize/keyset.js";
import { asLateralJoin, lookUpSummaries } from "../../plan/optimize/look-up-summary.js";
import { narrowBeforeJoins } from "../../plan/optimize/narrow-before-join.js";
import { restrictSummaries } from "../../plan/optimize/restrict-summary.js";
import { selectsOf } from "../../plan/select.js";
import { BOOLEAN, DATE, TIMESTAMP } from "../../plan/types.js";
import { sql } from "../../sql/text.js";
import { own, rowsCompared, withOwnLower } from "../optimize.js";
import { comparable } from "./compare.js";
import { startsWithAsLike } from "./like.js";
import { readNullsApart } from "./nulls-last.js";

/** `time` against the start of a day, in the form that its column keeps. */
function against(fn: "greaterOrEqual" | "less", time: Expr, day: Expr | undefined): Expr[] {
  if (!day) return [];
  const edge = time.type.kind === "date" ? day : call("toTimestamp", [day], TIMESTAMP);
  if (time.kind !== "call") return [call(fn, [time, edge], BOOLEAN)];
  const [stored, storage] = time.args as [Expr, Expr];
  return [call(fn, [stored, apply("toStored", edge, storage)], BOOLEAN)];
}

const CALENDAR: Calendar = {
  monthStart: (year, month, later) =>
    own(DATE, [year, month], (y, m) => {
      const months = sql`LEAST(GREATEST(${y} * 12 + ${m} - ${String(13 - later)}, -12), 120000)`;
      return sql`(DATE '0001-01-01' + ${months} * INTERVAL '1 month')::date`;
    }),
  shift: (date, count, unit) => apply("addTime", date, integer(count), text(unit)),
  within: (time, { from, until }) => and([...against("greaterOrEqual", time, from), ...against("less", time, until)]),
};

/** A timestamp or a real compares as it is read, which no index has. */
const rowComparison: RowComparison = (order, keys) =>
  keys.every(({ subject }) => subject.kind === "column") ? rowsCompared(order, keys, comparable) : undefined;

export const hooks: Hooks = {
  optimize(root) {
    const lookedUp = lookUpSummaries(narrowBeforeJoins(root), asLateralJoin);
    return readNullsApart(restrictSummaries(lookedUp));
  },
  rewrite: (root, emulate) => emulate(withOwnLower(root, startsWithAsLike)),
  finish(tree) {
    for (const select of selectsOf(tree)) {
      useDateRanges(select, CALENDAR);
      seekByKeys(select, rowComparison);
    }
  },
};
