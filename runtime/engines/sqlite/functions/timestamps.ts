import { misfit, readTimestamp } from "../../../compiled/decoders.js";
import { nullPassing } from "./null-passing.js";

/** A cell as the decoder reads it, in ISO form. */
export const sqliteTimestamp = /* @__PURE__ */ nullPassing("tc_timestamp", (cell: unknown, column: string) =>
  readTimestamp(cell, column).toISOString(),
);

export const sqliteBadTimestamp = /* @__PURE__ */ nullPassing("tc_bad_timestamp", (cell: unknown, column: string) =>
  misfit(cell, column, "timestamp as a count since 1970"),
);
