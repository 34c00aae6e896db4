// Before ON CONFLICT, DuckDB 1.5 keeps one of the new rows for each value of a unique key, and takes null for a value.
// With a unique `b`, INSERT INTO t VALUES (1, NULL), (2, NULL) ON CONFLICT DO NOTHING loses a row.
import type { BulkWrite } from "../../../runtime/contract/statement.js";
import { and, COUNT, integer, isNotNull, or, test, text, windowOf } from "../../plan/build.js";
import { type Expr, partsOf } from "../../plan/expr.js";
import { hasHoleInSubquery } from "../../plan/raw-text.js";
import { Extender, filter, type Relation } from "../../plan/relation.js";
import type { DeclaredColumn, DeclaredTable } from "../../plan/table.js";
import type { WriteOf } from "../../plan/write.js";
import { conflictParts, type Insert } from "../../sql/conflicts.js";
import { Unsupported } from "../../sql/dialect.js";

const NULL_KEYS = "DuckDB would drop a row, as two have null in a unique key. Add those rows with a plain insert.";

const uniqueIndexesOf = ({ indexes }: DeclaredTable): DeclaredTable["indexes"] =>
  indexes.filter(({ unique }) => unique);

/** The keys that a conflict can be on. Where no unique index is declared, any column may have one. */
function keysOf({ table, conflict }: Insert): (readonly DeclaredColumn[])[] {
  if (conflict) return [conflict];
  const indexes = uniqueIndexesOf(table);
  if (!indexes.length) return table.columns.map((column) => [column]);
  return indexes.map(({ parts }) =>
    table.columns.filter((column) => parts.some(({ field }) => field === column.field)),
  );
}

export function requireSupported(write: Insert): void {
  if (write.where) throw new Unsupported("`$where`, as it has no partial indexes");
  const values = partsOf(write.merge?.assignments.map(({ value }) => value) ?? []);
  const needsSubquery = (part: Expr): boolean =>
    (part.kind === "parameter" && Boolean(part.list)) || (part.kind === "raw" && hasHoleInSubquery(part));
  if ([...values].some(needsSubquery)) throw new Unsupported("a `$set` with a `!!` list or a subquery");
  const parts = write.skips ? uniqueIndexesOf(write.table).flatMap((index) => index.parts) : conflictParts(write);
  if (parts.some(({ form }) => form)) throw new Unsupported("a write that settles conflicts on an index in lower case");
}

/** How to cut rows into batches of which DuckDB keeps the rows that it would keep one by one. */
export function batchingOf(write: WriteOf<"insertRows">): Pick<BulkWrite, "loneNulls" | "otherKeys"> {
  const { columns } = write.table;
  const positions = (key: readonly DeclaredColumn[]): number[] => key.map((column) => columns.indexOf(column));
  const keys = keysOf(write);
  const loneNulls = positions(columns.filter((column) => column.nullable && keys.flat().includes(column)));
  if (!uniqueIndexesOf(write.table).length) return { loneNulls };
  // With several keys, it is not always the first of two rows that stays.
  const all = [columns.filter(({ primaryKey }) => primaryKey), ...keys].filter((key) => key.length);
  return { loneNulls, otherKeys: all.length > 1 ? all.map(positions) : undefined };
}

/** A chain cannot be cut into batches. With no index declared, naming the primary key keeps DuckDB off any other. */
export function skipsOnlyBy({ kind, table }: Insert): DeclaredColumn[] {
  const isOpen =
    kind === "insertQuery" && !uniqueIndexesOf(table).length && table.columns.some(({ nullable }) => nullable);
  return isOpen ? table.columns.filter(({ primaryKey }) => primaryKey) : [];
}

/** The write, which fails where it would lose a row. */
export function keepingNullKeys(write: WriteOf<"insertQuery">): WriteOf<"insertQuery"> {
  const { query, columns, skips, conflict } = write;
  if (!conflict && (!skips || skipsOnlyBy(write).length)) return write;
  const relation = keysOf(write).reduce<Relation>((rows, key) => {
    const values = key.flatMap((column) => query.columns[columns.indexOf(column)] ?? []);
    const isAlwaysNull = key.some((column) => column.nullable && !columns.includes(column));
    if (!isAlwaysNull && !values.some(({ nullable }) => nullable)) return rows;
    const counted = new Extender(rows);
    const count = counted.add("repeats", windowOf("countRows", [], COUNT, { partition: values }));
    const isSafe = or([test("equal", count, integer(1)), ...(isAlwaysNull ? [] : [and(values.map(isNotNull))])]);
    return filter(counted.relation, test("assert", isSafe, text(NULL_KEYS)));
  }, query.relation);
  return { ...write, query: { ...query, relation } };
}
