// Turns blocks of rows into DuckDB's chunks of columns. The appender casts each column to the table's type.
import type { DuckDBDataChunk, DuckDBType, DuckDBValue, DuckDBVector } from "@duckdb/node-api";
import { type Block, kindOfCells, type Run } from "../../compiled/blocks.js";
import { isCalendarDate } from "../../compiled/checks.js";
import type { Scalar } from "../../compiled/query.js";
import { type Client, DAY_MILLIS, TYPE } from "./client.js";

const CHUNK_ROWS = 2048;

/** By the `typeof` of a column's cells. */
const CELL_KINDS = ["string", "number", "boolean", "bigint", "object"];
const ONE_OF_EACH = "SELECT '', 0::DOUBLE, TRUE, 0::BIGINT, ''::BLOB";

/** The client's class and types. They come from a result, as they must be those of the application's copy of it. */
export interface ChunkParts {
  readonly Chunk: typeof DuckDBDataChunk;
  readonly cellTypes: readonly DuckDBType[];
}

export async function chunkPartsOf(client: Client): Promise<ChunkParts> {
  const sample = await client.run(ONE_OF_EACH);
  return { Chunk: sample.getChunk(0).constructor as typeof DuckDBDataChunk, cellTypes: sample.columnTypes() };
}

/** One of the table's columns, and the position of its cell in each row. */
export interface Slot {
  readonly position: number;
  readonly type: DuckDBType;
}

type Days = ReadonlyMap<Scalar | undefined, { readonly days: number }>;

/** A column has few different days, so this is faster than DuckDB's cast. Gives `undefined` if a cell is no date. */
function daysOf({ blocks, width }: Run, position: number): Days | undefined {
  const days = new Map<Scalar | undefined, { days: number }>();
  for (const block of blocks) {
    for (let at = position; at < block.length; at += width) {
      const cell = block[at];
      if (cell === null || days.has(cell)) continue;
      if (typeof cell !== "string" || !isCalendarDate(cell)) return undefined;
      days.set(cell, { days: Date.parse(cell) / DAY_MILLIS });
    }
  }
  return days;
}

function fill(vector: DuckDBVector, blocks: readonly Block[], width: number, position: number, days?: Days): void {
  const nulls: number[] = [];
  let row = 0;
  for (const block of blocks) {
    for (let at = position; at < block.length; at += width, row++) {
      const cell = block[at];
      if (cell === null) nulls.push(row);
      else vector.setItem(row, (days?.get(cell) ?? (typeof cell === "object" ? { bytes: cell } : cell)) as DuckDBValue);
    }
  }
  // Last, as each item takes the client much longer once the vector has a null.
  for (const each of nulls) vector.setItem(each, null);
  vector.flush();
}

/** Gives one chunk again and again, each time with the next rows. */
export function* chunksOf(
  { Chunk, cellTypes }: ChunkParts,
  run: Run,
  slots: readonly Slot[],
): Generator<DuckDBDataChunk> {
  const { blocks, width } = run;
  const days = slots.map(({ position, type }) => (type.typeId === TYPE.date ? daysOf(run, position) : undefined));
  const cellType = (position: number): DuckDBType =>
    cellTypes[CELL_KINDS.indexOf(kindOfCells(run, position) ?? "string")]!;
  const chunk = Chunk.create(slots.map(({ position, type }, index) => (days[index] ? type : cellType(position))));
  for (let first = 0, next = 0; first < blocks.length; first = next) {
    let cells = 0;
    while (next < blocks.length && cells + blocks[next]!.length <= CHUNK_ROWS * width) cells += blocks[next++]!.length;
    chunk.reset();
    chunk.rowCount = cells / width;
    const part = blocks.slice(first, next);
    slots.forEach(({ position }, index) => fill(chunk.getColumnVector(index), part, width, position, days[index]));
    yield chunk;
  }
}
