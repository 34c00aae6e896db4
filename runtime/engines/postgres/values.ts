// Values go to and from the server as text that is made here, so a client's own types and transforms never touch them.
import type { Sql } from "postgres";
import type { Value } from "../../contract/statement.js";

export const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");

function jsonCell(_key: string, cell: unknown): unknown {
  if (typeof cell === "bigint" || cell === Infinity || cell === -Infinity) return String(cell);
  return ArrayBuffer.isView(cell) ? hex(cell as Uint8Array) : cell;
}

function arrayItem(item: Value | undefined): string {
  if (typeof item === "string") return `"${/["\\]/.test(item) ? item.replace(/["\\]/g, "\\$&") : item}"`;
  return ArrayBuffer.isView(item) ? `"\\\\x${hex(item)}"` : `${item ?? "NULL"}`;
}

/** `asRows` tells an empty set of inline rows from an empty list. */
export function spell(value: Value | undefined, asRows: () => boolean): string | null {
  if (typeof value !== "object") return value === undefined ? null : `${value}`;
  if (value === null) return null;
  if (ArrayBuffer.isView(value)) return `\\x${hex(value)}`;
  if (value.length ? Array.isArray(value[0]) : asRows()) return JSON.stringify(value, jsonCell);
  return `{${(value as readonly Value[]).map(arrayItem).join()}}`;
}

/** Long ago, a zone's offset had seconds. Near the years 1 and 9999, the local year may lie outside them. */
const TIMESTAMPTZ = /^(\d{4,})-(\d\d)-(\d\d) (\d\d):(\d\d):(\d\d)(?:\.(\d{1,3})\d*)?([+-])(\d\d):?(\d*):?(\d*)( BC)?$/;

function parseTimestamptz(text: string): Date | string {
  const parts = TIMESTAMPTZ.exec(text);
  if (!parts) return text;
  const part = (index: number): number => Number(parts[index]);
  const offset = (parts[8] === "-" ? -1 : 1) * (part(9) * 3600 + part(10) * 60 + part(11));
  const instant = new Date(0);
  instant.setUTCFullYear(parts[12] ? 1 - part(1) : part(1), part(2) - 1, part(3));
  instant.setUTCHours(part(4), part(5), part(6) - offset, Number((parts[7] ?? "").padEnd(3, "0")));
  return instant;
}

function parseBytea(text: string): Uint8Array {
  if (text.startsWith("\\x")) return Buffer.from(text.slice(2), "hex");
  // The form of a server with `bytea_output = escape`.
  const unescape = (_: string, code: string): string => (code === "\\" ? code : String.fromCharCode(parseInt(code, 8)));
  return Buffer.from(text.replace(/\\(\\|[0-7]{3})/g, unescape), "latin1");
}

const parseFloating = (text: string): number | string => (text === "NaN" ? text : Number(text));

type Parser = (text: string) => unknown;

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

interface ResultColumn {
  readonly type: number;
  readonly parser?: Parser | null;
  /** The client sets this where it has a parser of its own that reads the bytes directly. */
  readonly decode?: unknown;
}

export type ParserChoice = (column: ResultColumn) => Parser | undefined;

/** Keeps the client's faster parser for booleans, small integers and instants, where that is sure to be right. */
export function parserChoiceFor(sql: Sql): ParserChoice {
  // A column's `decode` is the client's own, unless one of the application's types brings one.
  const ownTypes = Object.values(sql.options.types as Record<string, { parse?: unknown; decode?: unknown }>);
  const isStock = ownTypes.every(({ parse, decode }) => !decode || parse === PARSERS[20]);
  return ({ type, parser, decode }) => {
    const isSafe =
      type === 1184 ? sql.parameters.DateStyle?.startsWith("ISO") : type === 16 || type === 21 || type === 23;
    return (isStock && !!decode && isSafe && parser) || PARSERS[type];
  };
}
