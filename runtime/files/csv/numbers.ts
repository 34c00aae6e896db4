import type { DecimalMark } from "../../contract/files.js";

/** Thousands come in threes, or as in India in twos before the last three. */
const shapeFor = (mark: string, other: string): RegExp =>
  new RegExp(
    `^(?=[${mark}]?\\d)(\\d*|[1-9]\\d{0,2}([${other} '’\\u00a0\\u202f\\u2009])(?:(?:\\d{3}\\2)*|(?:\\d\\d\\2)*)\\d{3})` +
      `(?:[${mark}](\\d*))?(e[+-]?\\d+)?$`,
    "i",
  );

/** Longer than any real in full. It spares the patterns a huge cell. */
const MAX_LENGTH = 1100;
/** From here on, spreadsheets write a whole number as 1.23457E+11, and drop the rest of its digits. */
const LOSSY_EXPONENT = 11;

let shapes: Readonly<Record<DecimalMark, RegExp>> | undefined;

/** A number as spreadsheets write it, in the plain form "-1234.5e3". `undefined` if it is none with this mark. */
export function parseNumber(cell: string, mark: DecimalMark): string | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  if (mark === "." ? /^-?\d+(\.\d+)?$/.test(cell) : /^-?\d+(,\d+)?$/.test(cell)) return cell.replace(",", ".");
  shapes ??= { ".": shapeFor(".", ","), ",": shapeFor(",", ".") };
  const bare = cell.replace(/^([-−+(]?)\p{Sc}\s?|\s?\p{Sc}(?=\)?$)/u, "$1");
  // Accountants put a negative amount in brackets, or its sign last.
  const signed = bare.replace(/^\((.*)\)$|^(.*)-$/, "-$1$2");
  const [, whole, , fraction, exponent = ""] = shapes[mark].exec(signed.replace(/^[-−+]/, "")) ?? [];
  if (whole === undefined) return undefined;
  return `${/^[-−]/.test(signed) ? "-" : ""}${whole.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}${exponent}`;
}

/** "1.23450E+03" as "1234.50". `undefined` if its last digits may have been dropped, or it has no such form. */
export function withoutExponent(number: string): string | undefined {
  const [, sign, whole = "", fraction = "", written] = /^(-?)(\d+)(?:\.(\d+))?e(.+)$/i.exec(number) ?? [];
  if (written === undefined) return number;
  const exponent = Number(written);
  if (Math.abs(exponent) > MAX_LENGTH || (exponent >= LOSSY_EXPONENT && exponent > fraction.length)) return undefined;
  const point = whole.length + exponent;
  const digits = whole + fraction;
  if (point <= 0) return `${sign}0.${"0".repeat(-point)}${digits}`;
  if (point >= digits.length) return sign + digits.padEnd(point, "0");
  return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
}
