import type { Scalar } from "../compiled/query.js";
import type { Cells } from "../compiled/rows.js";
import type { Request } from "../drivers/driver.js";

/** Several rows in one statement are much faster than one; past this many values there is little more to gain. */
const VALUES_PER_STATEMENT = 400;

/** Where the tuple after VALUES starts and ends, if every placeholder is inside it. */
function tupleOf(text: string): [start: number, end: number] | undefined {
  const bare = text.replace(/"[^"]*"|'[^']*'|`[^`]*`/g, (quoted) => " ".repeat(quoted.length));
  const keyword = /\bVALUES\s*(?=\()/.exec(bare);
  if (!keyword) return undefined;
  const start = keyword.index + keyword[0].length;
  let end = start;
  for (let depth = 0; end < bare.length && (end === start || depth > 0); end++) {
    depth += bare[end] === "(" ? 1 : bare[end] === ")" ? -1 : 0;
  }
  return (bare.slice(0, start) + bare.slice(end)).includes("?") ? undefined : [start, end];
}

/**
 * Turns a statement that inserts one row into requests that insert `rows`, several at a time.
 * A slot past a row's cells takes its value from the request. The parameters are ready to bind, with booleans as 0 or 1.
 */
export function repeatTuple(request: Request, rows: readonly Cells[]): Request[] {
  const { text, slots, values } = request;
  const tuple = tupleOf(text);
  const most = tuple && slots.length ? Math.ceil(VALUES_PER_STATEMENT / slots.length) : 1;
  const [start = 0, end = 0] = tuple ?? [];

  function paramsOf(first: number, count: number): Scalar[] {
    const params = new Array<Scalar>(count * slots.length);
    for (let index = first, next = 0; index < first + count; index++) {
      const row = rows[index]!;
      for (let nth = 0; nth < slots.length; nth++) {
        const slot = slots[nth]!;
        const value = slot < row.length ? row[slot] : (values[slot] as Scalar);
        params[next++] = typeof value === "boolean" ? Number(value) : (value ?? null);
      }
    }
    return params;
  }

  function requestsFor(from: number, to: number, count: number): Request[] {
    if (from === to) return [];
    // Made as they are needed, the lists die young and cost the garbage collector nothing.
    function* lists(): Generator<Scalar[]> {
      for (let first = from; first < to; first += count) yield paramsOf(first, count);
    }
    const repeated = text.slice(0, end) + `, ${text.slice(start, end)}`.repeat(count - 1) + text.slice(end);
    return [{ ...request, each: { [Symbol.iterator]: lists }, sent: repeated }];
  }

  const whole = rows.length - (rows.length % most);
  return [...requestsFor(0, whole, most), ...requestsFor(whole, rows.length, 1)];
}
