// The server drops a reader that takes nothing for `http_send_timeout`, 30 seconds by default, and no query can raise
// that. So while a stream's reader pauses, some more is read into memory now and then.
import { TidychainError } from "../../contract/errors.js";

type Batches = AsyncGenerator<string[], void>;

const INTERVAL_MS = 10_000;
/** In characters. The server notices only once the buffers of both sockets have room again. */
const PORTION = 4_000_000;
const MOST_AHEAD = 64_000_000;

const sizeOf = (lines: readonly string[]): number => lines.reduce((sum, line) => sum + line.length + 1, 0);

function blamePause(error: unknown, milliseconds: number): unknown {
  const { code, message } = error as { code?: string; message: string };
  if (code !== "ECONNRESET" && !/in the stream|Timeout exceeded while writing/.test(message)) return error;
  const problem = `The stream was cut off after its reader had paused for ${Math.round(milliseconds / 1000)} seconds.`;
  const advice =
    "ClickHouse drops a reader that pauses past the server's http_send_timeout. Raise that, or read faster.";
  return new TidychainError("CONNECTION_LOST", `${problem} ${advice}`);
}

export async function* readingAhead(batches: Batches): Batches {
  const ahead: Promise<IteratorResult<string[], void>>[] = [];
  let size = 0;
  let isPaused = false;
  let isFilling = false;
  let longestPause = 0;

  async function fetch(): Promise<IteratorResult<string[], void>> {
    const batch = await batches.next();
    size += sizeOf(batch.value ?? []);
    return batch;
  }

  async function fill(): Promise<void> {
    if (isFilling) return;
    isFilling = true;
    const goal = Math.min(size + PORTION, MOST_AHEAD);
    while (isPaused && size < goal) {
      const batch = fetch();
      ahead.push(batch);
      // The reader meets the end, or the error, in its turn.
      const [outcome] = await Promise.allSettled([batch]);
      if (outcome.status === "rejected" || outcome.value.done) return;
    }
    isFilling = false;
  }

  const timer = setInterval(fill, INTERVAL_MS).unref();
  try {
    for (let batch = await fetch(); !batch.done; batch = await (ahead.shift() ?? fetch())) {
      size -= sizeOf(batch.value);
      const pausedAt = Date.now();
      isPaused = true;
      yield batch.value;
      isPaused = false;
      longestPause = Math.max(longestPause, Date.now() - pausedAt);
    }
  } catch (error) {
    throw longestPause >= 1000 ? blamePause(error, longestPause) : error;
  } finally {
    isPaused = false;
    clearInterval(timer);
    await batches.return();
  }
}
