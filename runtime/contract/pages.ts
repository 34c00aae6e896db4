// What the build tells the runtime of a chain that ends in `page`.
import type { TypeKind } from "./column-types.js";

/** The slots that the runtime fills after the chain's own, counted from `Paging.base`. */
export const PAGE_SLOTS = {
  /** 0 with no cursor, and otherwise the position of the order from 1. */
  order: 0,
  /** 1 if the statement also gives the keys, and one row more than a page. */
  looksAhead: 1,
  /** The number of rows to give, where the size comes at run time. */
  limit: 2,
  /** One of `STRETCHES`. */
  stretch: 3,
};

/**
 * Which rows after the cursor to give, if the first key may be null. An index holds those with a value in one range and
 * the nulls in another, and no engine searches both for a statement with a LIMIT.
 */
export const STRETCHES = { both: 0, values: 1, laterNulls: 2, allNulls: 3 };

/** The slots of one key: whether the order has it, the cursor's value, and whether that is null, or is whole. */
export function keySlots(base: number, key: number): Record<"isUsed" | "value" | "isNull" | "isWhole", number> {
  const first = base + 4 * (key + 1);
  return { isUsed: first, value: first + 1, isNull: first + 2, isWhole: first + 3 };
}

/** The form in which a key leaves the database and comes back. A timestamp is the engine's own text. */
export interface PageKey {
  readonly kind: Exclude<TypeKind, "enum" | "json" | "list" | "struct">;
  /** The name of its column, for errors. */
  readonly name: string;
  readonly nullable: boolean;
}

/** One of the orders that run-time values can choose. */
export interface PageOrder {
  /** It holds when each of these slots has this value. */
  readonly when: readonly (readonly [slot: number, value: number])[];
  /** Positions in `Paging.keys`. */
  readonly keys: readonly number[];
  /** A hash of what it sorts by, and in which directions. */
  readonly digest: string;
  /** The slots of the values that its keys are computed from. */
  readonly inputs: readonly number[];
}

export interface Paging {
  /** The number of the chain's own slots. */
  readonly base: number;
  readonly size: number | { readonly slot: number };
  /** `label` says where the cursor came from. */
  readonly cursor?: { readonly slot: number; readonly label: string };
  /** In the order of their cells, which follow those of the chain's columns. */
  readonly keys: readonly PageKey[];
  readonly orders: readonly PageOrder[];
}
