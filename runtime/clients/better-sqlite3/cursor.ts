import type { Database, Statement } from "better-sqlite3";
import type { Cursor, RawRow } from "../../contract/request.js";

const BATCH_ROWS = 1000;

/**
 * SQLite cannot write while it is being read. So the cursor lists in `spills` a function that moves its remaining rows
 * to a temporary file, which frees the connection and keeps memory flat.
 */
export function openCursor(client: Database, statement: Statement, params: unknown[], spills: Set<() => void>): Cursor {
  let rows = statement.iterate(params) as IterableIterator<RawRow>;
  let file: Database | undefined;
  let failure: unknown;

  function spill(): void {
    spills.delete(spill);
    const source = rows;
    try {
      const names = statement.columns().map((_, index) => `c${index}`);
      file = new (client.constructor as new (name: string) => Database)("").exec(`BEGIN;CREATE TABLE t(${names})`);
      const insert = file.prepare(`INSERT INTO t VALUES(${names.fill("?")})`);
      for (const row of source) insert.run(row);
      rows = file.prepare("SELECT * FROM t").raw().safeIntegers().iterate() as typeof rows;
    } catch (error) {
      // The fault is the stream's, not that of the write that made it move.
      failure = error;
      source.return?.();
    }
  }

  function read(): RawRow[] {
    if (failure) throw failure;
    const batch: RawRow[] = [];
    while (batch.length < BATCH_ROWS) {
      const { done, value } = rows.next();
      if (done) break;
      batch.push(value);
    }
    return batch;
  }

  // Reading now takes the file's lock, or fails while another attempt is still safe.
  const ahead = [read()];
  spills.add(spill);
  return {
    // Through setImmediate, so that timers and other requests run: a loop of settled promises would starve them.
    next: () => new Promise(setImmediate).then(() => ahead.pop() ?? read()),
    close() {
      spills.delete(spill);
      rows.return?.();
      file?.close();
    },
  };
}
