// Sorts a layer's rows into panels and groups.
import { fail } from "../contract/errors.js";
import { type FacetPlan, type Level, rankField } from "../contract/figure.js";
import { type Cells, type Datum, groupBy } from "./data.js";
import type { Fetched } from "./fetch.js";
import { compareRanks, type Levels, sortedLevels } from "./levels.js";
import { levelOf } from "./ruler.js";

export interface Panel {
  /** The level of each facet column. */
  readonly key: Readonly<Record<string, Level>>;
  /** What its rows need for Vega-Lite to find it. */
  readonly fields: Readonly<Record<string, Level>>;
}

export interface Layout {
  /** Row by row. */
  readonly panels: readonly Panel[];
  readonly columns: number;
  readonly rows: number;
}

const idOf = (cells: Cells, columns: readonly string[]): string =>
  JSON.stringify(columns.map((column) => levelOf(cells[column])));

function panelsAlong(
  { side, columns }: FacetPlan["sides"][number],
  fetched: readonly Fetched[],
  levels: ReadonlyMap<string, Levels>,
): Panel[] {
  const rows = fetched.flatMap(({ rows }) => (rows[0] && columns.every((column) => column in rows[0]!) ? rows : []));
  const keys = groupBy(rows, (row) => idOf(row, columns)).map(([row]) =>
    columns.map((column) => levelOf(row![column])),
  );
  const ranksOf = (key: readonly Level[]): number[] => key.map((level, i) => levels.get(columns[i]!)!.get(level)!);
  return keys
    .sort((a, b) => compareRanks(ranksOf(a), ranksOf(b)))
    .map((key, position) => ({
      key: Object.fromEntries(key.map((level, i) => [columns[i]!, level])),
      fields: { [rankField(side)]: position },
    }));
}

/** As ggplot2's `wrap_dims`. */
function wrappedColumns(count: number, { columns, rows }: FacetPlan): number {
  if (columns ?? rows) return columns ?? Math.ceil(count / rows!);
  return count <= 3
    ? count
    : count <= 6
      ? Math.ceil(count / 2)
      : count <= 12
        ? Math.ceil(count / 3)
        : Math.ceil(Math.sqrt(count));
}

const MAX_PANELS = 1000;

export function layoutOf(
  facets: FacetPlan | undefined,
  fetched: readonly Fetched[],
  levels: ReadonlyMap<string, Levels>,
): Layout {
  const sides = (facets?.sides ?? []).map((side) => panelsAlong(side, fetched, levels));
  const count = sides.reduce((product, { length }) => product * length, 1);
  if (count > MAX_PANELS) {
    fail(
      "TOO_MANY_ROWS",
      `This plot would have ${count.toLocaleString("en")} panels, and the most is ${MAX_PANELS.toLocaleString("en")}. Facet by a column with fewer values.`,
    );
  }
  const cross = (panels: readonly Panel[], side: readonly Panel[]): Panel[] =>
    panels.flatMap((a) => side.map((b) => ({ key: { ...a.key, ...b.key }, fields: { ...a.fields, ...b.fields } })));
  const panels = sides.reduce(cross, [{ key: {}, fields: {} }]);
  const last = facets?.sides.at(-1)?.side;
  const columns = Math.max(
    1,
    Math.min(count, last === "wrap" ? wrappedColumns(count, facets!) : last === "column" ? sides.at(-1)!.length : 1),
  );
  const placed = panels.map(({ key, fields }, i) => ({
    key,
    fields: { ...fields, [rankField("row")]: Math.floor(i / columns), [rankField("column")]: i % columns },
  }));
  return { panels: placed, columns, rows: Math.max(1, Math.ceil(count / columns)) };
}

/** A layer that lacks a facet's column is repeated in all the panels along it. */
export function arranged(
  { layer, rows, allow }: Fetched,
  { panels }: Layout,
  levels: ReadonlyMap<string, Levels>,
): Datum[] {
  const own = Object.keys(panels[0]?.key ?? {}).filter((column) => rows[0] && column in rows[0]);
  const homes = groupBy(panels.keys(), (panel) => idOf(panels[panel]!.key, own));
  const homeOf = new Map(homes.map((each) => [idOf(panels[each[0]!]!.key, own), each]));
  allow(rows.length * (homes[0]?.length ?? 0));
  const orders = layer.groups.map((column) => {
    const scale = layer.variables.find((each) => each.column === column)?.scale ?? "";
    return levels.get(scale) ?? sortedLevels(new Map(rows.map((row) => [levelOf(row[column]), null])));
  });
  const placed = rows.flatMap((cells) => {
    const ranks = layer.groups.map((column, i) => orders[i]!.get(levelOf(cells[column]))!);
    return (homeOf.get(idOf(cells, own)) ?? []).map((panel) => ({ cells, panel, key: [panel, ...ranks] }));
  });
  const keys = groupBy(placed, ({ key }) => key.join()).map(([first]) => first!.key);
  const numbers = new Map(keys.sort(compareRanks).map((key, i) => [key.join(), i]));
  return placed.map(({ cells, panel, key }) => ({ cells, panel, group: numbers.get(key.join())!, at: { x: 0, y: 0 } }));
}
