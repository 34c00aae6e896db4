// Turns the cells of a CSV into the one spelling of their type that DuckDB cannot misread.
import { checkStoredDecimal, checkUuid } from "../../compiled/checks.js";
import {
  DATE_ORDERS,
  type DateOrder,
  DECIMAL_MARKS,
  type DecimalMark,
  type FileColumn,
  type FileOptions,
} from "../../contract/files.js";
import { nullMarksOf, shown } from "../spec.js";
import { Convention, Misfit } from "./convention.js";
import { parseMoment } from "./dates.js";
import { parseNumber, withoutExponent } from "./numbers.js";

export interface Conventions {
  readonly decimal: Convention<DecimalMark>;
  readonly dateOrder: Convention<DateOrder>;
}

/** Gives null for a null, and for a cell that has to wait for its convention. Throws `Misfit`. */
export type CellReader = (cell: string, line: number) => string | null;

const MAX_REMEMBERED = 20_000;

export const NULL_MARK = /^(n\/?a|#n\/a|nan|null|none|nil|\\n|[-–—.?]|--)$/i;

export const conventionsOf = ({ decimal, dateOrder }: FileOptions, delimiter: string): Conventions => ({
  // Where commas part the cells, a point is a decimal point unless the file shows otherwise.
  decimal: new Convention(
    "decimal",
    decimal ? [decimal] : DECIMAL_MARKS,
    (cell) => delimiter === "," && !cell.includes(","),
  ),
  dateOrder: new Convention("dateOrder", dateOrder ? [dateOrder] : DATE_ORDERS),
});

function refuse(advice: string): never {
  throw new Misfit(advice);
}

function attempt(check: () => unknown, advice: string): void {
  try {
    check();
  } catch {
    refuse(advice);
  }
}

function fitNumber(written: string, { type, precision = 0, scale = 0 }: FileColumn): string {
  if (type === "real") return Number.isFinite(Number(written)) ? written : refuse("It is too large for a real.");
  const number =
    withoutExponent(written) ?? refuse("A number with so large an exponent may have lost digits. Declare it real().");
  if (type === "decimal") {
    attempt(
      () => checkStoredDecimal(precision, scale)(number, ""),
      `It has more digits than decimal(${precision}, ${scale}).`,
    );
    return number;
  }
  const whole = number.replace(/\.0*$/, "");
  if (whole.includes(".")) refuse("Declare the column real() or decimal(). If its mark parts thousands, set $decimal.");
  if (Number.isSafeInteger(Number(whole))) return whole;
  if (BigInt.asIntN(64, BigInt(whole)) !== BigInt(whole)) refuse("It is past 64 bits. Declare the column text().");
  return type === "bigint" ? whole : refuse("It is past 2^53. Declare the column bigint().");
}

function numberReader(column: FileColumn, { decimal }: Conventions): CellReader {
  return (cell, line) => {
    if (column.type !== "decimal" && /^-?\d{1,15}$/.test(cell)) return cell;
    if (column.type === "real" && /^[-+]?inf(inity)?$/i.test(cell)) return cell.startsWith("-") ? "-inf" : "inf";
    const number = decimal.read(cell, line, column.name, (mark) => parseNumber(cell, mark));
    if (number !== undefined) return number && fitNumber(number, column);
    return refuse(DECIMAL_MARKS.some((mark) => parseNumber(cell, mark)) ? decimal.conflict : "");
  };
}

function momentReader({ type, name }: FileColumn, { dateOrder }: Conventions, firstYear?: number): CellReader {
  return (cell, line) => {
    const value = dateOrder.read(cell, line, name, (order) => {
      const moment = parseMoment(cell, order, firstYear);
      if (!moment || type === "timestamp") return moment?.instant;
      return moment.isDate ? moment.date : refuse("It has a time of day. Declare the column timestamp().");
    });
    if (value !== undefined) return value;
    const readsWith = (year?: number): boolean => DATE_ORDERS.some((order) => parseMoment(cell, order, year));
    if (readsWith(firstYear)) refuse(dateOrder.conflict);
    if (readsWith(1950)) {
      refuse("Its year has two digits. Say which hundred years are meant, as in { $firstYear: 1950 }.");
    }
    return refuse(
      /^\d{5}([.,]\d+)?$/.test(cell) ? "It may be a spreadsheet's count of days. Format it as a date there." : "",
    );
  };
}

/** Dates repeat, and are slow to parse. A value that was read stays right, as a convention only narrows. */
function remembering(read: CellReader): CellReader {
  const known = new Map<string, string | null>();
  return (cell, line) => {
    const value = known.get(cell) ?? read(cell, line);
    if (known.size < MAX_REMEMBERED) known.set(cell, value);
    return value;
  };
}

function valueReader(column: FileColumn, conventions: Conventions, options: FileOptions): CellReader {
  const { labels = [] } = column;
  switch (column.type) {
    case "text":
      return (cell) => cell;
    case "enum":
      return (cell) => (labels.includes(cell) ? cell : refuse(`The labels are ${labels.map(shown).join(", ")}.`));
    case "boolean":
      return (cell) =>
        /^(t|true|y|yes|1)$/i.test(cell) ? "true" : /^(f|false|n|no|0)$/i.test(cell) ? "false" : refuse("");
    case "uuid":
      return (cell) => (attempt(() => checkUuid(cell, ""), ""), cell);
    case "json":
      return (cell) => (attempt(() => JSON.parse(cell), ""), cell);
    case "bytes":
      return () => refuse("CSV has no way to write bytes. Declare the column text().");
    case "date":
    case "timestamp":
      return remembering(momentReader(column, conventions, options.firstYear));
    default:
      return numberReader(column, conventions);
  }
}

export function cellReader(column: FileColumn, conventions: Conventions, options: FileOptions): CellReader {
  const read = valueReader(column, conventions, options);
  const nulls = new Set(column.nullable ? ["", ...nullMarksOf(column, options)] : []);
  if (column.type === "text" || column.type === "enum") {
    return (cell, line) => (nulls.has(cell) ? null : read(cell, line));
  }
  return (padded, line) => {
    const cell = padded.trim();
    return nulls.has(cell) ? null : read(cell, line);
  };
}

/** The whole message for a cell that was refused with `advice`, which may be empty. */
export function describeMisfit(cell: string, { name, type, nullable }: FileColumn, advice: string): string {
  if (!cell.trim()) return `The column ${shown(name)} is empty. Declare it .nullable().`;
  const setNull = `${nullable ? "" : "declare the column .nullable() and "}set { $null: ${shown(cell.trim())} }`;
  const fallback = "Correct the cell or the declaration. For a row of totals or notes at the end, set $footer.";
  const fix = NULL_MARK.test(cell.trim()) ? `If it means no value, ${setNull}.` : advice || fallback;
  return `The column ${shown(name)} holds ${shown(cell)}, which does not fit its type, ${type}. ${fix}`;
}
