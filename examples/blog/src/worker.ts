import { setTimeout as sleep } from "node:timers/promises";
import type { Database } from "tidychain";
import { lockedBody, setWords, takeJob } from "./queries.js";

const IDLE_MS = 250;

/** Taking a job and doing it are one transaction, so the job of a worker that fails goes back to the queue. */
const countWords = (db: Database): Promise<boolean> =>
  db.transaction(async (tx) => {
    const job = await tx.first(takeJob);
    if (!job) return false;
    const post = await tx.first(lockedBody(job.postId));
    if (post) await tx.execute(setWords(job.postId, post.body.match(/\S+/g)?.length ?? 0));
    return true;
  });

/** Does jobs for as long as the process lives. Any number of workers may share the queue. */
export async function work(db: Database): Promise<never> {
  for (;;) {
    const didWork = await countWords(db).catch((error: unknown) => console.error(error));
    if (!didWork) await sleep(IDLE_MS);
  }
}
