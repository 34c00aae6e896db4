import { apply, call, cases, COUNT, integer, test, windowOf } from "./build.js";
import type { Expr, Window } from "./expr.js";
import type { Extender } from "./relation.js";
import { INTEGER } from "./types.js";

/** `ntile` from each row's position. The first `size % buckets` buckets have one row more than the rest. */
export function ntileByPosition({ args, partition, order }: Window, before: Extender): Expr {
  const buckets = args[0]!;
  const position = before.add("position", windowOf("rowNumber", [], COUNT, { partition, order }));
  const size = before.add("size", windowOf("countRows", [], COUNT, { partition }));
  const quotient = (a: Expr, b: Expr): Expr => call("quotient", [a, b], INTEGER);
  const index = apply("subtract", position, integer(1));
  const small = quotient(size, buckets);
  const larger = call("remainder", [size, buckets], INTEGER);
  const ifLarge = quotient(index, apply("add", small, integer(1)));
  const fromZero = cases([[test("less", ifLarge, larger), ifLarge]], quotient(apply("subtract", index, larger), small));
  return apply("add", fromZero, integer(1));
}
