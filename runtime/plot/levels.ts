// The categories of each discrete scale, in order.
import type { Level, ScalePlan } from "../contract/figure.js";
import type { Fetched } from "./fetch.js";
import { levelOf } from "./ruler.js";

/** Each level's position. */
export type Levels = ReadonlyMap<Level, number>;

/** Null is last, and text goes by code point, as `arrange` has them. */
function compareLevels(a: Level, b: Level): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a !== "string" || typeof b !== "string") return Number(a) - Number(b);
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}

/** `found` has what `reorder` sorts each level by, if anything. */
export function sortedLevels(found: ReadonlyMap<Level, Level>, plan?: ScalePlan): Levels {
  const { labels, numeric, limits = [] } = plan ?? {};
  const keyOf = (level: Level): Level =>
    level === null ? null : labels ? labels.indexOf(level as string) : numeric ? Number(level) : level;
  const sorted = [...found].sort(([a, p], [b, q]) => compareLevels(p, q) || compareLevels(keyOf(a), keyOf(b)));
  return new Map([...new Set([...limits, ...sorted.map(([level]) => level)])].map((level, i) => [level, i]));
}

export function levelsOf(
  scales: Readonly<Record<string, ScalePlan>>,
  fetched: readonly Fetched[],
): Map<string, Levels> {
  const discrete = Object.entries(scales).filter(([, { kind }]) => kind === "discrete");
  return new Map(
    discrete.map(([name, plan]) => {
      const found = new Map<Level, Level>();
      for (const { layer, rows } of fetched) {
        for (const { column } of layer.variables.filter(({ scale }) => scale === name)) {
          for (const row of rows) {
            found.set(levelOf(row[column]), found.get(levelOf(row[column])) ?? levelOf(row[`${column}_order`]));
          }
        }
      }
      return [name, sortedLevels(found, plan)];
    }),
  );
}

/** Orders lists of positions by their first difference. */
export const compareRanks = (a: readonly number[], b: readonly number[]): number =>
  a.map((rank, i) => rank - b[i]!).find(Boolean) ?? 0;
