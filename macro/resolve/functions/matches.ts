// Functions that only a join's condition can hold.
import { fail } from "../../diagnostics/diagnostic.js";
import { expectBoolean } from "../expect.js";
import { type ChainFunction, fn } from "../invocation.js";

export const matches: readonly ChainFunction[] = [
  fn(
    "closest(comparison)",
    "In the condition of an inner or left join: keeps only the nearest matches, as in closest(left.at >= right.at).",
    ({ scope, terms, name, span }) => {
      if (!scope.closest) fail(span, "`closest` belongs in the condition of an innerJoin or a leftJoin.");
      return scope.closest(expectBoolean(terms()[0], name), span);
    },
  ),
];
