import { fail } from "../contract/errors.js";
import type { Cursor, RawRow, Request } from "../contract/request.js";
import { type Deadline, deadline, onAbort, unlessAborted } from "../sessions/deadlines.js";
import type { CallOptions } from "./options.js";
import { locate, startReport, traced } from "./reports.js";
import type { Scope } from "./scope.js";

/** What a stream holds. It is apart from the generator, so that it can be closed once that has been dropped. */
class Reading {
  rowsRead = 0;
  #cursor?: Cursor;
  #limit?: Deadline;
  #closing?: Promise<unknown>;
  #onEnd?: (failure: unknown) => void;

  async open(scope: Scope, request: Request, { signal, timeout = scope.timeout }: CallOptions = {}): Promise<void> {
    this.#limit = deadline(timeout, signal, scope.signal);
    const report = startReport(scope, request);
    const ended = new Promise((resolve, reject) => {
      this.#onEnd = (failure) => {
        stopListening();
        report(failure);
        (failure ? reject : resolve)(failure);
      };
    });
    traced(scope, request, () => ended).catch(() => {});
    let stopListening = (): void => {};
    this.#cursor = await scope.session.open({ ...request, signal: this.signal, rowsRead: () => this.rowsRead });
    // An abort frees the connection even if nobody asks for another row.
    stopListening = onAbort(this.signal, () => void this.#close());
  }

  get signal(): AbortSignal | undefined {
    return this.#limit?.signal;
  }

  async next(): Promise<readonly RawRow[]> {
    this.signal?.throwIfAborted();
    return unlessAborted(Promise.resolve(this.#cursor!.next()), this.signal);
  }

  #close(): Promise<unknown> {
    this.#closing ??= (async () => this.#cursor?.close())().catch(() => {});
    return this.#closing;
  }

  /** The deadline stays until the cursor is closed, as the server may have gone silent. */
  async end(failure?: unknown): Promise<void> {
    await this.#close();
    this.#limit?.clear();
    this.#onEnd?.(failure);
    this.#onEnd = undefined;
  }
}

/** Cloudflare's runtime can be without this class. */
const dropped = globalThis.FinalizationRegistry && new FinalizationRegistry((reading: Reading) => void reading.end());

async function* rowsOf<Row>(
  reading: Reading,
  scope: Scope,
  request: Request,
  options?: CallOptions,
): AsyncGenerator<Row, void> {
  if (request.writes) fail("BAD_VALUE", "Run a write with execute or collect.");
  let failure;
  try {
    await reading.open(scope, request, options);
    const { signal } = reading;
    for (let batch = await reading.next(); batch.length; batch = await reading.next()) {
      for (const cells of batch) {
        signal?.throwIfAborted();
        reading.rowsRead++;
        yield request.chain?.decode(cells) as Row;
      }
    }
  } catch (error) {
    failure = locate(reading.signal?.reason ?? error, request);
    throw failure;
  } finally {
    await reading.end(failure);
  }
}

export function streamRows<Row>(scope: Scope, request: Request, options?: CallOptions): AsyncGenerator<Row, void> {
  const reading = new Reading();
  const rows = rowsOf<Row>(reading, scope, request, options);
  dropped?.register(rows, reading);
  return rows;
}
