// Values go to and from the server as text that is made here, so a client's own types and transforms never touch them.
import type { Request } from "../../contract/request.js";
import { zonedInstant } from "../../contract/spellings.js";
import type { SlotType, Value } from "../../contract/statement.js";
import { fromHex, toHex } from "../hex.js";

function jsonCell(_key: string, cell: unknown): unknown {
  if (typeof cell === "bigint" || cell === Infinity || cell === -Infinity) return String(cell);
  return ArrayBuffer.isView(cell) ? toHex(cell as Uint8Array) : cell;
}

function arrayItem(item: Value | undefined): string {
  if (typeof item === "string") return `"${/["\\]/.test(item) ? item.replace(/["\\]/g, "\\$&") : item}"`;
  return ArrayBuffer.isView(item) ? `"\\\\x${toHex(item)}"` : `${item ?? "NULL"}`;
}

function spell(value: Value | undefined, type?: SlotType): string | null {
  if (typeof value !== "object") return value === undefined ? null : `${value}`;
  if (value === null) return null;
  if (ArrayBuffer.isView(value)) return `\\x${toHex(value)}`;
  if (type === "rows") return JSON.stringify(value, jsonCell);
  return `{${(value as readonly Value[]).map(arrayItem).join()}}`;
}

export const paramsOf = ({ statement, values }: Request): (string | null)[] =>
  statement.slots.map((slot) => spell(values[slot], statement.types?.[slot]));

/** Long ago, a zone's offset had seconds. Near the years 1 and 9999, the local year may lie outside them. */
const TIMESTAMPTZ = /^(\d{4,})-(\d\d)-(\d\d) (\d\d):(\d\d):(\d\d)(?:\.(\d{1,3})\d*)?([+-])(\d\d):?(\d*):?(\d*)( BC)?$/;

function parseTimestamptz(text: string): Date | string {
  const parts = TIMESTAMPTZ.exec(text);
  return parts ? zonedInstant(parts) : text;
}

function parseBytea(text: string): Uint8Array {
  if (text.startsWith("\\x")) return fromHex(text.slice(2));
  // The form of a server with `bytea_output = escape`.
  const unescape = (_: string, code: string): string => (code === "\\" ? code : String.fromCharCode(parseInt(code, 8)));
  return Uint8Array.from(text.replace(/\\(\\|[0-7]{3})/g, unescape), (char) => char.charCodeAt(0));
}

const parseFloating = (text: string): number | string => (text === "NaN" ? text : Number(text));

export type Parser = (text: string) => unknown;

/** By type oid. Any other type stays text. */
export const PARSERS: Readonly<Record<number, Parser>> = {
  16: (text) => text === "t",
  17: parseBytea,
  20: (text) => (text.length < 16 ? Number(text) : text),
  21: Number,
  23: Number,
  700: parseFloating,
  701: parseFloating,
  1184: parseTimestamptz,
};

/** What makes a cell of the text that the server sends for a type. */
export const parserFor = (oid: number): Parser => PARSERS[oid] ?? String;
