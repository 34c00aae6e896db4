// `insert(!!rows)` and `upsert`: from blocks of rows to the statements that write them. The compiled chain brings this code
// with it, so an app that only reads ships none.
import { upgradeSqliteInsert } from "../compiled/format1/sqlite.js";
import { statementFor } from "../compiled/statements.js";
import { type Block, columnOf, countRows, type Run } from "../contract/blocks.js";
import type { Query } from "../contract/query.js";
import { addedUp, type Request, type Result } from "../contract/request.js";
import { repeatTuple } from "../engines/repeat-tuple.js";
import { storesIntegers } from "../engines/sqlite/affinity.js";
import { inOneBatch, rowByRow } from "./batch.js";
import { load, MANY_ROWS } from "./load.js";
import { gatheredRuns, partsOf, runsOf } from "./runs.js";
import { run, type Scope } from "./scope.js";
import { transact } from "./transaction.js";

const flagsOf = (blocks: readonly Block[], width: number, column: number): number[] =>
  blocks.flatMap((block) => Array<number>(block.length / width).fill(Number(block[column] !== undefined)));

/** `BulkWrite` says what the statement's slots index. */
function requestOf(
  { engine }: Scope,
  { chain, values: own }: Query,
  blocks: readonly Block[],
  uncast = false,
): Request {
  const compiled = chain.sql[engine.dialect]!;
  const { layout, width } = compiled.bulk!;
  const first = blocks[0]?.slice(0, width) ?? Array<null>(width).fill(null);
  const cells = first.map((cell, column) => (layout === "row" ? (cell ?? null) : columnOf(blocks, width, column)));
  const flags = first.map((cell, column) =>
    layout === "whole" ? flagsOf(blocks, width, column) : Number(cell !== undefined),
  );
  const values = [...cells, ...flags, Number(uncast), ...own.slice(1)];
  const statement = statementFor(compiled, values, chain, engine);
  const isOldSqlite = !compiled.format && engine.dialect === "sqlite";
  return { statement: isOldSqlite ? upgradeSqliteInsert(statement) : statement, values, chain, writes: true };
}

/** The request for the first row alone, to show and explain. */
function firstRow(scope: Scope, query: Query): Request {
  const { width } = query.chain.sql[scope.engine.dialect]!.bulk!;
  const [block] = query.values[0] as Block[];
  return requestOf(scope, query, block ? [block.slice(0, width)] : []);
}

/** Writes all the rows, or none. */
async function writeAll(scope: Scope, query: Query): Promise<Result> {
  const { engine, session } = scope;
  const { layout, width, copy, integers, ...apart } = query.chain.sql[engine.dialect]!.bulk!;
  const blocks = query.values[0] as Block[];
  const count = countRows(blocks, width);
  if (layout === "whole") return count ? run(scope, requestOf(scope, query, blocks)) : addedUp([]);
  const byRow = layout === "row";
  const parts = engine.lacksTransactions
    ? gatheredRuns(blocks, width)
    : runsOf(blocks, width).flatMap((whole) => partsOf(whole, byRow ? {} : apart, !!copy && !scope.signal));

  async function writeParts(inside: Scope): Promise<Result> {
    const uncast =
      !!integers && count >= MANY_ROWS && !session.isStateless && (await storesIntegers(inside.session, integers));
    const insertOf = (part: Run): Request => requestOf(scope, query, part.blocks, uncast);
    const results: Result[] = [];
    for (const part of parts) {
      const loaded = copy && (await load(inside, part, copy, insertOf));
      if (loaded !== undefined) {
        results.push({ rows: [], rowsAffected: loaded });
        continue;
      }
      const insert = insertOf(part);
      const requests = byRow && count > 1 ? repeatTuple(insert, rowByRow(scope, part), session.isStateless) : [insert];
      for (const request of requests) results.push(await run(inside, request));
    }
    return addedUp(results);
  }

  /** One statement is all or nothing by itself. Many rows get a transaction anyway, which COPY needs. */
  function fitsOneStatement(): boolean {
    if (!byRow) return parts.length <= 1 && (count < MANY_ROWS || !!session.isStateless);
    if (count <= 1) return true;
    // Only a client with no transactions gets a statement for this very number of rows.
    return !!session.isStateless && blocks.length === 1 && !!requestOf(scope, query, blocks).statement.marks?.length;
  }

  if (session.takesBatches) return inOneBatch(scope, writeParts);
  if (engine.lacksTransactions || fitsOneStatement()) return writeParts(scope);
  try {
    return await transact(scope, writeParts);
  } catch (error) {
    // It spoils an outer transaction as any failed statement does, however many statements it took.
    if (scope.tx) scope.tx.cause ??= error;
    throw error;
  }
}

export const bulkWriter = { firstRow, writeAll };

export type BulkWriter = typeof bulkWriter;
