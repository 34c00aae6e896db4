import { TidychainError } from "../errors.js";
import { type Check, checkDate, checkInteger, checkReal, checkText, refuse } from "./checks.js";
import type { Scalar } from "./query.js";

/**
 * `absent` is what a row that leaves the column out means: null, or "default" for whatever the database supplies.
 * `explain` sees a value that failed the check, and may throw a better error.
 */
export type CellRule = readonly [name: string, check: Check, absent?: null | "default", explain?: Check<void>];

export type Cells = (Scalar | undefined)[];

/** A call that names its function can be inlined, which one through a variable that holds many cannot. */
function apply(check: Check, value: unknown, label: string): Scalar {
  if (check === checkInteger) return checkInteger(value, label);
  if (check === checkText) return checkText(value, label);
  if (check === checkReal) return checkReal(value, label);
  return check === checkDate ? checkDate(value, label) : check(value, label);
}

/**
 * Makes the check of one row, which returns its cells in the order of `rules`.
 * When `exact`, a property that is no column is an error, as storing the row would lose it.
 */
export function rowCheck(
  rules: readonly CellRule[],
  exact: boolean,
): (row: unknown, index: number, label: string) => Cells {
  const names = new Set(rules.map(([name]) => name));
  // A column called "constructor" must not pick up what every object inherits.
  const inherited = rules.map(([name]) => name in Object.prototype);
  const checkFully = (row: unknown, index: number, label: string): Cells => {
    if (typeof row !== "object" || row === null) refuse(row, `Row ${index + 1} of ${label}`, "an object");
    const cells: Cells = [];
    for (const [name, check, absent, explain] of rules) {
      const own = !inherited[cells.length] || Object.hasOwn(row, name);
      const value = own ? (row as Record<string, unknown>)[name] : undefined;
      try {
        cells.push(value === undefined && absent !== undefined ? absent && undefined : check(value, name));
      } catch {
        // The full label is costly to make for every cell, so the check runs again to throw with it.
        const place = `Column ${JSON.stringify(name)} in row ${index + 1} of ${label}`;
        explain?.(value, place);
        cells.push(check(value, place));
      }
    }
    if (exact) {
      for (const key in row) {
        if (names.has(key)) continue;
        const problem = `Row ${index + 1} of ${label} has ${JSON.stringify(key)}, which is not a column.`;
        throw new TidychainError("BAD_VALUE", `${problem} The columns are ${[...names].join(", ")}.`);
      }
    }
    return cells;
  };
  // Most rows have the same keys as the one before, and `for in` reads them several times faster than lookups by name.
  const blank: Cells = rules.map(([, , absent]) => absent && undefined);
  const isRequired = rules.map(([, , absent]) => Number(absent === undefined));
  const required = isRequired.reduce((sum, flag) => sum + flag, 0);
  const checks = rules.map(([, check]) => check);
  const positionOf = new Map(rules.map(([name], position) => [name, position]));
  const keys: string[] = [];
  const positions: number[] = [];
  function checkQuickly(row: Record<string, unknown>): Cells | undefined {
    const cells = blank.slice();
    let nth = 0;
    let found = 0;
    for (const key in row) {
      if (keys[nth] !== key) [keys[nth], positions[nth]] = [key, positionOf.get(key) ?? -1];
      const position = positions[nth++]!;
      const value = row[key];
      if (position < 0) return undefined;
      if (value === undefined) continue;
      cells[position] = apply(checks[position]!, value, key);
      found += isRequired[position]!;
    }
    return found === required ? cells : undefined;
  }
  return (row, index, label) => {
    try {
      // `for in` would miss the getters of a class.
      const cells = (row as object).constructor === Object && checkQuickly(row as Record<string, unknown>);
      if (cells) return cells;
    } catch {
      // The full check throws again, and says where.
    }
    return checkFully(row, index, label);
  };
}

export const checkRows = (rules: readonly CellRule[], exact: boolean): Check<Cells[]> => {
  const checkRow = rowCheck(rules, exact);
  return (value, label) => {
    // A write takes one row as well as many.
    const rows = exact && !Array.isArray(value) ? [value] : value;
    if (!Array.isArray(rows)) refuse(value, label, "an array of rows");
    const checked = new Array<Cells>(rows.length);
    for (let index = 0; index < checked.length; index++) checked[index] = checkRow(rows[index], index, label);
    return checked;
  };
};
