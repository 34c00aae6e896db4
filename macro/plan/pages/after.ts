// The condition that a row comes after a cursor. It starts with a bound on the first keys, which an index can serve:
//
//     ORDER BY a, b, c DESC
//     WHERE (a, b) >= ($1, $2) AND ((a, b) > ($1, $2) OR c < $3)
import { STRETCHES } from "../../../runtime/contract/pages.js";
import { and, call, FALSE, isNull, or, text } from "../build.js";
import type { Expr } from "../expr.js";
import { BOOLEAN } from "../types.js";
import type { CursorKey } from "./keys.js";

export type DirectedKey = CursorKey & { readonly descending: boolean };

const chosenBy = (slot: number, args: readonly Expr[]): Expr => ({
  kind: "choice",
  slot,
  args,
  type: BOOLEAN,
  nullable: true,
});

function beyond(keys: readonly DirectedKey[], orAt: "" | "="): Expr {
  const operator = text((keys[0]!.descending ? "<" : ">") + orAt);
  return call("keysBeyond", [operator, ...keys.flatMap(({ compared, given }) => [compared, given])], BOOLEAN);
}

/** Among the rows that are at or past some keys: those that are past them, or come after the cursor by the rest. */
const pastOr = (atOrPast: Expr, past: Expr, rest: readonly DirectedKey[]): Expr =>
  rest.length ? and([atOrPast, or([past, after(rest)])]) : past;

/** For a first key that is null neither in the cursor nor in the row. */
function afterValues(keys: readonly DirectedKey[]): Expr {
  const end = keys.findIndex((key, i) => i > 0 && (key.column.nullable || key.descending !== keys[0]!.descending));
  const alike = end < 0 ? keys : keys.slice(0, end);
  return pastOr(beyond(alike, "="), beyond(alike, ""), keys.slice(alike.length));
}

/** Nulls come last in either direction. */
function after(keys: readonly DirectedKey[]): Expr {
  const [first, ...rest] = keys as [DirectedKey, ...DirectedKey[]];
  if (!first.column.nullable) return afterValues(keys);
  const missing = isNull(first.column);
  const atOrPast = chosenBy(first.slots.isNull, [or([beyond([first], "="), missing]), missing]);
  const past = chosenBy(first.slots.isNull, [or([beyond([first], ""), missing]), FALSE]);
  return pastOr(atOrPast, past, rest);
}

/** `stretch` is the slot that holds one of `STRETCHES`. */
export function afterCursor(keys: readonly DirectedKey[], stretch: number): Expr {
  const [first, ...rest] = keys as [DirectedKey, ...DirectedKey[]];
  const values = afterValues(keys);
  if (!first.column.nullable) return values;
  const missing = isNull(first.column);
  const options: Expr[] = [];
  options[STRETCHES.both] = or([values, missing]);
  options[STRETCHES.values] = values;
  options[STRETCHES.laterNulls] = rest.length ? and([missing, after(rest)]) : FALSE;
  options[STRETCHES.allNulls] = missing;
  return chosenBy(stretch, options);
}
