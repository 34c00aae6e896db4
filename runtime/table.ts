import { compute } from "./database/tables/compute.js";
import { copyTo } from "./database/tables/copy-to.js";
import type { TableLoaders } from "./database/tables/loaders.js";
import { type Columns, declareTable, type Table, type TableOptions } from "./schema/table.js";

const loaders: TableLoaders = { copyTo, compute };

/**
 * Declares a table or view. The build reads the declaration without running it.
 *
 * @example
 * export const penguins = table("penguins", { id: integer().primaryKey(), mass: real().nullable() });
 */
export function table<Declared extends Columns>(
  name: string,
  columns: Declared,
  options: TableOptions<keyof Declared & string> = {},
): Table<Declared> {
  return { ...declareTable(name, columns, options), loaders };
}
