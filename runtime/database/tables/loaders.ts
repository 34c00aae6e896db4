// The code of `copyTo` and `compute` comes with each declared table. The build drops the imports of tables that only
// chains name, so an app that creates no table ships none of it.
import { fail, kindOf } from "../../contract/errors.js";
import type { Table } from "../../schema/table.js";
import type { compute } from "./compute.js";
import type { copyTo } from "./copy-to.js";

export interface TableLoaders {
  readonly copyTo: typeof copyTo;
  readonly compute: typeof compute;
}

export const loadersOf = (table: Table): TableLoaders =>
  (table?.loaders as TableLoaders) ?? fail("BAD_VALUE", `Expected a table of tidychain; got ${kindOf(table)}.`);
