// One statement on the server, from its start to the answer that says that it is complete.
import { fail } from "../../contract/errors.js";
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
/** So many calls in a row that end with no answer at all are not a server's. */
const MAX_EMPTY_CALLS = 3;

const broken = (problem: string): never => fail("CONNECTION_LOST", `Spark's result broke off: ${problem}.`);

/** The server ends each call after two minutes or a gigabyte. The next goes on after the last answer. */
async function* answersOf(
  channel: Channel,
  operation: Operation,
  plan: object,
  signal?: AbortSignal,
): AsyncGenerator<ExecuteAnswer, void> {
  let answers = channel.stream<ExecuteAnswer>("ExecutePlan", { ...operation, plan, options: OPTIONS }, signal);
  let after: string | undefined;
  for (let emptyCalls = 0; emptyCalls < MAX_EMPTY_CALLS; emptyCalls++) {
    for await (const answer of answers) {
      if (answer.instance !== operation.instance) broken("another session answered");
      if (answer.complete) return;
      after = answer.id;
      emptyCalls = 0;
      yield answer;
    }
    answers = channel.stream<ExecuteAnswer>("ReattachExecute", { ...operation, after }, signal);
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
