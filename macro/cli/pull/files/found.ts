import type { FileOptions } from "../../../../runtime/contract/files.js";
import type { FoundColumn, FoundType } from "../catalog.js";

/** What looking at the files of one pattern shows. */
export interface FoundFile {
  readonly columns: readonly FoundColumn[];
  readonly options: FileOptions;
  /** What a person should look at. */
  readonly notes: readonly string[];
}

export const fileColumn = (name: string, type: FoundType, nullable: boolean, databaseType = ""): FoundColumn => ({
  ...type,
  name,
  databaseType,
  nullable,
  primaryKey: false,
  generated: false,
});
