// Aggregates that pick one of the group's values: by its place, or by how often it occurs.
import { fail } from "../../diagnostics/diagnostic.js";
import {
  ascending,
  COUNT,
  integer,
  isNull,
  knownNumber,
  onlyIf,
  reversed,
  test,
  UP_TO_HERE,
  WHOLE_GROUP,
} from "../../plan/build.js";
import type { Expr, RowFrame, SortKey } from "../../plan/expr.js";
import { constantInteger } from "../expand.js";
import { expectAmount, requireComparable } from "../expect.js";
import { type ChainFunction, flagOf, fn, type Invocation } from "../invocation.js";
import type { Grouping, Picker } from "../scope.js";
import { settle } from "../term.js";

const FROM_HERE: RowFrame = [0, Infinity];

interface Place {
  /** From 1. */
  readonly position: Expr;
  readonly fromEnd: boolean;
}

const pickerAt = (x: Expr, position: Expr): [Picker, Expr[]] =>
  knownNumber(position) === 1 ? ["firstValue", [x]] : ["nthValue", [x, position]];

const partitionOf = ({ only }: Grouping): Expr[] => (only ? [only] : []);

/** The value at a position of the whole group, in an order of the function's own. */
function pickInOrder(grouping: Grouping, x: Expr, position: Expr, order: readonly SortKey[], nullable = true): Expr {
  const typed = { type: x.type, nullable };
  const over = { partition: partitionOf(grouping), order, frame: WHOLE_GROUP };
  return grouping.ofGroup(grouping.rows.window(...pickerAt(x, position), typed, over), typed);
}

/**
 * Few engines have IGNORE NULLS. So each row first gets the answer for a frame that starts there and has no end. The
 * row that does start the frame then has the answer, if the frame holds enough values.
 */
function presentInFrame({ rows, reduce, pick }: Grouping, x: Expr, { position, fromEnd }: Place): Expr {
  const byValue = rows.options.rowFrame?.[2] === "values";
  // All passes follow the row numbers where ties are to be expected, so that they break them alike.
  const order = byValue ? [ascending(rows.window("rowNumber", [], COUNT, { order: rows.order }))] : rows.order;
  const picker = fromEnd ? "lastValue" : "firstValue";
  const onward = { partition: [isNull(x)], order: fromEnd ? reversed(order) : order, frame: FROM_HERE };
  const answer = knownNumber(position) === 1 ? x : rows.window("nthValue", [x, position], x, onward);
  // A null has the same count as the next value in the direction of the search.
  const run = rows.window("count", [x], COUNT, { order, frame: fromEnd ? UP_TO_HERE : FROM_HERE });
  const filled = rows.window("anyValue", [answer], x, { partition: [run] });
  // Any of the rows that tie may be taken for the start of a range.
  const ties = { partition: rows.order.map(({ expr }) => expr), order, frame: WHOLE_GROUP };
  const atStart = byValue ? rows.window(picker, [filled], x, ties) : filled;
  const hasEnough = test("greaterOrEqual", reduce("count", [x], COUNT), position);
  return onlyIf(hasEnough, pick(picker, [atStart], x));
}

/** The value at a place among those that are not null. */
function present(invocation: Invocation, grouping: Grouping, x: Expr, place: Place): Expr {
  const order = grouping.rows.orderFor(invocation);
  if (grouping.rows.options.rowFrame) return presentInFrame(grouping, x, place);
  const nullsLast = [ascending(isNull(x)), ...(place.fromEnd ? reversed(order) : order)];
  return pickInOrder(grouping, x, place.position, nullsLast);
}

function placeOf({ args, context, name }: Invocation): Place {
  if (name !== "nth") return { position: integer(1), fromEnd: name === "last" };
  const given = args[1]!;
  const known = given.kind === "unary" ? constantInteger(context, given, "The position") : undefined;
  if (known === 0) fail(given.span, "Positions count from 1.");
  const position = known ? integer(Math.abs(known)) : expectAmount(context, given, "position", name);
  return { position, fromEnd: known !== undefined && known < 0 };
}

function byPlace(invocation: Invocation): Expr {
  const { args, name, term } = invocation;
  const grouping = invocation.scope.grouping(invocation);
  const x = settle(term(args[0]!, grouping.scope));
  const place = placeOf(invocation);
  if (flagOf(invocation, "$skipNull") && x.nullable) return present(invocation, grouping, x, place);
  if (name === "nth") {
    return grouping.pick("nthValue", [x, place.position], { type: x.type, nullable: true }, place.fromEnd);
  }
  const typed = { type: x.type, nullable: x.nullable || !grouping.nonEmpty };
  return grouping.pick(place.fromEnd ? "lastValue" : "firstValue", [x], typed);
}

function mode(invocation: Invocation): Expr {
  const { args, name, span } = invocation;
  const grouping = invocation.scope.grouping(invocation);
  const { rows } = grouping;
  if (rows.options.rowFrame) {
    fail(span, "`mode` works on whole groups, and not on a moving frame.", "Give it a verb of its own.");
  }
  const term = invocation.term(args[0]!, grouping.scope);
  requireComparable(term, name);
  const x = rows.hide("value", settle(term));
  // Null counts 0 times, so it comes first only where there is nothing else.
  const count = rows.window("count", [x], COUNT, { partition: [...partitionOf(grouping), x] });
  const order = [{ ...ascending(count), descending: true }, ascending(x)];
  return pickInOrder(grouping, x, integer(1), order, x.nullable || !grouping.nonEmpty);
}

const positional = (usage: string, summary: string): ChainFunction => ({
  ...fn(usage, summary, byPlace),
  options: ["$skipNull"],
});

export const picks: readonly ChainFunction[] = [
  positional("first(x)", "The first value in the current order, even if it is null."),
  positional("last(x)", "The last value in the current order, even if it is null."),
  positional("nth(x, n)", "The value at a position from 1, or from the end if negative."),
  fn("mode(x)", "The most frequent value that is not null; of several, the smallest.", mode),
];
