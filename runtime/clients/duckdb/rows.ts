// Turns DuckDB's columns into rows of cells that the decoders take.
import type { DuckDBDataChunk, DuckDBVector } from "@duckdb/node-api";
import type { RawRow } from "../../contract/request.js";
import { DAY_MILLIS, TYPE } from "./client.js";

type Reader = (row: number) => unknown;

const MAX_DATE_TEXTS = 20_000;
/** Each text has 16 bytes in a vector: its length, and then all of it if it is this short, or else its start. */
const INLINE_BYTES = 12;

const floorDivide = (a: bigint, b: bigint): number => Number(a / b - (a % b < 0n ? 1n : 0n));

const dateTexts = new Map<number, string>();

/** A column has few different days, and spelling one is slow. */
function dateText({ days }: { days: number }): string {
  let text = dateTexts.get(days);
  if (text === undefined) {
    if (dateTexts.size >= MAX_DATE_TEXTS) dateTexts.clear();
    dateTexts.set(days, (text = new Date(days * DAY_MILLIS).toJSON()?.slice(0, -14) ?? "infinity"));
  }
  return text;
}

const CONVERTERS: Readonly<Record<number, (item: never) => unknown>> = {
  [TYPE.bigint]: (item: bigint) => (Number.isSafeInteger(Number(item)) ? Number(item) : item),
  [TYPE.date]: dateText,
  [TYPE.timestamp]: ({ micros }: { micros: bigint }) => new Date(floorDivide(micros, 1000n)),
  [TYPE.timestampZoned]: ({ micros }: { micros: bigint }) => new Date(floorDivide(micros, 1000n)),
  [TYPE.timestampSeconds]: ({ seconds }: { seconds: bigint }) => new Date(Number(seconds) * 1000),
  [TYPE.timestampMillis]: ({ millis }: { millis: bigint }) => new Date(Number(millis)),
  [TYPE.timestampNanos]: (item: { nanos: bigint; isFinite: boolean }) =>
    new Date(item.isFinite ? floorDivide(item.nanos, 1_000_000n) : NaN),
  [TYPE.blob]: ({ bytes }: { bytes: Uint8Array }) => bytes,
};

/** Decimals, uuids, times and the like go as their text. */
const spelled = (item: unknown): unknown => (typeof item === "object" ? String(item) : item);

/** The client decodes text slowly, and drops a U+FEFF at its start, so this looks at the vector's own bytes. */
function textReader(vector: DuckDBVector): Reader {
  const { dataView, validity } = vector as { dataView?: DataView; validity?: { itemValid(row: number): boolean } };
  if (!dataView || !validity) return (row) => vector.getItem(row);
  const bytes = Buffer.from(dataView.buffer, dataView.byteOffset, dataView.byteLength);
  return (row) => {
    if (!validity.itemValid(row)) return null;
    const start = row * 16 + 4;
    const length = dataView.getUint32(row * 16, true);
    if (length <= INLINE_BYTES) return bytes.toString("utf8", start, start + length);
    const text = vector.getItem(row) as string;
    const startsWithMark = bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf;
    return startsWithMark && Buffer.byteLength(text) < length ? `\ufeff${text}` : text;
  };
}

function readerOf(vector: DuckDBVector): Reader {
  const { typeId } = vector.type;
  if (typeId === TYPE.varchar) return textReader(vector);
  const convert = CONVERTERS[typeId] ?? spelled;
  return (row) => {
    const item = vector.getItem(row);
    return item === null ? null : convert(item as never);
  };
}

/** Appends the chunk's rows to `rows`. */
export function readChunk(chunk: DuckDBDataChunk, rows: RawRow[] = []): RawRow[] {
  const { rowCount, columnCount } = chunk;
  const readers = Array.from({ length: columnCount }, (_, column) => readerOf(chunk.getColumnVector(column)));
  for (let row = 0; row < rowCount; row++) {
    const cells = new Array<unknown>(columnCount);
    for (let column = 0; column < columnCount; column++) cells[column] = readers[column]!(row);
    rows.push(cells);
  }
  // The vectors point into the chunk's memory, so it must not be collected before this line.
  chunk.reset();
  return rows;
}
