import { type Block, fullLength, kindOfCells, rowsOf, type Run } from "../contract/blocks.js";
import type { Scalar } from "../contract/statement.js";
import type { Request } from "../contract/request.js";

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
 * Turns a statement that inserts one row into requests that insert a run, a full block at a time.
 * A slot past a row's cells takes its value from the request. The parameters are ready to bind, with booleans as 0 or 1.
 */
export function repeatTuple(request: Request, run: Run): Request[] {
  const { blocks, width } = run;
  const { text, slots, values } = request;
  const tuple = slots.length ? tupleOf(text) : undefined;
  const [start = 0, end = 0] = tuple ?? [];
  const takesCells =
    run.given.length === width &&
    slots.length === width &&
    slots.every((slot, nth) => slot === nth && kindOfCells(run, slot) !== "boolean");

  function paramsOf(block: Block): readonly Scalar[] {
    if (takesCells) return block as Scalar[];
    const params = new Array<Scalar>((block.length / width) * slots.length);
    for (let at = 0, next = 0; at < block.length; at += width) {
      for (let nth = 0; nth < slots.length; nth++) {
        const slot = slots[nth]!;
        const value = slot < width ? block[at + slot] : (values[slot] as Scalar);
        params[next++] = typeof value === "boolean" ? Number(value) : (value ?? null);
      }
    }
    return params;
  }

  function requestsFor(alike: readonly Block[]): Request[] {
    if (!alike.length) return [];
    // Made as they are needed, the lists die young and cost the garbage collector nothing.
    function* lists(): Generator<readonly Scalar[]> {
      for (const block of alike) yield paramsOf(block);
    }
    const others = `, ${text.slice(start, end)}`.repeat(alike[0]!.length / width - 1);
    return [{ ...request, each: { [Symbol.iterator]: lists }, sent: text.slice(0, end) + others + text.slice(end) }];
  }

  let full = 0;
  while (tuple && blocks[full]?.length === fullLength(width)) full++;
  return [...requestsFor(blocks.slice(0, full)), ...requestsFor(rowsOf(blocks.slice(full), width))];
}
