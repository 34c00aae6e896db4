// Results come as tab-separated text, which keeps 64-bit numbers exact under any settings.
import { fail } from "../../contract/errors.js";
import type { Cursor, RawRow, Request } from "../../contract/request.js";

export const FORMAT = "TabSeparatedWithNamesAndTypes";

type Reader = (text: string) => unknown;

const ESCAPES: Readonly<Record<string, string>> = {
  b: "\b",
  f: "\f",
  r: "\r",
  n: "\n",
  t: "\t",
  0: "\0",
};

export const unescaped = (text: string): string =>
  text.includes("\\") ? text.replace(/\\(.)/gs, (_, character: string) => ESCAPES[character] ?? character) : text;

const wholeNumber: Reader = (text) => (text.length < 16 ? Number(text) : BigInt(text));
const real: Reader = (text) => (text.endsWith("inf") ? (text[0] === "-" ? -Infinity : Infinity) : Number(text));

function readerOf(type: string, declared = ""): Reader {
  if (declared.startsWith("bytes")) return (text) => Buffer.from(text, "hex");
  const name = type.replace(/^(LowCardinality\(|Nullable\(|SimpleAggregateFunction\(\w+, )+/, "");
  if (/^U?Int\d/.test(name)) return wholeNumber;
  if (/^B?Float/.test(name)) return real;
  return name.startsWith("Bool") ? (text) => text === "true" : unescaped;
}

/** Makes a function from the next lines of one result to their rows. */
export function rowReader({ chain }: Pick<Request, "chain">): (lines: readonly string[]) => RawRow[] {
  let seen = 0;
  let readers: Reader[] = [];
  return (lines) => {
    const rows: RawRow[] = [];
    for (const line of lines) {
      const cells: unknown[] = line.split("\t");
      if (++seen === 2) readers = cells.map((type, index) => readerOf(type as string, chain?.columns[index]?.[1]));
      if (seen <= 2) continue;
      // A server that fails after it has sent rows writes its error where the next row would be.
      if (cells.length !== readers.length || line.endsWith("\r")) fail("DATABASE", "ClickHouse broke off the result.");
      for (let index = 0; index < cells.length; index++) {
        cells[index] = cells[index] === "\\N" ? null : readers[index]!(cells[index] as string);
      }
      rows.push(cells);
    }
    return rows;
  };
}

/** A cursor over batches of lines. Closing it ends their iteration. */
export function cursorOverLines(batches: AsyncGenerator<readonly string[], void>, request: Request): Cursor {
  const read = rowReader(request);
  return {
    async next() {
      for (let batch = await batches.next(); !batch.done; batch = await batches.next()) {
        const rows = read(batch.value);
        if (rows.length) return rows;
      }
      return [];
    },
    close: () => batches.return(),
  };
}
