import { TidychainError } from "../contract/errors.js";
import type { Cells } from "../contract/blocks.js";
import { type Check, checkDate, checkInteger, checkReal, checkText, refuse } from "./checks.js";
import type { Scalar } from "../contract/statement.js";

/**
 * `absent` is what a row that leaves the column out means: null, or "default" for whatever the database supplies.
 * `explain` sees a value that failed the check, and may throw a better error.
 */
export type CellRule = readonly [name: string, check: Check, absent?: null | "default", explain?: Check<void>];

type PlainRow = Record<string, unknown>;

/** Checks a plain object's columns and writes them from `cells[at]` on, or throws. */
type Copier = (row: PlainRow, cells: Cells, at: number) => void;

/** Code that the build writes for one table. Reading each column by its name takes half the time of a loop. */
export type CopierMaker = (...checks: Check[]) => Copier;

/** A call that names its function can be inlined, which one through a variable that holds many cannot. */
function apply(check: Check, value: unknown, label: string): Scalar {
  if (check === checkInteger) return checkInteger(value, label);
  if (check === checkText) return checkText(value, label);
  if (check === checkReal) return checkReal(value, label);
  return check === checkDate ? checkDate(value, label) : check(value, label);
}

const positionsOf = (rules: readonly CellRule[], picks: (rule: CellRule) => boolean): number[] =>
  rules.flatMap((rule, position) => (picks(rule) ? [position] : []));

/** Checks rows, and writes their cells in the order of `rules`. */
export class RowChecker {
  /** The columns that a row may leave to the database. */
  readonly defaulted: readonly number[];
  private readonly optional: readonly number[];
  /** What each cell is if the row leaves it out. */
  private readonly blank: Cells;
  private readonly checks: readonly Check[];
  private readonly copy?: Copier;
  private readonly isRequired: readonly number[];
  private readonly positionOf: ReadonlyMap<string, number>;
  /** The keys of the row before, and their columns. */
  private readonly keys: string[];
  private readonly positions: number[];

  /** When `exact`, a property that is no column is an error, as storing the row would lose it. */
  constructor(
    readonly rules: readonly CellRule[],
    private readonly exact: boolean,
    makeCopier?: CopierMaker,
  ) {
    this.defaulted = positionsOf(rules, ([, , absent]) => absent === "default");
    this.optional = positionsOf(rules, ([, , absent]) => absent !== undefined);
    this.blank = rules.map(([, , absent]) => (absent === null ? null : undefined));
    this.checks = rules.map(([, check]) => check);
    this.copy = makeCopier?.(...this.checks);
    this.isRequired = rules.map(([, , absent]) => Number(absent === undefined));
    this.positionOf = new Map(rules.map(([name], position) => [name, position]));
    this.keys = [...this.positionOf.keys()];
    this.positions = [...this.positionOf.values()];
  }

  /** `cells` must have room for the row from `at` on. */
  check(row: unknown, index: number, label: string, cells: Cells, at: number): void {
    try {
      // `for in` would miss the getters of a class.
      if ((row as object).constructor === Object) {
        if (this.copy && this.hasOnlyColumns(row as PlainRow)) return this.copy(row as PlainRow, cells, at);
        if (this.checkQuickly(row as PlainRow, cells, at)) return;
      }
    } catch {
      // The full check throws again, and says where.
    }
    this.checkFully(row, index, label, cells, at);
  }

  /** Notes the column of a row's `nth` key, if it has one. */
  private learn(nth: number, key: string): boolean {
    const position = this.positionOf.get(key);
    if (position === undefined) return false;
    this.keys[nth] = key;
    this.positions[nth] = position;
    return true;
  }

  private hasOnlyColumns(row: PlainRow): boolean {
    const { keys } = this;
    let nth = 0;
    for (const key in row) {
      if (keys[nth] !== key && !this.learn(nth, key)) return false;
      nth++;
    }
    return true;
  }

  /** Most rows have the same keys as the one before, and `for in` reads them several times faster than lookups by name. */
  private checkQuickly(row: PlainRow, cells: Cells, at: number): boolean {
    const { rules, optional, blank, checks, isRequired, keys, positions } = this;
    for (const position of optional) cells[at + position] = blank[position];
    let missing = rules.length - optional.length;
    let nth = 0;
    for (const key in row) {
      if (keys[nth] !== key && !this.learn(nth, key)) return false;
      const position = positions[nth++]!;
      const value = row[key];
      if (value === undefined) continue;
      cells[at + position] = apply(checks[position]!, value, key);
      missing -= isRequired[position]!;
    }
    return missing === 0 && (nth === rules.length || !this.hidesValue(row, cells, at));
  }

  /** `for in` passes over a property that is not enumerable. */
  private hidesValue(row: PlainRow, cells: Cells, at: number): boolean {
    return this.optional.some((position) => {
      const cell = cells[at + position];
      return cell === this.blank[position] && (row[this.rules[position]![0]] ?? cell) !== cell;
    });
  }

  private checkFully(row: unknown, index: number, label: string, cells: Cells, at: number): void {
    if (typeof row !== "object" || row === null) refuse(row, `Row ${index + 1} of ${label}`, "an object");
    for (const [position, [name, check, absent, explain]] of this.rules.entries()) {
      // A column called "constructor" must not pick up what every object inherits.
      const isOwn = !(name in Object.prototype) || Object.hasOwn(row, name);
      const value = isOwn ? (row as PlainRow)[name] : undefined;
      try {
        cells[at + position] = value === undefined && absent !== undefined ? this.blank[position] : check(value, name);
      } catch {
        // The full label is costly to make for every cell, so the check runs again to throw with it.
        const place = `Column ${JSON.stringify(name)} in row ${index + 1} of ${label}`;
        explain?.(value, place);
        cells[at + position] = check(value, place);
      }
    }
    if (!this.exact) return;
    for (const key in row) {
      if (this.positionOf.has(key)) continue;
      const problem = `Row ${index + 1} of ${label} has ${JSON.stringify(key)}, which is not a column.`;
      throw new TidychainError("BAD_VALUE", `${problem} The columns are ${[...this.positionOf.keys()].join(", ")}.`);
    }
  }
}
