import type { Cursor, RawRow } from "../../contract/request.js";
import type { OpenScratch, SqliteDatabase } from "./database.js";

const BATCH_ROWS = 1000;

/**
 * SQLite cannot write while it is being read. So the cursor lists in `spills` a function that moves its remaining rows
 * to a temporary file, which frees the connection and keeps memory flat.
 */
export function openCursor(source: IterableIterator<RawRow>, spills: Set<() => void>, open: OpenScratch): Cursor {
  let rows = source;
  let isDrained = false;
  let file: SqliteDatabase | undefined;
  let failure: unknown;

  function read(): RawRow[] {
    if (failure) throw failure;
    const batch: RawRow[] = [];
    // node:sqlite starts again when it is asked past the end.
    while (!isDrained && batch.length < BATCH_ROWS) {
      const { done, value } = rows.next();
      if (done) isDrained = true;
      else batch.push(value);
    }
    return batch;
  }

  function spill(): void {
    spills.delete(spill);
    if (isDrained) return;
    try {
      const names = first[0]!.map((_, index) => `c${index}`);
      file = open();
      file.prepare("BEGIN").run();
      file.prepare(`CREATE TABLE t(${names})`).run();
      const insert = file.prepare(`INSERT INTO t VALUES(${names.fill("?")})`);
      for (const row of source) insert.run(...row);
      rows = file.prepare("SELECT * FROM t").raw().safeIntegers(true).iterate();
    } catch (error) {
      // The fault is the stream's, not that of the write that made it move.
      failure = error;
      source.return?.();
    }
  }

  // Reading now takes the file's lock, or fails while another attempt is still safe.
  const first = read();
  const ahead = [first];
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
