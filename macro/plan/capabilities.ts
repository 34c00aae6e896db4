import type { Aggregate, Expr, Window } from "./expr.js";

/** The features of SQL that an engine has. What it lacks is emulated. Its faults are for `Hooks`. */
export interface Capabilities {
  readonly distinctOn: boolean;
  /** Whether it has ROLLUP, CUBE and GROUPING, and gives the grand total of no rows. */
  readonly totals?: boolean;
  /** "equality": only if the condition has an equality between the sides. */
  readonly fullJoin: "any" | "equality" | "none";
  /** Whether two sorts by the same keys in one query leave tied rows in the same order, as a rule. */
  readonly steadyTies: boolean;
  /** Whether a function that its users write may give several rows where a value stands. */
  readonly ownRowFunctions?: boolean;
  /** Where a subquery can read the row around it: also in its CTEs, only in its own clauses, or nowhere. */
  readonly correlates: "anywhere" | "directly" | "never";
  /** With "never": whether a subquery can become a join on any condition, and not only on equal keys. */
  readonly joinsOnAnything?: boolean;
  /** Its own way to a row's nearest match: a kind of join, or one step into an index, from a subquery or a lateral join. */
  readonly nearest?: "asOfJoin" | "subquery" | "lateralJoin";
  /** Whether a running MIN or MAX reads its whole frame again for each row. */
  readonly rereadsFrames?: boolean;
  /** Whether timestamps and decimals are text, which sorts and is indexed as it is spelled. */
  readonly timestampsAreText?: boolean;
  /** Whether the engine has this aggregate, or this aggregate as a window. */
  readonly runs: (expr: Aggregate | Window) => boolean;
}

/** The length of an expression's SQL, counting each column as a few characters. */
export type Measure = (expr: Expr) => number;
