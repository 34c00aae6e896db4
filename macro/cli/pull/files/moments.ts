// Whether a CSV's column holds dates or timestamps.
import { DATE_ORDERS } from "../../../../runtime/contract/files.js";
import { type Moment, parseMoment } from "../../../../runtime/files/csv/dates.js";
import { shown } from "../../../../runtime/files/spec.js";
import type { FoundType } from "../catalog.js";

/** Any year will do: the reader asks for `$firstYear` where it needs one. */
const SOME_FIRST_YEAR = 1950;
const MAX_REMEMBERED = 20_000;
const ZONE = /:\d\d.*(Z|UTC|GMT|[+-]\d\d:?(\d\d)?)$/i;

export const isMoment = (cell: string): boolean => DATE_ORDERS.some((order) => readingOf(cell, order));

const readingOf = (cell: string, order: (typeof DATE_ORDERS)[number]): Moment | undefined =>
  parseMoment(cell, order, SOME_FIRST_YEAR);

export class MomentTally {
  private hasTime = false;
  private zoned?: string;
  private unzoned?: string;
  private tooPrecise?: string;
  /** A cell whose order of day and month its own column did not show. */
  private undecided?: string;
  private orders: readonly (typeof DATE_ORDERS)[number][] = DATE_ORDERS;
  private ambiguous?: string;
  /** Dates repeat, and are slow to parse. */
  private readonly seen = new Set<string>();

  /** Gives whether the cell is a date or a timestamp. */
  add(cell: string): boolean {
    if (this.seen.has(cell)) return true;
    const isYearFirst = /^\d{4}-/.test(cell);
    const readings = (isYearFirst ? DATE_ORDERS.slice(0, 1) : DATE_ORDERS).map((order) => readingOf(cell, order));
    const instants = new Set(readings.flatMap((moment) => moment?.instant ?? []));
    if (!instants.size) return false;
    if (!isYearFirst) this.orders = this.orders.filter((order) => readings[DATE_ORDERS.indexOf(order)]);
    if (instants.size > 1) this.ambiguous ??= cell;
    if (cell.includes(":")) this.addTime(cell);
    if (this.seen.size < MAX_REMEMBERED) this.seen.add(cell);
    return true;
  }

  private addTime(cell: string): void {
    this.hasTime = true;
    if (ZONE.test(cell)) this.zoned ??= cell;
    else this.unzoned ??= cell;
    if (/:\d\d[.,]\d{3}\d*[1-9]/.test(cell)) this.tooPrecise ??= cell;
  }

  /** Each file of a glob has an order of its own. */
  endFile(): void {
    if (this.orders.length > 1) this.undecided ??= this.ambiguous;
    this.orders = DATE_ORDERS;
    this.ambiguous = undefined;
    this.seen.clear();
  }

  typeWith(isOrderGiven: boolean): FoundType {
    const { undecided, zoned, unzoned, tooPrecise } = this;
    const flags = [
      undecided && !isOrderGiven && `no cell of its own shows the day and month in ${shown(undecided)}. Set $dateOrder`,
      zoned && unzoned && `${shown(unzoned)} is taken for UTC, while ${shown(zoned)} names its zone`,
      tooPrecise && `a Date keeps only the milliseconds of ${shown(tooPrecise)}`,
    ];
    return { spec: { type: this.hasTime ? "timestamp" : "date" }, flag: flags.filter(Boolean).join("; ") || undefined };
  }
}
