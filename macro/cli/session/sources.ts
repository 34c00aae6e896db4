// The files and tables that a command is given, declared as `pull` would declare them.
import { connect } from "../../../runtime/connect.js";
import type { Database } from "../../../runtime/database/database.js";
import type { FileOptions } from "../../../runtime/contract/files.js";
import type { FoundTable } from "../pull/catalog.js";
import { declareFiles } from "../pull/files/index.js";
import { tableIdentifiers, tableSource, warningsOf } from "../pull/schema-source.js";

export interface Source {
  /** Its variable. */
  readonly name: string;
  readonly kind: "file" | "table";
  /** `export const name = ...` */
  readonly declaration: string;
  readonly warnings: readonly string[];
  readonly db: Database;
}

export interface Naming {
  readonly camelCase: boolean;
  /** Variables that are in use. */
  readonly taken: readonly string[];
}

export const IN_MEMORY = "duckdb::memory:";

export const isUrl = (argument: string): boolean => /^\w\w+:/.test(argument);

export const openDatabase = (url: string, mayWrite: boolean): Promise<Database> =>
  connect(url, { readOnly: !mayWrite });

export async function fileSources(
  patterns: readonly string[],
  options: FileOptions,
  db: Database,
  naming: Naming,
): Promise<Source[]> {
  // The first query checks each file, and says what is wrong with it.
  const declared = await declareFiles(patterns, { ...naming, options, skipsCheck: true });
  return declared.map((each) => ({ ...each, kind: "file", db }));
}

export function tableSources(tables: readonly FoundTable[], db: Database, { camelCase, taken }: Naming): Source[] {
  const names = tableIdentifiers(tables, camelCase, taken);
  return tables.map((table, index) => ({
    name: names[index]!,
    kind: "table",
    declaration: tableSource(table, names[index]!, camelCase),
    warnings: warningsOf([table]),
    db,
  }));
}
