// Turns a batch in Arrow's format into rows of cells that the decoders take.
import type { DataType } from "@uwdata/flechette";
import { fail } from "../../contract/errors.js";
import type { RawRow } from "../../contract/request.js";
import { toHex } from "../../engines/hex.js";
import { shortest } from "../../engines/singles.js";
import type { Packages } from "./packages.js";

type Arrow = Packages["arrow"];
type Converter = (item: never) => unknown;

/** Without these, the library would round. */
const EXACT = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };
const MAX_DATE_TEXTS = 20_000;

const dateTexts = new Map<number, string>();

/** A column has few different days, and spelling one is slow. */
function dateText(millis: number): string {
  let text = dateTexts.get(millis);
  if (text === undefined) {
    if (dateTexts.size >= MAX_DATE_TEXTS) dateTexts.clear();
    text = new Date(millis).toJSON()?.slice(0, -14) ?? "infinity";
    dateTexts.set(millis, text);
  }
  return text;
}

function wholeNumber(item: bigint): number | bigint {
  const number = Number(item);
  return Number.isSafeInteger(number) ? number : item;
}

/** Rounds down, before 1970 too. */
const instant = (micros: bigint): Date => new Date(Number(micros / 1000n - (micros % 1000n < 0n ? 1n : 0n)));

function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** JSON text of a value, in which numbers keep all their digits. */
function jsonOf(arrow: Arrow, type: DataType, item: unknown): string {
  const { Type } = arrow;
  if (item === null) return "null";
  if (type.typeId === Type.List || type.typeId === Type.LargeList) {
    return `[${Array.from(item as unknown[], (each) => jsonOf(arrow, type.children[0].type, each))}]`;
  }
  if (type.typeId === Type.Struct) {
    if (type.children.some(({ metadata }) => metadata?.get("variant") === "true")) {
      fail("BAD_CELL", "A VARIANT cannot leave Spark as it is. Convert it with to_json.");
    }
    if (type.children.some(({ name }) => name === "__proto__")) {
      fail("BAD_CELL", "A field named __proto__ cannot leave Spark in a STRUCT. Convert that with to_json.");
    }
    const fields = item as Record<string, unknown>;
    return `{${type.children.map((field) => `${JSON.stringify(field.name)}:${jsonOf(arrow, field.type, fields[field.name])}`)}}`;
  }
  if (type.typeId === Type.Map) {
    const [keys, values] = (type.children[0].type as Extract<DataType, { typeId: typeof Type.Struct }>).children;
    const entries = (item as [unknown, unknown][]).map(([key, value]) => {
      const name = jsonOf(arrow, keys!.type, key);
      return `${name.startsWith('"') ? name : JSON.stringify(name)}:${jsonOf(arrow, values!.type, value)}`;
    });
    return `{${entries}}`;
  }
  const cell = converterOf(arrow, type)?.(item as never) ?? item;
  if (type.typeId === Type.Decimal || typeof cell === "bigint") return String(cell);
  if (typeof cell === "number" && !Number.isFinite(cell)) return `"${cell}"`;
  return JSON.stringify(ArrayBuffer.isView(cell) ? toHex(cell as Uint8Array) : cell);
}

/** Gives nothing for a type whose items are cells as they are. */
function converterOf(arrow: Arrow, type: DataType): Converter | undefined {
  const { Type } = arrow;
  switch (type.typeId) {
    case Type.Int:
      return type.bitWidth === 64 ? wholeNumber : undefined;
    case Type.Float:
      return type.precision === arrow.Precision.SINGLE ? shortest : undefined;
    case Type.Decimal:
      return (unscaled: bigint) => decimalText(unscaled, type.scale);
    case Type.Date:
      return dateText;
    case Type.Timestamp:
      return instant;
    case Type.List:
    case Type.LargeList:
    case Type.Struct:
    case Type.Map:
      return (item: unknown) => jsonOf(arrow, type, item);
    default:
      return undefined;
  }
}

/** `chunks` are the pieces of one batch. */
export function readBatch(arrow: Arrow, chunks: readonly Uint8Array[]): RawRow[] {
  // The copy starts at a multiple of 8 bytes, as the library's typed arrays need.
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let filled = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  const { children: columns, numRows } = arrow.tableFromIPC(bytes, EXACT);
  const rows = Array.from({ length: numRows }, () => new Array<unknown>(columns.length));
  columns.forEach((column, index) => {
    const convert = converterOf(arrow, column.type);
    for (let row = 0; row < numRows; row++) {
      const item: unknown = column.at(row);
      rows[row]![index] = convert && item !== null ? convert(item as never) : item;
    }
  });
  return rows;
}
