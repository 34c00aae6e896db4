import type { Scalar } from "../compiled/query.js";
import type { Cells } from "../compiled/rows.js";

/** Turns rows into a list for each column, with null for a cell that is left out. */
export function columnLists(rows: readonly Readonly<Cells>[], width: number): Scalar[][] {
  const lists = Array.from({ length: width }, () => new Array<Scalar>(rows.length));
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index]!;
    for (let column = 0; column < width; column++) lists[column]![index] = row[column] ?? null;
  }
  return lists;
}
