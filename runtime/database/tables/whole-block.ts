// The quick way to check rows that no code from the build knows: copy many, then check a column at a time.
import type { Block, Cells } from "../../contract/blocks.js";
import { type Check, checkDate, checkInteger, checkText } from "../../compiled/checks.js";
import type { CellRule } from "../../compiled/row-checker.js";

type PlainRow = Record<string, unknown>;

/** Gives nothing unless all the rows are plain objects with just these keys, in this order. */
function copy(
  rows: readonly PlainRow[],
  keys: readonly string[],
  positions: readonly number[],
  width: number,
): Cells | undefined {
  const cells = new Array<unknown>(rows.length * width);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index]!;
    // `for in` would miss the getters of a class.
    if (row.constructor !== Object) return undefined;
    let nth = 0;
    for (const key in row) {
      if (keys[nth] !== key) return undefined;
      cells[index * width + positions[nth++]!] = row[key];
    }
    if (nth < keys.length) return undefined;
  }
  return cells as Cells;
}

/** A call that names its check can be inlined. These three give back what they take. */
function checkColumn(cells: Cells, column: number, width: number, check: Check): void {
  const end = cells.length;
  if (check === checkInteger) for (let at = column; at < end; at += width) checkInteger(cells[at], "");
  else if (check === checkText) for (let at = column; at < end; at += width) checkText(cells[at], "");
  else if (check === checkDate) for (let at = column; at < end; at += width) checkDate(cells[at], "");
  else for (let at = column; at < end; at += width) cells[at] = check(cells[at], "");
}

/** The rows as one block, if all give good values for the same columns. If not, they must be checked one by one. */
export function wholeBlock(rows: readonly unknown[], rules: readonly CellRule[]): Block | undefined {
  const width = rules.length;
  try {
    const keys = Object.keys(rows[0] as PlainRow);
    const positions = keys.map((key) => rules.findIndex(([name]) => name === key));
    const cells = positions.includes(-1) ? undefined : copy(rows as PlainRow[], keys, positions, width);
    if (!cells) return undefined;
    for (const [column, [name, check, absent]] of rules.entries()) {
      if (positions.includes(column)) checkColumn(cells, column, width, check);
      // A property that `for in` passes over still counts.
      else if (absent === undefined || rows.some((row) => Object.hasOwn(row as PlainRow, name))) return undefined;
      else for (let at = column; at < cells.length; at += width) cells[at] = absent === null ? null : undefined;
    }
    return cells;
  } catch {
    return undefined;
  }
}
