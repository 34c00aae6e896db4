// The categories of each discrete scale, in order.
import { fail, kindOf } from "../contract/errors.js";
import type { ByLevel, Level, ScalePlan } from "../contract/figure.js";
import { counted } from "./data.js";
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
  const sorted = [...found].sort(
    ([a, p], [b, q]) =>
      Number(a === null) - Number(b === null) || compareLevels(p, q) || compareLevels(keyOf(a), keyOf(b)),
  );
  return new Map([...new Set([...limits, ...sorted.map(([level]) => level)])].map((level, i) => [level, i]));
}

/** The levels of one scale among these rows. */
export function levelsAmong(name: string, plan: ScalePlan, layers: readonly Pick<Fetched, "layer" | "rows">[]): Levels {
  const found = new Map<Level, Level>((plan.includes ?? []).flat().map((level) => [level, null]));
  for (const { layer, rows } of layers) {
    for (const { column } of layer.variables.filter(({ scale }) => scale === name)) {
      for (const row of rows) {
        found.set(levelOf(row[column]), found.get(levelOf(row[column])) ?? levelOf(row[`${column}_order`]));
      }
    }
  }
  return sortedLevels(found, plan);
}

export function levelsOf(
  scales: Readonly<Record<string, ScalePlan>>,
  fetched: readonly Fetched[],
): Map<string, Levels> {
  const discrete = Object.entries(scales).filter(([, { kind }]) => kind === "discrete");
  return new Map(discrete.map(([name, plan]) => [name, levelsAmong(name, plan, fetched)]));
}

/** What a setting gives each level, if anything. `who` starts a message about it. */
export function givenTo(levels: readonly Level[], given: ByLevel, who: string): unknown[] {
  if (typeof given !== "object") fail("BAD_VALUE", `${who} takes a list or an object; got ${kindOf(given)}.`);
  const list: unknown[] = Array.isArray(given) ? given : Object.entries(given);
  if (list.every(Array.isArray)) {
    const named = new Map(list as [string, unknown][]);
    return levels.map((level) => named.get(String(level)));
  }
  const needed = levels.filter((level) => level !== null).length;
  if (list.length < needed) {
    fail("BAD_VALUE", `${who} has ${counted(list.length, "value")}, and the rows have ${counted(needed, "level")}.`);
  }
  return list;
}

/** Orders lists of positions by their first difference. */
export const compareRanks = (a: readonly number[], b: readonly number[]): number =>
  a.map((rank, i) => rank - b[i]!).find(Boolean) ?? 0;
