import { fail } from "../contract/errors.js";
import type { Cursor, Request } from "../contract/request.js";
import { deadline, onAbort, unlessAborted } from "../sessions/deadlines.js";
import type { CallOptions } from "./options.js";
import { locate, startReport, traced } from "./reports.js";
import type { Scope } from "./scope.js";

/** How to end a stream that has started. It is apart from the generator, which may have been collected by then. */
interface Handle {
  end?: (failure?: unknown) => Promise<void>;
}

/** Cloudflare's runtime can be without this class. */
const dropped = globalThis.FinalizationRegistry && new FinalizationRegistry((handle: Handle) => handle.end?.());

async function* rowsOf<Row>(
  handle: Handle,
  scope: Scope,
  request: Request,
  options?: CallOptions,
): AsyncGenerator<Row, void> {
  if (request.writes) fail("BAD_VALUE", "Run a write with execute or collect.");
  const { signal, clear } = deadline(options?.timeout ?? scope.timeout, options?.signal, scope.signal);
  const report = startReport(scope, request);
  let cursor: Cursor | undefined;
  let rowsRead = 0;
  let failure;

  let closing: Promise<unknown> | undefined;
  function close(): Promise<unknown> | undefined {
    // Closing can throw at once, or later.
    if (cursor) closing ??= Promise.allSettled([Promise.resolve().then(cursor.close)]);
    return closing;
  }
  // An abort frees the connection even if nobody asks for another row.
  const stopListening = onAbort(signal, close);

  const ended = new Promise<void>((resolve, reject) => {
    handle.end = async (error) => {
      handle.end = undefined;
      // The deadline stays until the cursor is closed, as the server may have gone silent.
      await close();
      stopListening();
      clear();
      report(error);
      if (error) reject(error);
      else resolve();
    };
  });
  Promise.allSettled([ended, traced(scope, request, () => ended)]);

  try {
    cursor = await scope.session.open({ ...request, signal, rowsRead: () => rowsRead });
    for (;;) {
      signal?.throwIfAborted();
      const batch = await unlessAborted(Promise.resolve(cursor.next()), signal);
      if (!batch.length) return;
      for (const cells of batch) {
        signal?.throwIfAborted();
        rowsRead++;
        yield request.chain?.decode(cells) as Row;
      }
    }
  } catch (error) {
    failure = locate(signal?.reason ?? error, request);
    throw failure;
  } finally {
    await handle.end?.(failure);
  }
}

export function streamRows<Row>(scope: Scope, request: Request, options?: CallOptions): AsyncGenerator<Row, void> {
  const handle: Handle = {};
  const rows = rowsOf<Row>(handle, scope, request, options);
  dropped?.register(rows, handle);
  return rows;
}
