import type { Paging } from "../../runtime/contract/pages.js";
import { fail, failSilently, type Span } from "../diagnostics/diagnostic.js";
import { freshCopy } from "../plan/build.js";
import { type Column, mapKeys, type SortKey } from "../plan/expr.js";
import type { Relation, Scan, Shared } from "../plan/relation.js";
import type { DeclaredTable } from "../plan/table.js";
import type { RawStatement, Write } from "../plan/write.js";

/** A table as a chain has it between two steps. An `Extension` may declare further members. */
export interface Frame {
  readonly relation: Relation;
  readonly columns: readonly Column[];
  /** Names of columns. */
  readonly groups: readonly string[];
  /** Keys that are columns of the relation, though perhaps no longer among `columns`. */
  readonly order: readonly SortKey[];
  /** The step that made this frame, to explain where a column went. */
  readonly previous?: { readonly frame: Frame; readonly verb: string };
  /** Set after an error that leaves the columns unknown. */
  readonly uncertain?: boolean;
  /** Set after an error that leaves the columns known, but not the rows or their order. */
  readonly incomplete?: boolean;
  readonly write?: Write | RawStatement;
  /** Set by `page`. `keyColumns` hold what a cursor is made of. */
  readonly page?: {
    readonly paging: Omit<Paging, "cursor">;
    readonly cursor?: { readonly slot: number; readonly span: Span };
    readonly keyColumns: readonly Column[];
    readonly span: Span;
  };
  /** Columns that the table has, and that a chain cannot read. */
  readonly omitted?: readonly string[];
  /** Set while the rows are still those of one table, so that a write can touch them. */
  readonly target?: {
    readonly table: DeclaredTable;
    readonly scan: Scan;
    /** The table's own, in its order, and under its names whatever a join has made of them. */
    readonly columns: readonly Column[];
    readonly filtered: boolean;
  };
}

export const findColumn = (columns: readonly Column[], name: string): Column | undefined =>
  columns.find((column) => column.name === name);

export const namesOf = (columns: readonly Column[]): string[] => columns.map(({ name }) => name);

export const groupColumns = (frame: Frame): Column[] => frame.groups.map((name) => findColumn(frame.columns, name)!);

export const except = (columns: readonly Column[], others: readonly Column[]): Column[] => {
  const names = new Set(namesOf(others));
  return columns.filter(({ name }) => !names.has(name));
};

/** `columns` with `column` in the place of its namesake, or else at the end. */
export function withColumn(columns: readonly Column[], column: Column): Column[] {
  const index = columns.findIndex(({ name }) => name === column.name);
  return index < 0 ? [...columns, column] : columns.with(index, column);
}

export const widened = (column: Column): Column => ({ ...column, nullable: true });

/** The frame, knowing that these columns hold no null. */
export function narrowed(frame: Frame, ids: ReadonlySet<number>): Frame {
  if (!ids.size) return frame;
  const narrow = (column: Column): Column => (ids.has(column.id) ? { ...column, nullable: false } : column);
  return { ...frame, columns: frame.columns.map(narrow), order: mapKeys(frame.order, (key) => narrow(key as Column)) };
}

export function requireDistinctNames(columns: readonly Column[], place: Span | ((name: string) => Span)): void {
  const seen = new Set<string>();
  for (const { name } of columns) {
    if (seen.has(name)) {
      fail(
        typeof place === "function" ? place(name) : place,
        `This would give two columns the name \`${name}\`.`,
        "Rename or drop one of them.",
      );
    }
    seen.add(name);
  }
}

/** Whether the keys give an order whatever happens at run time. A choice of keys does; a `when` may not. */
export function requireOrder(frame: Frame, order: readonly SortKey[], what: string, span: Span, option = false): void {
  if (order.some(({ optional }) => !optional)) return;
  if (frame.uncertain || frame.incomplete) failSilently();
  const cause = order.length ? "the only `arrange` before it is optional" : "the rows have none here";
  fail(
    span,
    `${what} depends on the order of the rows, and ${cause}.`,
    `Put arrange(...) before it${option ? ", or give the verb an $order" : ""}.`,
  );
}

/** Lets several places read the frame's rows. Each call of the result gives them under new ids. */
export function sharing(frame: Frame): () => Frame {
  const keys = frame.order.map(({ expr }) => expr as Column);
  const offered = [...new Map([...keys, ...frame.columns].map((column) => [column.id, column])).values()];
  const shared: Shared = { relation: frame.relation, columns: offered };
  return () => {
    const copies = offered.map(freshCopy);
    const ids = new Map(offered.map(({ id }, i) => [id, copies[i]!.id]));
    const renumber = (column: Column): Column => ({ ...column, id: ids.get(column.id)! });
    return {
      ...frame,
      relation: { kind: "reuse", shared, columns: copies },
      columns: frame.columns.map(renumber),
      order: mapKeys(frame.order, (key) => renumber(key as Column)),
      target: undefined,
    };
  };
}
