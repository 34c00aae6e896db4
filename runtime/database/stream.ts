import type { Cursor, Request } from "../drivers/driver.js";
import type { CallOptions } from "./options.js";
import { locate, type Scope } from "./scope.js";

export async function* streamRows<Row>(
  outer: Scope,
  request: Request,
  options?: CallOptions,
): AsyncGenerator<Row, void> {
  const [scope, done] = outer.limited(options);
  const { signal } = scope;
  const start = performance.now();
  let cursor: Cursor | undefined;
  let closing: Promise<unknown> | undefined;
  let failure;
  const close = (): Promise<unknown> => (closing ??= Promise.allSettled([cursor?.close()]));
  try {
    cursor = await scope.session.open({ ...request, signal });
    // An abort frees the connection even if nobody asks for another row.
    signal?.addEventListener("abort", close);
    for (;;) {
      signal?.throwIfAborted();
      const batch = await cursor.next();
      signal?.throwIfAborted();
      if (!batch.length) return;
      for (const cells of batch) {
        signal?.throwIfAborted();
        yield request.chain?.decode(cells) as Row;
      }
    }
  } catch (error) {
    throw (failure = locate(signal?.aborted ? signal.reason : error, request));
  } finally {
    signal?.removeEventListener("abort", close);
    done();
    await close();
    scope.report(request, start, failure);
  }
}
