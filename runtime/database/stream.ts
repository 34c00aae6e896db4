import type { Cursor, Request } from "../contract/request.js";
import { fail } from "../contract/errors.js";
import type { CallOptions } from "./options.js";
import { limit, locate, type Scope, startReport } from "./scope.js";

export async function* streamRows<Row>(
  scope: Scope,
  request: Request,
  options?: CallOptions,
): AsyncGenerator<Row, void> {
  if (request.writes) fail("BAD_VALUE", "Run a write with execute or collect.");
  const [{ signal }, done] = limit(scope, options);
  const report = startReport(scope, request);
  let cursor: Cursor | undefined;
  let closing: Promise<unknown> | undefined;
  let failure;
  const close = (): Promise<unknown> => (closing ??= Promise.allSettled([cursor?.close()]));
  try {
    cursor = await scope.session.open({ ...request, signal });
    // An abort frees the connection even if nobody asks for another row.
    signal?.addEventListener("abort", close);
    for (;;) {
      const batch = await cursor.next();
      signal?.throwIfAborted();
      if (!batch.length) return;
      for (const cells of batch) {
        yield request.chain?.decode(cells) as Row;
        signal?.throwIfAborted();
      }
    }
  } catch (error) {
    throw (failure = locate(signal?.reason ?? error, request));
  } finally {
    signal?.removeEventListener("abort", close);
    done();
    await close();
    report(failure);
  }
}
