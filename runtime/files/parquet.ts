import type { FileSpec } from "../contract/files.js";
import { quoteName } from "../engines/storage.js";
import { converted } from "./convert.js";
import { literally } from "./find.js";
import { matchNames, mismatchOf } from "./names.js";
import { type Ask, type Reading, refuseFile, shown } from "./spec.js";

/** Each column's name and DuckDB's type for it. Folders such as `year=2024` give columns too. */
export const describeParquet = async (path: string, ask: Ask): Promise<(readonly [string, string])[]> =>
  (await ask("DESCRIBE FROM read_parquet($1)", literally(path))).map(([name, type]) => [
    name as string,
    type as string,
  ]);

/** Each file is looked at, as DuckDB would cast the later ones to the types of the first, and round as it did. */
export async function examineParquet(path: string, { columns }: FileSpec, ask: Ask): Promise<Reading> {
  const found = await describeParquet(path, ask);
  const names = found.map(([name]) => name);
  const mismatch = mismatchOf(columns, names);
  if (mismatch) refuseFile(path, mismatch);
  const used = matchNames(columns, names).map(([position]) => found[position!]!);
  const items = used.map(([name, type], index) => {
    const column = columns[index]!;
    const value =
      converted(column, `parquet.${quoteName(name)}`, type) ??
      refuseFile(
        path,
        `The column ${shown(name)} is ${type}, and cannot be read as ${column.type}. Correct the declaration.`,
      );
    return `${value} AS ${quoteName(column.name)}`;
  });
  return {
    path,
    // Other columns may differ, but DuckDB wants the same folders such as `year=2024` above all the files.
    key: JSON.stringify([used, path.match(/[^/\\=]+=/g)]),
    select: (paths) => `SELECT ${items.join(", ")} FROM read_parquet(${paths}) AS parquet`,
  };
}
