import type { Aggregate, Expr, Window } from "./expr.js";
import type { Relation } from "./relation.js";

/** What the planner must know of an engine. */
export interface Capabilities {
  readonly distinctOn: boolean;
  /** "equality": only if the condition has an equality between the sides. */
  readonly fullJoin: "any" | "equality" | "none";
  /** Set if the engine can lose a filter by merging it into a UNION ALL that has a right or full join in an arm. */
  readonly losesFiltersInUnions?: true;
  /** Whether a select may repeat a computed group key, parameters and all. */
  readonly groupsByExpression: boolean;
  /** Set if the engine can lose the ORDER BY of a select that has both a GROUP BY and a window. */
  readonly losesOrderInGroupedWindows?: true;
  /** Set if the engine has the faults of window-faults.ts. */
  readonly miscomputesWindows?: true;
  /** Set if a date or a constant of a merged CTE keeps its value where an outer join has made it null. */
  readonly losesNullOfMergedValues?: true;
  /** Whether two sorts in one query often break ties differently. */
  readonly shufflesTies?: boolean;
  /** Whether the engine has this aggregate, or this aggregate as a window. Those it lacks are emulated. */
  readonly runs: (expr: Aggregate | Window) => boolean;
  /** For an engine with rewrites of its own. It must call `shared`, which makes those of emulate.ts. */
  readonly emulate?: (root: Relation, shared: (root: Relation) => Relation) => Relation;
  /** An outer join must have an equality between its sides. */
  readonly outerJoinNeedsKey?: boolean;
  /** A constant null in ON can count as true. Only a join's own condition is guarded, so no filter may move there. */
  readonly takesNullInOnForTrue?: boolean;
  /** An aggregate takes no ORDER BY, so `join` gets each row's position as a third argument. */
  readonly ordersByPosition?: boolean;
  /**
   * The engine has no correlated subqueries, and evaluates a CTE at each mention. Only a CTE that is read twice and
   * may then differ is materialized.
   */
  readonly repeatsSubqueries?: boolean;
}

/** The length of an expression's SQL, counting each column as a few characters. */
export type Measure = (expr: Expr) => number;
