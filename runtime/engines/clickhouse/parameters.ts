import type { Scalar, Value } from "../../contract/statement.js";
import type { Request } from "../../contract/request.js";

/** A server takes 128 KiB in one parameter, and a UTF-16 unit needs at most 3 bytes. */
const MAX_BYTES = 120_000;
const PLACEHOLDER = /\{(\w+):([\w()]+)\}( AS Array)?/g;

export type Parameters = Record<string, string | null>;

const textOf = (value: Exclude<Scalar, null>): string =>
  typeof value === "object" ? Buffer.from(value).toString("hex") : String(value);

/** A list goes as the text of an array of strings, which the statement converts. */
function itemOf(value: Value | undefined): string {
  if (value === null || value === undefined) return "NULL";
  if (Array.isArray(value)) return `[${value.map(itemOf).join(",")}]`;
  return `'${textOf(value as Exclude<Scalar, null>).replace(/[\\']/g, "\\$&")}'`;
}

export const parametersOf = ({ slots, values }: Request): Parameters =>
  Object.fromEntries(
    slots.map((slot, index) => {
      const value = values[slot] ?? null;
      const text = Array.isArray(value)
        ? itemOf(value)
        : value === null
          ? null
          : textOf(value as Exclude<Scalar, null>);
      return [`p${index + 1}`, text];
    }),
  );

/** The most bytes that `text` takes once the client has escaped it. */
const sizeOf = (text: string): number => Buffer.byteLength(text) + (text.match(/['\\\t\n\r]/g)?.length ?? 0);

function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  for (let start = 0; start < text.length;) {
    let end = Math.min(text.length, start + MAX_BYTES);
    for (let size; (size = sizeOf(text.slice(start, end))) > MAX_BYTES;) {
      end = start + Math.floor(((end - start) * MAX_BYTES * 0.98) / size);
    }
    if (text.codePointAt(end - 1)! > 0xffff) end--;
    pieces.push(text.slice(start, end));
    start = end;
  }
  return pieces;
}

/** Keeps the parameters that `text` names, and cuts each that is too long for a server into several. */
export function fitted(text: string, all: Parameters): { text: string; parameters: Parameters } {
  const parameters: Parameters = {};
  const joins = new Map<string, string>();
  for (const [name, value] of Object.entries(all)) {
    if (!text.includes(`{${name}:`)) continue;
    const pieces = value !== null && value.length > MAX_BYTES / 3 ? piecesOf(value) : [];
    if (pieces.length < 2) parameters[name] = value;
    else {
      pieces.forEach((piece, index) => (parameters[`${name}_${index}`] = piece));
      joins.set(name, `concat(${pieces.map((_, index) => `{${name}_${index}:String}`).join(", ")})`);
    }
  }
  const respell = (whole: string, name: string, type: string, asList = ""): string => {
    if (joins.has(name)) return joins.get(name) + asList;
    // The values of a `when` that does not hold are null, and a column that nothing reads may still name them.
    if (parameters[name] !== null || type.startsWith("Nullable")) return whole;
    return asList ? `'[]'${asList}` : `{${name}:Nullable(${type})}`;
  };
  return { text: text.replace(PLACEHOLDER, respell), parameters };
}
