import { formatOf } from "../../../runtime/contract/files.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Dialect } from "../../sql/dialect.js";
import { pieces } from "../../sql/text.js";
import { fileCall } from "../files.js";
import { quote, quoted } from "./types.js";

/** The runtime selects these two beside the declared columns. */
export const FILE_ORDER = "ORDER BY tc_path, tc_row";

/** A path with no known extension, such as a folder's, is taken for Parquet. */
export const file: Dialect["file"] = (source, span, _dialect, inOrder) => {
  const { path, options } = source;
  const format = options.format ?? (typeof path === "string" ? formatOf(path) : undefined) ?? "parquet";
  if (format !== "parquet") {
    fail(
      span,
      `Spark cannot run \`file\` on ${format}, only on Parquet.`,
      "Read the file with DuckDB, and save it as Parquet with writeFile, or load its rows with copyTo.",
    );
  }
  return pieces([fileCall(source, inOrder, "sparkFileReader", quoted), ` AS ${quote("raw")}`]);
};
