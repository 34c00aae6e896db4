import { type Block, fullLength, kindOfCells, rowsOf, type Run } from "../contract/blocks.js";
import { edited } from "../contract/edits.js";
import { addedUp, type ParamLists, type Request, type Result } from "../contract/request.js";
import type { Scalar, Statement } from "../contract/statement.js";

/** The statement with its marked tuple standing `count` times. Only the last has places. */
export function withTuples(statement: Statement, count: number): Statement {
  const tuple = statement.marks?.find(({ kind }) => kind === "row");
  if (!tuple || count <= 1) return statement;
  const others = `${statement.text.slice(tuple.start, tuple.end)}, `.repeat(count - 1);
  // Put before the tuple, they stay within a step that ends with it.
  return edited(statement, [{ start: tuple.start, end: tuple.start, text: others }]);
}

const runOn: ParamLists["runOn"] = async (send, request, bind) => {
  const { text, types = {} } = request.statement;
  // The rows' cells are ready to bind, but a list in an upsert's `$set` is not.
  const hasList = Object.values(types).some((type) => type.endsWith("[]"));
  const results: Result[] = [];
  for (const params of request.each!) {
    const result = send(text, hasList ? params.map(bind) : (params as unknown[]), request);
    results.push("then" in result ? await result : result);
  }
  return addedUp(results);
};

/**
 * Turns a statement that inserts one row into requests that insert a run, a full block at a time. The rows of other
 * blocks go one by one, so that few statements are prepared, unless `wholeBlocks` is set.
 * A slot past a row's cells takes its value from the request. The parameters are ready to bind, with booleans as 0 or 1.
 */
export function repeatTuple(request: Request, run: Run, wholeBlocks = false): Request[] {
  const { blocks, width } = run;
  const { statement, values } = request;
  const { slots } = statement;
  const canRepeat = statement.marks?.some(({ kind }) => kind === "row");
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
    const repeated = withTuples(statement, alike[0]!.length / width);
    return [{ ...request, statement: repeated, shown: statement.text, each: { [Symbol.iterator]: lists, runOn } }];
  }

  if (canRepeat && wholeBlocks && blocks[0]!.length > width) return blocks.flatMap((block) => requestsFor([block]));
  let full = 0;
  while (canRepeat && blocks[full]?.length === fullLength(width)) full++;
  return [...requestsFor(blocks.slice(0, full)), ...requestsFor(rowsOf(blocks.slice(full), width))];
}
