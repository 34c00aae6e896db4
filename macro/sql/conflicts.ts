// What follows an insert for the rows whose key is taken.
import { type Expr, mapChildren } from "../plan/expr.js";
import type { Scan } from "../plan/relation.js";
import type { DeclaredColumn, DeclaredIndex, DeclaredTable } from "../plan/table.js";
import type { Assignment, WriteOf } from "../plan/write.js";
import type { Dialect, Operand } from "./dialect.js";
import { ExpressionPrinter } from "./expressions.js";
import { atom, list, NOTHING, pieces, type Sql } from "./text.js";

export type Insert = WriteOf<"insertRows" | "insertQuery">;

export interface ConflictStyle {
  /** A computed value, as its column takes it. */
  readonly assigned: (value: Operand, column: DeclaredColumn, table: DeclaredTable) => Sql;
  /** The one key whose conflicts an insert skips, where the engine must not be left to consider all. */
  readonly skipsOnlyBy?: (write: Insert) => readonly DeclaredColumn[];
}

/** `given` if the new rows have the column, and `absent` if they leave it out. */
export type IfGiven = (column: DeclaredColumn, given: Sql, absent?: Sql) => Sql;

/** Prints expressions of the fields of some scans. `spell` takes a field's quoted name. */
export function fieldPrinter(dialect: Dialect, scans: readonly [Scan, (name: string) => string][]): ExpressionPrinter {
  const fields = new Map(
    scans.flatMap(([scan, spell]) => scan.fields.map((field) => [field.column.id, { ...field, spell }] as const)),
  );
  return new ExpressionPrinter(dialect, ({ id, type }) => {
    const { name, foreign, spell } = fields.get(id)!;
    return dialect.field(atom(spell(dialect.quote(name))), type, foreign);
  });
}

/** In a batch of rows, the values that follow the rows come after the cells and their flags. */
function inBatch(expr: Expr, offset: number): Expr {
  const moved = mapChildren(expr, (child) => inBatch(child, offset));
  if (moved.kind === "choice") return { ...moved, slot: moved.slot + offset };
  if (moved.kind !== "parameter") return moved;
  const wholeness = moved.wholeness === undefined ? undefined : moved.wholeness + offset;
  return { ...moved, slot: moved.slot + offset, wholeness };
}

/** Prints the values of `$set`. `stored` and `incoming` spell a field of either row. */
export function mergePrinter(
  dialect: Dialect,
  write: Insert,
  stored: (name: string) => string,
  incoming: (name: string) => string,
): (assignment: Assignment) => Operand {
  const printer = fieldPrinter(dialect, [
    [write.scan, stored],
    [write.merge!.incoming, incoming],
  ]);
  const offset = write.kind === "insertRows" ? 2 * write.table.columns.length : 0;
  return ({ value }) => printer.print(inBatch(value, offset));
}

/** The parts of the index that an upsert's key means: its columns, unless they are unique only in lower case. */
export function conflictParts({ table, conflict = [] }: Insert): DeclaredIndex["parts"] {
  const plain = conflict.map(({ field }) => ({ field }));
  const primary = table.columns.filter(({ primaryKey }) => primaryKey).map(({ field }) => ({ field }));
  const candidates: DeclaredIndex["parts"][] = [
    primary,
    ...table.indexes.filter(({ unique }) => unique).map(({ parts }) => parts),
  ];
  const fitting = candidates.filter(
    (parts) => parts.length === plain.length && plain.every(({ field }) => parts.some((part) => part.field === field)),
  );
  return fitting.length && fitting.every((parts) => parts.some(({ form }) => form)) ? fitting[0]! : plain;
}

/** Sets the columns that the new row gives. With none, one is set to itself, so that the row counts and is returned. */
function takenColumns({ quote }: Dialect, { table, conflict = [] }: Insert, ifGiven: IfGiven): Sql[] {
  const from = (row: string, { field }: DeclaredColumn): Sql => atom(`${quote(field)} = ${row}.${quote(field)}`);
  const others = table.columns.filter((column) => !conflict.includes(column) && !column.computed);
  const taken = (column: DeclaredColumn, absent?: Sql): Sql => ifGiven(column, from("EXCLUDED", column), absent);
  const present = atom("");
  if (others.some((column) => ifGiven(column, present) === present)) return others.map((column) => taken(column));
  // A column that is GENERATED ALWAYS cannot be set even to itself.
  const idle = [...conflict, ...others].find(({ generated }) => !generated) ?? others[0] ?? conflict[0]!;
  const kept = from(quote(table.name), idle);
  return [
    conflict.includes(idle) ? kept : taken(idle, kept),
    ...others.filter((column) => column !== idle).map((column) => taken(column)),
  ];
}

/** The standard ON CONFLICT. */
export function conflictClause(
  dialect: Dialect,
  write: Insert,
  ifGiven: IfGiven,
  { assigned, skipsOnlyBy }: ConflictStyle,
): Sql {
  const { quote } = dialect;
  const { table, scan, conflict, skips, where, merge } = write;
  if (skips) {
    const only = (skipsOnlyBy?.(write) ?? []).map(({ field }) => quote(field));
    return atom(`\nON CONFLICT ${only.length ? `(${only.join(", ")}) ` : ""}DO NOTHING`);
  }
  if (!conflict) return NOTHING;
  const keys = conflictParts(write).map(({ field, form }) => (form ? `lower(${quote(field)})` : quote(field)));
  const condition = where ? pieces([" WHERE ", fieldPrinter(dialect, [[scan, (name) => name]]).print(where)]) : NOTHING;
  const head = pieces([`\nON CONFLICT (${keys.join(", ")})`, condition, " DO UPDATE SET "]);
  if (!merge) return pieces([head, list("", ", ", takenColumns(dialect, write, ifGiven))]);
  const print = mergePrinter(
    dialect,
    write,
    (name) => `${quote(table.name)}.${name}`,
    (name) => `EXCLUDED.${name}`,
  );
  const sets = merge.assignments.map((each) =>
    pieces([`${quote(each.column.field)} = `, assigned(print(each), each.column, table)]),
  );
  return pieces([head, list("", ", ", sets)]);
}
