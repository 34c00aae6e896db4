// A column's type may allow cells that its declaration cannot read, such as a zero date. This looks for them.
import type { FoundColumn, FoundTable, Select, TypeSpec } from "./catalog.js";

const SAMPLE_ROWS = 100_000;
/** Every engine takes this many results in one select. */
const PROBES_AT_ONCE = 500;

/** A question about a column's cells. */
export interface Probe {
  /** A number for each cell that is not null. A column is in order if none has more than 0. */
  readonly measure: string;
  /** What to change, given the greatest measure. */
  readonly verdict: (greatest: number) => { readonly flag: string; readonly spec?: TypeSpec };
}

export interface Prober {
  readonly quote: (name: string) => string;
  /** `cell` is the column in SQL. */
  readonly probesOf: (column: FoundColumn, cell: string) => readonly Probe[];
}

const counting = (condition: string): string => `CASE WHEN ${condition} THEN 1 ELSE 0 END`;

/** Flags a column that has a cell for which `condition` holds. */
export const unreadable = (condition: string, what: string): Probe => ({
  measure: counting(condition),
  verdict: () => ({ flag: `it holds ${what}, which is an error when read` }),
});

/** Gives another type to a column that has a cell for which `condition` holds. */
export const retyped = (condition: string, what: string, spec: TypeSpec): Probe => ({
  measure: counting(condition),
  verdict: () => ({ flag: `it holds ${what}, so it is declared ${spec.type}()`, spec }),
});

const flagged = (column: FoundColumn, flag: string): FoundColumn => ({
  ...column,
  flag: column.flag ? `${column.flag}; ${flag}` : flag,
});

/** The table, with a flag on each column whose first cells do not all fit its declaration. */
export async function withMisfits(select: Select, { quote, probesOf }: Prober, table: FoundTable): Promise<FoundTable> {
  const columns = [...table.columns];
  const probes = columns.flatMap((column, index) =>
    column.name ? probesOf(column, quote(column.name)).map((probe) => ({ ...probe, index })) : [],
  );
  for (let start = 0; start < probes.length; start += PROBES_AT_ONCE) {
    const batch = probes.slice(start, start + PROBES_AT_ONCE);
    const cellOf = (index: number): string => quote(columns[index]!.name);
    const indexes = [...new Set(batch.map(({ index }) => index))];
    const measures = batch.map(
      ({ measure, index }) => `MAX(CASE WHEN ${cellOf(index)} IS NULL THEN 0 ELSE ${measure} END)`,
    );
    const sample = `SELECT ${indexes.map(cellOf).join(", ")} FROM ${quote(table.schema)}.${quote(table.name)}`;
    try {
      const [row] = await select(`SELECT ${measures.join(", ")} FROM (${sample} LIMIT ${SAMPLE_ROWS}) AS first_rows`);
      batch.forEach(({ index, verdict }, i) => {
        const greatest = Number(row![i] ?? 0);
        if (greatest <= 0) return;
        const { flag, spec = columns[index]!.spec } = verdict(greatest);
        columns[index] = { ...flagged(columns[index]!, flag), spec };
      });
    } catch (error) {
      // Such as a table that this user may not read.
      const flag = `its values could not be looked at (${(error as Error).message.split("\n")[0]})`;
      for (const index of indexes) columns[index] = flagged(columns[index]!, flag);
    }
  }
  return { ...table, columns };
}
