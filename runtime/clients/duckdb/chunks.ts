// Turns blocks of rows into DuckDB's chunks of columns. The appender casts each column to the table's type.
import type { DuckDBDataChunk, DuckDBType, DuckDBValue, DuckDBVector } from "@duckdb/node-api";
import type { Block, Run } from "../../contract/blocks.js";
import { type Client, DAY_MILLIS } from "./client.js";

const CHUNK_ROWS = 2048;

const ONE_OF_EACH = "SELECT '', 0::DOUBLE, TRUE, 0::BIGINT, ''::BLOB, DATE '2000-01-01'";
const [TEXT, NUMBER, BOOLEAN, BIGINT, BYTES, DATE] = [0, 1, 2, 3, 4, 5];
const WHOLE = /^U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)$/;

/** By declared type: how its cells go into a chunk, and the types that the appender casts them to just as INSERT does. */
const FORMS: Readonly<Record<string, readonly [form: number, castsTo: RegExp]>> = {
  text: [TEXT, /^(VARCHAR$|ENUM)/],
  enum: [TEXT, /^(VARCHAR$|ENUM)/],
  uuid: [TEXT, /^(VARCHAR|UUID)$/],
  json: [TEXT, /^(VARCHAR|JSON)$/],
  decimal: [TEXT, /^DECIMAL\(\d+,\d+\)$/],
  timestamp: [TEXT, /^TIMESTAMP( WITH TIME ZONE)?$/],
  integer: [NUMBER, WHOLE],
  real: [NUMBER, /^(DOUBLE|FLOAT)$/],
  boolean: [BOOLEAN, /^BOOLEAN$/],
  bigint: [BIGINT, WHOLE],
  bytes: [BYTES, /^BLOB$/],
  date: [DATE, /^DATE$/],
};

export const appendsAsInsert = (declared: string, type: DuckDBType): boolean =>
  !!FORMS[declared]?.[1].test(type.alias ?? String(type));

/** The client's class and types. They come from a result, as they must be those of the application's copy of it. */
export interface ChunkParts {
  readonly Chunk: typeof DuckDBDataChunk;
  readonly cellTypes: readonly DuckDBType[];
}

export async function chunkPartsOf(client: Client): Promise<ChunkParts> {
  const sample = await client.run(ONE_OF_EACH);
  return { Chunk: sample.getChunk(0).constructor as typeof DuckDBDataChunk, cellTypes: sample.columnTypes() };
}

/** One of the table's columns: the position of its cell in each row, and its declared type. */
export interface Slot {
  readonly position: number;
  readonly declared: string;
}

type Converter = (cell: never) => unknown;

/** A column has few different days, so this is faster than DuckDB's cast. */
function dayCounter(): Converter {
  const counted = new Map<string, { days: number }>();
  return (text: string) => {
    let day = counted.get(text);
    if (!day) counted.set(text, (day = { days: Date.parse(text) / DAY_MILLIS }));
    return day;
  };
}

const converterOf = (form: number): Converter | undefined =>
  form === DATE ? dayCounter() : form === BYTES ? (bytes: Uint8Array) => ({ bytes }) : undefined;

function fill(
  vector: DuckDBVector,
  blocks: readonly Block[],
  width: number,
  position: number,
  convert?: Converter,
): void {
  const nulls: number[] = [];
  let row = 0;
  for (const block of blocks) {
    for (let at = position; at < block.length; at += width, row++) {
      const cell = block[at];
      if (cell === null) nulls.push(row);
      else vector.setItem(row, (convert ? convert(cell as never) : cell) as DuckDBValue);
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
  const forms = slots.map(({ declared }) => FORMS[declared]![0]);
  const converters = forms.map(converterOf);
  const chunk = Chunk.create(forms.map((form) => cellTypes[form]!));
  for (let first = 0, next = 0; first < blocks.length; first = next) {
    let cells = 0;
    while (next < blocks.length && cells + blocks[next]!.length <= CHUNK_ROWS * width) cells += blocks[next++]!.length;
    chunk.reset();
    chunk.rowCount = cells / width;
    const part = blocks.slice(first, next);
    slots.forEach(({ position }, index) =>
      fill(chunk.getColumnVector(index), part, width, position, converters[index]),
    );
    yield chunk;
  }
}
