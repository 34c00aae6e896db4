import type { IndexPart } from "../../../plan/table.js";
import type { Select } from "../catalog.js";

export interface FoundIndex {
  readonly schema: string;
  readonly table: string;
  readonly unique: boolean;
  /** Undefined for a part that no declaration can give. */
  readonly parts: readonly (IndexPart | undefined)[];
}

/** Lists the indexes that cover all rows of their table, other than primary keys. */
export type IndexReader = (select: Select) => Promise<FoundIndex[]>;
