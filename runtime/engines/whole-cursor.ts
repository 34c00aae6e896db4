import type { Cursor, RawRow } from "../contract/request.js";

/** A cursor over rows that were all read already. */
export function wholeCursor(rows: readonly RawRow[]): Cursor {
  const batches = [rows];
  return { next: () => batches.pop() ?? [], close() {} };
}
