// Whether a CSV's column holds numbers. Much that parses as one is none: a phone number, a version, an address.
import { DECIMAL_MARKS, type DecimalMark } from "../../../../runtime/contract/files.js";
import { parseNumber } from "../../../../runtime/files/csv/numbers.js";
import { shown } from "../../../../runtime/files/spec.js";
import type { FoundType } from "../catalog.js";

/** The most that DuckDB's decimals hold. */
const MAX_DECIMAL_DIGITS = 38;
const PLAIN_INTEGER = /^(0|-?[1-9]\d{0,14})$/;
const IP_ADDRESS = /^\d{1,3}(\.\d{3}){3}$/;
const INFINITY = /^[-+]?inf(inity)?$/i;

type Trait =
  | "whole" // 12
  | "fraction" // 1.5
  | "zeroFraction" // 1.0
  | "paddedFraction" // 1.10
  | "leadingZero" // 007
  | "negative"
  | "plus" // +12
  | "ornament" // (12), 12- and 12.
  | "grouped" // 1,234
  | "exponent" // 1.5e-7
  | "bareExponent" // 1E5
  | "shortened" // 1.23457E+11, as a spreadsheet writes a long number
  | "infinite"
  | "past53Bits"
  | "past64Bits"
  | "inexact"; // A real would change its digits.

const significantDigits = (number: string): string => number.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");

/** Whether a real gives the same digits back. */
export function fitsReal(number: string): boolean {
  if (number.length <= 15 && !/e/i.test(number)) return true;
  const real = Number(number);
  return Number.isFinite(real) && significantDigits(String(real)) === significantDigits(number);
}

/** What a column's cells are like, when read with one decimal mark. */
export class Numbers {
  /** The first cell that showed each trait. */
  readonly examples = new Map<Trait, string>();
  readonly currencies = new Set<string>();
  readonly scales = new Set<number>();
  wholeDigits = 0;

  private note(trait: Trait, cell: string, holds = true): void {
    if (holds && !this.examples.has(trait)) this.examples.set(trait, cell);
  }

  addPlainInteger(cell: string): void {
    const isNegative = cell.startsWith("-");
    this.note("whole", cell);
    this.note("negative", cell, isNegative);
    this.wholeDigits = Math.max(this.wholeDigits, cell.length - Number(isNegative));
  }

  /** `number` is `cell` in plain form. */
  add(cell: string, number: string): void {
    if (INFINITY.test(cell)) return this.note("infinite", cell);
    const [, whole = "", fraction = "", exponent] = /^-?(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(number)!;
    this.wholeDigits = Math.max(this.wholeDigits, whole.length);
    this.note("negative", cell, number.startsWith("-"));
    this.note("leadingZero", cell, /^0\d/.test(whole));
    this.note("inexact", cell, !fitsReal(number));
    if (cell !== number) this.addDecoration(cell, whole);
    if (exponent) {
      this.note(/^\d+e\d+$/i.test(cell) ? "bareExponent" : "exponent", cell);
      this.note("shortened", cell, cell.includes("E+") && Number(exponent) >= 11);
    } else if (fraction) {
      this.scales.add(fraction.length);
      this.note("fraction", cell);
      this.note("zeroFraction", cell, !/[1-9]/.test(fraction));
      this.note("paddedFraction", cell, fraction.length > 1 && fraction.endsWith("0"));
    } else {
      this.note("whole", cell);
      this.note("past53Bits", cell, !Number.isSafeInteger(Number(number)));
      this.note("past64Bits", cell, BigInt.asIntN(64, BigInt(number)) !== BigInt(number));
    }
  }

  private addDecoration(cell: string, whole: string): void {
    const currency = /\p{Sc}/u.exec(cell)?.[0];
    if (currency) this.currencies.add(currency);
    this.note("plus", cell, /^\D*\+/.test(cell));
    this.note("ornament", cell, /[-).,]$/.test(cell));
    this.note("grouped", cell, whole.length > 3 && !cell.includes(whole));
  }

  /** Takes in what another file of the glob showed. */
  merge(other: Numbers): void {
    for (const [trait, cell] of other.examples) this.note(trait, cell);
    for (const currency of other.currencies) this.currencies.add(currency);
    for (const scale of other.scales) this.scales.add(scale);
    this.wholeDigits = Math.max(this.wholeDigits, other.wholeDigits);
  }
}

/** A column of one file, under each decimal mark that reads all of its cells. */
export class NumberTally {
  readonly byMark = new Map(DECIMAL_MARKS.map((mark) => [mark, new Numbers()]));
  /** A cell that the two marks read differently. */
  ambiguous?: string;
  /** A cell that showed the column's mark. */
  proof?: string;

  /** Gives whether the cell is a number with any mark. */
  add(cell: string): boolean {
    if (PLAIN_INTEGER.test(cell)) {
      for (const numbers of this.byMark.values()) numbers.addPlainInteger(cell);
      return true;
    }
    const readings = DECIMAL_MARKS.map((mark) => readingOf(cell, mark));
    const [withPoint, withComma] = readings;
    if (withPoint && withComma && withPoint !== withComma) this.ambiguous ??= cell;
    DECIMAL_MARKS.forEach((mark, index) => {
      const number = readings[index];
      if (number) this.byMark.get(mark)?.add(cell, number);
      else if (this.byMark.delete(mark)) this.proof = cell;
    });
    return readings.some(Boolean);
  }
}

function readingOf(cell: string, mark: DecimalMark): string | undefined {
  if (IP_ADDRESS.test(cell)) return undefined;
  return INFINITY.test(cell) ? cell : parseNumber(cell, mark);
}

export const asText = (flag?: string): FoundType => ({ spec: { type: "text" }, flag });

/** Text, where the cells are more likely codes than numbers. */
function codesIn({ examples, currencies }: Numbers): FoundType | undefined {
  const has = (trait: Trait): boolean => examples.has(trait);
  const keptFor = (trait: Trait): FoundType =>
    asText(`${shown(examples.get(trait)!)} may be a code, so the column is text. If it is a number, declare it real()`);
  const isMeasured = has("fraction") || has("exponent") || has("negative");
  if (has("leadingZero")) return asText();
  if (currencies.size > 1) return asText(`it mixes the currencies ${[...currencies].join(" and ")}, so it is text`);
  if (has("plus") && !isMeasured) return keptFor("plus");
  if (has("bareExponent") && !isMeasured) return keptFor("bareExponent");
  if (has("infinite") && examples.size === 1) return keptFor("infinite");
  return undefined;
}

/** The narrowest type that keeps every digit. */
function exactType({ examples, scales, wholeDigits }: Numbers): FoundType {
  const has = (trait: Trait): boolean => examples.has(trait);
  const needsReal = has("exponent") || has("bareExponent") || has("infinite");
  if (!needsReal && !has("fraction")) {
    return has("past64Bits") ? asText() : { spec: { type: has("past53Bits") ? "bigint" : "integer" } };
  }
  const inexact = examples.get("inexact");
  if (!inexact) return { spec: { type: "real" } };
  const scale = Math.max(0, ...scales);
  const precision = wholeDigits + scale;
  if (!needsReal && precision <= MAX_DECIMAL_DIGITS) return { spec: { type: "decimal", precision, scale } };
  if (needsReal && Number.isFinite(Number(inexact))) {
    return { spec: { type: "real" }, flag: `${shown(inexact)} is rounded. To keep its digits, declare it text()` };
  }
  return asText(`no type of number holds ${shown(inexact)}, so the column is text`);
}

/** What reading the cells as numbers drops, where that may have meant something. */
function lossesIn({ examples, currencies, scales }: Numbers): string[] {
  const losses = [...currencies].map((currency) => `the sign ${currency} is dropped`);
  const note = (trait: Trait, loss: string, holds = true): void => {
    const cell = examples.get(trait);
    if (cell && holds) losses.push(`${shown(cell)} ${loss}`);
  };
  note("plus", "loses its plus sign");
  note("ornament", "is read as a number, and brackets or a last minus as its sign");
  note("bareExponent", "is read as a number with an exponent");
  note("shortened", "may have lost digits in a spreadsheet");
  note("grouped", "is read as one number, in groups of thousands", !examples.has("fraction"));
  note("paddedFraction", "loses its last zero, which other cells do not write", scales.size > 1);
  note("zeroFraction", "loses its fraction, which other cells do not write", examples.has("whole"));
  return losses;
}

/** The type for a column of which every cell parses as a number. */
export function typeOfNumbers(numbers: Numbers): FoundType {
  const found = codesIn(numbers) ?? exactType(numbers);
  const losses = lossesIn(numbers);
  if (found.spec.type === "text" || found.flag || !losses.length) return found;
  return { ...found, flag: `${losses.join("; ")}. To keep the cells as they are written, declare it text()` };
}
