import type { Capabilities } from "./capabilities.js";
import type { Group, Relation } from "./relation.js";
import type { Addition, Select, SelectTree } from "./select.js";

/** Where a dialect takes part in planning, in the order of the calls. No hook may change the meaning of a plan. */
export interface Hooks {
  /** For an engine whose ROLLUP serves only some groups with totals: its form of this one. The others become a union. */
  readonly totals?: (group: Group) => Relation | undefined;
  /** Makes the tree of a query quicker, with the passes of optimize/ that suit the engine. A write's rows are left alone. */
  readonly optimize?: (root: Relation) => Relation;
  /** Rewrites the tree. It must call `emulate`, which replaces the features that the engine lacks. */
  readonly rewrite?: (root: Relation, emulate: (root: Relation) => Relation) => Relation;
  /** Whether `select` must become a CTE before it gets the addition, though SQL's own rules let it stay. */
  readonly cutBefore?: (select: Select, addition: Addition) => "plain" | "materialized" | undefined;
  /** Sees a select that has just got a column or a join. It may materialize the CTEs that the select reads. */
  readonly afterAdding?: (select: Select, addition: Addition) => void;
  /** Sees all the selects before they are printed. It may rewrite conditions, and has the last word on materializing. */
  readonly finish?: (tree: SelectTree) => void;
}

/** All that the planner knows of an engine. */
export interface Engine extends Capabilities {
  readonly hooks: Hooks;
}
