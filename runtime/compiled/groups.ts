// `groupSplit`. A grouped chain brings this code with it, so other apps ship none.
import type { Group, Split } from "../contract/query.js";

/** A group column's name, and its type's name, or for an enum its labels. */
export type GroupColumn = readonly [name: string, type: string | readonly string[]];

const compare = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

function compareDecimals(a: string, b: string): number {
  const scaled = (decimal: string): bigint => {
    const [whole, fraction = ""] = decimal.split(".");
    return BigInt(whole + fraction.padEnd(a.length + b.length, "0"));
  };
  return compare(scaled(a), scaled(b));
}

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const at = a.findIndex((byte, index) => byte !== b[index]);
  return at < 0 || at >= b.length ? a.length - b.length : a[at]! - b[at]!;
}

/** As `arrange` sorts: nulls last, enums in their declared order, and text by code point. */
function compareCells(a: unknown, b: unknown, type: GroupColumn[1]): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof type !== "string") return type.indexOf(a as string) - type.indexOf(b as string);
  if (type === "decimal") return compareDecimals(a as string, b as string);
  if (type === "json") return compare(JSON.stringify(a), JSON.stringify(b));
  if (type === "text") return compareBytes(utf8(a as string), utf8(b as string));
  return type === "bytes" ? compareBytes(a as Uint8Array, b as Uint8Array) : compare(a, b);
}

/** Groups come in the order of their keys, as in dplyr, since the rows' own order may differ between engines. */
export const splitBy =
  (columns: readonly GroupColumn[]): Split =>
  <Row>(rows: readonly Row[]) => {
    const cellOf = (row: unknown, name: string): unknown => (row as Record<string, unknown>)[name];
    const groups = new Map<string, Group<Row>>();
    for (const row of rows) {
      const entries = columns.map(([name]) => [name, cellOf(row, name)] as const);
      // JSON alone refuses bigints, and spells Infinity as it does null.
      const id = JSON.stringify(
        entries.map(([, cell]) => (typeof cell === "number" || typeof cell === "bigint" ? `${cell}` : [cell])),
      );
      const group = groups.get(id);
      if (group) group.rows.push(row);
      else groups.set(id, { key: Object.fromEntries(entries) as Partial<Row>, rows: [row] });
    }
    return [...groups.values()].sort((a, b) =>
      columns.reduce((order, [name, type]) => order || compareCells(cellOf(a.key, name), cellOf(b.key, name), type), 0),
    );
  };
