// The orders that run-time values can make of a list of sort keys.
import type { Guard, SortKey } from "../expr.js";

export interface ChosenOrder {
  readonly guard: Guard;
  readonly keys: readonly SortKey[];
}

/**
 * Each order, up to the key that makes it total. One that stays without such a key has all its keys.
 * They come one by one, as their number may be exponential.
 */
export function* ordersOf(
  keys: readonly SortKey[],
  isTotal: (keys: readonly SortKey[]) => boolean,
  guard: Guard = [],
): Generator<ChosenOrder> {
  const chosen = new Map(guard.map(({ slot, is }) => [slot, is]));
  const active: SortKey[] = [];
  for (const key of keys) {
    if (key.guard.some(({ slot, is }) => (chosen.get(slot) ?? is) !== is)) continue;
    const open = key.guard.find(({ slot }) => !chosen.has(slot));
    if (open) {
      for (let is = 0; is < open.of; is++) yield* ordersOf(keys, isTotal, [...guard, { ...open, is }]);
      return;
    }
    if (active.some(({ expr }) => expr.kind === "column" && key.expr.kind === "column" && expr.id === key.expr.id)) {
      continue;
    }
    active.push(key);
    if (isTotal(active)) break;
  }
  yield { guard, keys: active };
}
