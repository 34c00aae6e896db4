// What the statistics share.
import { type Datum, groupBy, type Stage } from "../data.js";

export type Statistic = (data: readonly Datum[], stage: Stage) => Datum[];

export const number = ({ cells }: Datum, column: string): number => Number(cells[column] ?? 0);
export const numbers = (data: readonly Datum[], column: string): number[] => data.map((datum) => number(datum, column));
export const groupsOf = (data: readonly Datum[]): Datum[][] =>
  groupBy(data, ({ group }) => group).sort(([a], [b]) => a!.group - b!.group);
export const spaced = (low: number, high: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => (i === count - 1 ? high : low + ((high - low) * i) / (count - 1)));
