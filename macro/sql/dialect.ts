import type { BulkWrite, DialectName } from "../../runtime/contract/statement.js";
import type { Span } from "../diagnostics/diagnostic.js";
import type { AggregateName, Bound, Expr, Literal, Parameter, Raw, ScalarName, WindowName } from "../plan/expr.js";
import type { Engine } from "../plan/hooks.js";
import type { Lock, Source, Totals } from "../plan/relation.js";
import type { Condition, From, Select, SemiJoin } from "../plan/select.js";
import type { Foreign } from "../plan/table.js";
import type { ColumnType } from "../plan/types.js";
import type { Write } from "../plan/write.js";
import type { Note, Sql } from "./text.js";

/** An expression's SQL, with what a spelling may want to know of it. */
export interface Operand extends Sql {
  readonly expr: Expr;
  readonly type: ColumnType;
  readonly args: readonly Operand[];
}

export type Spelling = (...args: Operand[]) => Sql;

export interface AggregateForm {
  /** Appends `OVER (...)` if the aggregate is a window. It must wrap each aggregate call of a spelling. */
  readonly over: (call: Sql) => Sql;
  readonly isWindow: boolean;
  /** ` ORDER BY ...` for within the call, or nothing. */
  readonly orderBy: Sql;
}

/** The clause that ends a select and locks the rows of its first table, whose alias is quoted. */
export type LockSpelling = (lock: Lock, select: { readonly alias: string; readonly hasJoins: boolean }) => Sql;

export interface Recursion {
  /** A value in either arm. Engines take a column's type from the first rows, so it must have room for all of `type`. */
  readonly cell: (value: Operand, type: ColumnType) => Sql;
  /** Set if ORDER BY picks the next row. Going deep first finds a cycle before its branches have multiplied. */
  readonly depthFirst?: boolean;
  /** The body of a CTE that drops the rows which it has had before, on an engine with no UNION in a recursion. */
  readonly withoutRepeats?: (parts: RecursionParts, line: string) => Sql;
}

/** The names are quoted. `next` reads the round before under the CTE's `name`. */
export interface RecursionParts {
  readonly name: string;
  readonly columns: readonly string[];
  readonly first: Sql;
  readonly next: Sql;
}

export type AggregateSpelling = (form: AggregateForm, ...args: Operand[]) => Sql;

/** A spelling throws this for arguments that its engine cannot take. `message` says what, as "a lookbehind". */
export class Unsupported extends Error {}

export interface FieldSpec {
  /** Quoted. */
  readonly name: string;
  readonly type: ColumnType;
  /** The position of its cell in a row, from 0. */
  readonly index: number;
  /** Set if it is no cell, but the position of the row, from 1. */
  readonly isPosition?: boolean;
}

/** How a select gets one row for each item of a list. */
export interface Unnesting {
  /** What follows the joins. Absent if selecting the item or the position is what makes the rows. */
  readonly from?: Sql;
  readonly item: Sql;
  /** From 1. */
  readonly position: Sql;
}

export interface PrintedWrite {
  readonly text: Sql;
  readonly bulk?: BulkWrite;
}

/** Prints the parts of one select. `line` is always a line break and the indentation. */
export interface Scope {
  readonly select: Select;
  /** Whether it is a subquery that can read the select around it. */
  readonly isNested: boolean;
  print(expr: Expr): Operand;
  /** An item of FROM, with its alias. */
  item(from: From): string;
  /** What the runtime has to know of an item that a dialect prints without `source`. */
  note(from: From): Sql;
  clause(keyword: string, conditions: readonly Condition[], line: string): Sql;
  /** The FROM clause, and a WHERE of these conditions. */
  source(line: string, where?: readonly Condition[]): Sql;
  /** The scope of a subquery that stands in this select. */
  nested(select: Select): Scope;
  /** A quoted alias that no other item has. */
  newAlias(wish: string): string;
}

/** Another spelling of a semi or anti join, or nothing where EXISTS is to stay. */
export type SemiJoinSpelling = (outer: Scope, semiJoin: SemiJoin, line: string) => Sql | undefined;

/** All that is particular to one engine's SQL. Each function is listed: spelled, or `null` if the engine lacks it. */
export interface Dialect extends Engine {
  readonly name: DialectName;
  /** The engine's name in messages. */
  readonly title: string;
  readonly placeholder: string;

  readonly quote: (name: string) => string;
  readonly literal: (literal: Literal) => Sql;
  readonly parameter: (placeholder: Sql, parameter: Parameter) => Sql;
  /** Reads a table's column, whose type in the database may be any that fits its declaration. */
  readonly field: (reference: Sql, type: ColumnType, foreign?: Foreign) => Sql;
  /** A value for the hole at `index` of raw SQL, on an engine where its usual form would mislead there. */
  readonly hole?: (value: Sql, type: ColumnType, raw: Raw, index: number) => Sql;
  /** Puts a result in the form that the decoders take. */
  readonly output: (value: Operand) => Sql;
  /** The value in the one spelling that all equal values share, for DISTINCT and set operations. */
  readonly canonical: (value: Operand) => Sql;
  /** A value for a set operation's column of `type`, on an engine that could round it to fit the other arms. */
  readonly united?: (value: Operand, type: ColumnType) => Sql;
  /** Anything that is equal just when the values are, and from which the engine lets the value be selected. */
  readonly groupKey: (value: Operand) => Sql;
  /** What follows GROUP BY for totals, if that is not `ROLLUP (a, b)` or `CUBE (a, b)`. */
  readonly totalsKeys?: (totals: Totals, keys: readonly Sql[]) => Sql;
  /** Anything that sorts as the values do. */
  readonly sortKey: (value: Operand) => Sql;
  /** `nulls` is absent for a key that is never null. `key` may be an alias, and `spelledOut` never is. */
  readonly sortItem: (key: Sql, descending: boolean, nulls?: "first" | "last", spelledOut?: Sql) => Sql;
  /** In place of `sortItem` for the ORDER BY within an aggregate. */
  readonly aggregateSortItem?: Dialect["sortItem"];
  /** A constant sort key, on an engine whose ranking and shifting windows must have an ORDER BY. */
  readonly noOrder?: Sql;
  readonly limit: (count?: Operand, offset?: Operand) => Sql;
  /** "needless" for an engine whose writers take turns, and null for one that cannot lock. */
  readonly lock: LockSpelling | "needless" | null;
  /** Null for an engine that has no recursive CTEs. */
  readonly recursion: Recursion | null;
  /** The count before PRECEDING or FOLLOWING, where it is a value. */
  readonly frameSize?: (count: Sql) => Sql;
  /** Looks at the ends of a RANGE frame, and may throw `Unsupported`. */
  readonly checkRange?: (bounds: readonly Bound[]) => void;
  /** A SELECT of the rows that are bound to `rows`. */
  readonly inline: (rows: Sql, fields: readonly FieldSpec[]) => Sql;
  /** A SELECT of one column. */
  readonly constants: (values: readonly Sql[], name: string) => Sql;
  /** A table function that reads data files. `dialect` is the dialect itself. */
  readonly file: (source: Extract<Source, { kind: "file" }>, span: Span, dialect: Dialect, inOrder: boolean) => Sql;
  /** The ORDER BY that numbers the rows of `file`, where they do not come in the files' order by themselves. */
  readonly fileOrder?: string;
  /** `alias` is quoted, and free for the items. */
  readonly unnest: (list: Operand, alias: string) => Unnesting;
  /** A CTE that the engine must not merge into its reader, from its quoted name and its indented body. */
  readonly materialized: (name: string, body: Sql, hasLimit: boolean) => Sql;

  /** A SELECT's alias hides a field of that name in all of its clauses, so each field is qualified. */
  readonly qualifiesFields?: boolean;
  /**
   * ORDER BY looks among the selected columns first, and a subquery among its own, even for the `t` of `t.x`. So a table
   * gets an alias that no such column has, and SELECT DISTINCT sorts by the names of its columns.
   */
  readonly prefersColumns?: boolean;
  /**
   * For an engine whose subquery takes `t.x` for a member of its own column `t`: whether one reads the select's tables,
   * which then get aliases. `exprs` are all that is printed in its scope.
   */
  readonly mayHideTables?: (select: Select, exprs: readonly Expr[], isNested: boolean) => boolean;
  /** Names, in lower case, that the engine may take for a function, even in quotes. A field's gets its table's before it. */
  readonly functionNames?: ReadonlySet<string>;
  /** Whether a select's tables need `AS` and an alias, even under their own names. */
  readonly needsAliases?: (select: Select) => boolean;
  /** UNION, INTERSECT and EXCEPT keep duplicates, or fail, unless DISTINCT follows. */
  readonly spellsDistinct?: boolean;
  /** The keywords of an inner or a left join, for a runtime that has to find them. */
  readonly joinWords?: (words: string) => Sql;
  /** Whether a select that could be a SELECT DISTINCT has to be a GROUP BY. */
  readonly avoidsDistinct?: (select: Select) => boolean;
  /** A semi join as a part of the FROM clause. */
  readonly semiJoinClause?: SemiJoinSpelling;
  /** A semi join as a condition. */
  readonly semiJoinTest?: SemiJoinSpelling;

  /** The dialect for an application that names its client, where some clients can do less than others. */
  readonly forClient?: (client: string) => Dialect;
  /** The hint for what it cannot run, in place of the one to leave the dialect out. */
  readonly advice?: string;
  /** Looks at a whole statement, and may throw `Unsupported`. */
  readonly check?: (statement: Sql) => unknown;

  /** The second argument is the dialect itself. */
  readonly write: (write: Write, dialect: Dialect) => PrintedWrite;

  /** What the runtime has to know of a statement, from its SQL with every optional part in. */
  readonly factsOf?: (sql: string) => Note;
  /** Set if the runtime has to know the quoted name of each table that a statement reads. */
  readonly notesReads?: boolean;

  readonly functions: Readonly<Record<Exclude<ScalarName, "own">, Spelling | null>>;
  /** Spellings that take the place of those above in the condition of an outer join. */
  readonly inOuterJoin?: Readonly<Partial<Record<ScalarName, Spelling>>>;
  readonly aggregates: Readonly<Record<AggregateName, AggregateSpelling | null>>;
  readonly windows: Readonly<Record<WindowName, Spelling | null>>;
}
