import type { Connection } from "../contract/driver.js";

/** A stream for a client that has no cursors. It fetches all the rows first. */
export const buffered =
  (run: Connection["run"]): Connection["stream"] =>
  async (...command) => {
    const batches = [(await run(...command)).rows];
    return { next: () => batches.pop() ?? [], close() {} };
  };
