import type { DecimalMark } from "../spec.js";

/** Thousands come in threes, or as in India in twos before the last three. */
const shapeFor = (mark: string, other: string): RegExp =>
  new RegExp(
    `^(?=[${mark}]?\\d)(\\d*|[1-9]\\d{0,2}([${other} '’\\u00a0\\u202f\\u2009])(?:(?:\\d{3}\\2)*|(?:\\d\\d\\2)*)\\d{3})` +
      `(?:[${mark}](\\d*))?(e[+-]?\\d+)?$`,
    "i",
  );

let shapes: Readonly<Record<DecimalMark, RegExp>> | undefined;

/** A number as spreadsheets write it, in the plain form "-1234.5e3". `undefined` if it is none with this mark. */
export function parseNumber(cell: string, mark: DecimalMark): string | undefined {
  if (mark === "." ? /^-?\d+(\.\d+)?$/.test(cell) : /^-?\d+(,\d+)?$/.test(cell)) return cell.replace(",", ".");
  shapes ??= { ".": shapeFor(".", ","), ",": shapeFor(",", ".") };
  const bare = cell.replace(/^([-−+(]?)\p{Sc}\s?|\s?\p{Sc}(?=\)?$)/u, "$1");
  // Accountants put a negative amount in brackets, or its sign last.
  const signed = bare.replace(/^\((.*)\)$|^(.*)-$/, "-$1$2");
  const [, whole, , fraction, exponent = ""] = shapes[mark].exec(signed.replace(/^[-−+]/, "")) ?? [];
  if (whole === undefined) return undefined;
  return `${/^[-−]/.test(signed) ? "-" : ""}${whole.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}${exponent}`;
}
