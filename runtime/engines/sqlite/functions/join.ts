import type { SqliteFunction } from "../../../contract/statement.js";
import { aggregateOf } from "./fold.js";

/** As a window, SQLite's own GROUP_CONCAT gives a NUL character for empty text, and drops the separator after it. */
export const sqliteJoinWindow: SqliteFunction = {
  name: "tc_join_window",
  aggregate: /* @__PURE__ */ aggregateOf<string | null, unknown>(
    {
      start: () => null,
      add: (joined, [text, separator]) => (joined === null ? "" : joined + String(separator)) + String(text),
      result: (joined) => joined,
    },
    true,
  ),
};
