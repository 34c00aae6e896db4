// One statement on the server, from its start to the answer that says that it is complete.
import { fail, hasCode, TidychainError } from "../../contract/errors.js";
import type { RawRow } from "../../contract/request.js";
import { readBatch } from "./cells.js";
import type { Channel } from "./channel.js";
import type { Caller, ExecuteAnswer } from "./messages.js";
import type { Packages } from "./packages.js";

export interface Operation extends Caller {
  readonly operation: string;
}

/** Only for an execution that can be reattached does the server say when it is complete, and wait for a slow reader. */
const OPTIONS = [{ reattachable: { on: true } }, { chunked: { on: true } }];
/** A server that is at work keeps a call open. One that ends several in a row this soon, with no answer, is not. */
const HASTY_MS = 500;
const MAX_HASTY_CALLS = 3;

const broken = (problem: string): never => fail("CONNECTION_LOST", `Spark's result broke off: ${problem}.`);

/** What it means that the statement failed after it had started. A write may have been done, and must not be repeated. */
function afterStart(error: unknown): unknown {
  const { message } = error as Error;
  if (/^\[INVALID_HANDLE\.OPERATION_ABANDONED/.test(message)) {
    broken("the server gave it up, as nobody read it for minutes");
  }
  if (/^\[INVALID_(HANDLE|CURSOR)\./.test(message)) broken("the server has lost the statement or its session");
  return hasCode(error, "CONNECTION_FAILED") ? new TidychainError("CONNECTION_LOST", message) : error;
}

/** The server ends each call after two minutes or a gigabyte. The next goes on after the last answer. */
async function* answersOf(
  channel: Channel,
  operation: Operation,
  plan: object,
  signal?: AbortSignal,
): AsyncGenerator<ExecuteAnswer, void> {
  let answers = channel.stream<ExecuteAnswer>("ExecutePlan", { ...operation, plan, options: OPTIONS }, signal);
  let after: string | undefined;
  let hasStarted = false;
  let hastyCalls = 0;
  try {
    while (hastyCalls < MAX_HASTY_CALLS) {
      const calledAt = Date.now();
      const before = after;
      for await (const answer of answers) {
        hasStarted = true;
        if (answer.instance !== operation.instance) broken("another session answered");
        if (answer.complete) return;
        after = answer.id;
        yield answer;
      }
      hasStarted = true;
      hastyCalls = after === before && Date.now() - calledAt < HASTY_MS ? hastyCalls + 1 : 0;
      answers = channel.stream<ExecuteAnswer>("ReattachExecute", { ...operation, after }, signal);
    }
  } catch (error) {
    const wasCutOff = /^\[INVALID_CURSOR\./.test((error as Error).message);
    throw hasStarted || wasCutOff ? afterStart(error) : error;
  }
  broken("it ended before it was complete");
}

/** Runs a plan, and gives its rows batch by batch. It throws unless every row has come, once and in order. */
export async function* execute(
  { arrow }: Packages,
  channel: Channel,
  operation: Operation,
  plan: object,
  signal?: AbortSignal,
): AsyncGenerator<RawRow[], void> {
  let rowsSoFar = 0;
  let chunks: Uint8Array[] = [];
  for await (const { batch } of answersOf(channel, operation, plan, signal)) {
    if (!batch) continue;
    if ((batch.offset ?? rowsSoFar) !== rowsSoFar || (batch.chunk ?? 0) !== chunks.length) broken("a batch is missing");
    chunks.push(batch.arrow ?? new Uint8Array());
    if (chunks.length < (batch.chunks ?? 1)) continue;
    const rows = readBatch(arrow, chunks);
    chunks = [];
    if (rows.length !== (batch.rows ?? 0)) broken("a batch lacks rows");
    rowsSoFar += rows.length;
    if (rows.length) yield rows;
  }
  if (chunks.length) broken("a batch is incomplete");
}
