// What the steps of `draw` hand to one another.
import type { LayerPlan } from "../contract/figure.js";
import type { Ruler } from "./ruler.js";

/** A row of a layer's query. */
export type Cells = Readonly<Record<string, unknown>>;

/** One thing to draw. */
export interface Datum {
  readonly cells: Cells;
  readonly panel: number;
  /** Groups are numbered in the order of their levels, and no two panels share one. */
  readonly group: number;
  /** What is computed of it, by ggplot2's names. */
  readonly at: { x: number; y: number } & Record<string, number>;
  /** How much of the x scale it takes, if its statistic decides that. */
  width?: number;
  /** The part of its width that a violin fills here. */
  thickness?: number;
  readonly outliers?: readonly number[];
  /** The sides of the box around its label. */
  readonly box?: Readonly<Record<string, number>>;
}

/** A layer and its surroundings, as if it stood upright. */
export interface Stage {
  readonly layer: LayerPlan;
  readonly x: Ruler;
  readonly y: Ruler;
  /** The ends of the x scale, if a statistic spans it and all panels share it. */
  readonly range?: readonly [number, number];
  readonly yRange?: readonly [number, number];
  /** The same for the panels that share a range of x. */
  readonly zoneOf: (panel: number) => number;
  /** Where a row is along x: its measure, or the position of its category. */
  readonly placeOf: (datum: Datum) => number;
  /** Throws if that is more rows than the layer may have. */
  readonly allow: (rows: number) => void;
  readonly warn: (message: string) => void;
}

/** A layer with all that it draws. */
export interface Drawn {
  /** Its place among the figure's layers. */
  readonly index: number;
  readonly stage: Stage;
  readonly data: readonly Datum[];
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Item[][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

// Spreading a long list into Math.min would overflow the stack.
export const least = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b), Infinity);
export const greatest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity);
export const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
