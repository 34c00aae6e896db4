// The REPL with no terminal: no prompts, and each input ends before the next begins.
import { createInterface } from "node:readline";
import { type Evaluator, isIncomplete } from "./evaluator.js";

/** Gives the exit code. An error does not stop the inputs after it, as it would not on a terminal. */
export async function readPiped(evaluator: Evaluator): Promise<number> {
  let pending = "";
  let hasFailed = false;
  const runPending = async (): Promise<void> => {
    if (pending.trim() && !(await evaluator.run(pending))) hasFailed = true;
    pending = "";
  };
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    if (line.trim() === ".exit") break;
    pending += `${line}\n`;
    if (!isIncomplete(pending)) await runPending();
  }
  await runPending();
  return hasFailed ? 1 : 0;
}
