// Prints writes for the engines that have ON CONFLICT and RETURNING, from parts that other engines can use too.
import type { BulkWrite } from "../../runtime/contract/statement.js";
import { call, text } from "../plan/build.js";
import { columnsIn, type Expr, hasInnerScope, hasSubquery, partsOf } from "../plan/expr.js";
import { lower } from "../plan/lower.js";
import { Extender } from "../plan/relation.js";
import type { DeclaredColumn, DeclaredTable } from "../plan/table.js";
import { type Assignment, mayBeOmitted, type Write, type WriteOf } from "../plan/write.js";
import { conflictClause, type ConflictStyle, fieldPrinter, type Insert } from "./conflicts.js";
import { type Dialect, type Operand, type PrintedWrite, Unsupported } from "./dialect.js";
import { ExpressionPrinter } from "./expressions.js";
import { SelectScope, tableName } from "./select-scope.js";
import { catalogOf, printQuery, withCtes } from "./statement.js";
import { noteOf } from "./table-notes.js";
import { atom, bind, choice, list, marked, NOTHING, optional, pieces, type Sql } from "./text.js";
import { type KeyLookup, mayBeFiner, withStoredKeys } from "./upsert-keys.js";

/** Where engines with the standard form of writes still differ. */
export interface WriteStyle extends Partial<KeyLookup>, ConflictStyle {
  readonly layout: BulkWrite["layout"];
  /** A cell of the rows to insert, from its placeholder: one value, or in the layout "columns", one for each row. */
  readonly cell: (placeholder: Sql, column: DeclaredColumn, table: DeclaredTable) => Sql;
  /** What follows the table's name for rows that give no column. `cell` is the placeholder of any one. */
  readonly onlyDefaults: (cell: Sql) => Sql;
  /** The SELECT of an insert from a chain. */
  readonly source?: (query: Sql) => Sql;
  /** What follows the assignments of an update that has a subquery in them. */
  readonly afterSubqueries?: string;
  /** What lets an insert give a value for a column that is GENERATED ALWAYS. */
  readonly overriding?: string;
  /** RETURNING can read the tables of an UPDATE's FROM too, so its columns need their table's name. */
  readonly returnsJoined?: boolean;
  /** Makes a SELECT safe to put before ON CONFLICT. */
  readonly beforeConflict?: (query: Sql) => Sql;
}

/** `part` if the batch gives the column, and `absent` if it leaves it out. */
export function ifGiven(
  { table, conflict }: WriteOf<"insertRows">,
  column: DeclaredColumn,
  part: Sql,
  absent = NOTHING,
): Sql {
  const flag = table.columns.length + table.columns.indexOf(column);
  return mayBeOmitted(column, conflict !== undefined) ? choice(flag, [absent, part]) : part;
}

/** The flag of a batch that says that its table turns whole reals into integers by itself. */
export const uncastSlot = (width: number): number => 2 * width;

/** The cells of a batch, each in the form that its column stores. */
export function cellsOf(
  dialect: Dialect,
  write: WriteOf<"insertRows">,
  cell: WriteStyle["cell"],
  layout: BulkWrite["layout"] = "row",
): Sql[] {
  return write.table.columns.map((column, i) => {
    const given = cell(bind(i, layout === "row" ? column.type.kind : `${column.type.kind}[]`), column, write.table);
    if (!column.storedAs) return ifGiven(write, column, given);
    const stored = call(
      "toStored",
      [{ ...write.scan.fields[i]!.column, given: true }, text(column.storedAs)],
      column.type,
    );
    return ifGiven(write, column, new ExpressionPrinter(dialect, () => given).print(stored));
  });
}

/** `table` qualifies the columns, for a statement that reads other tables too. */
export function returnedItems(dialect: Dialect, { returning, scan }: Write, table?: string): Sql[] {
  const printer = fieldPrinter(dialect, [[scan, (name) => (table ? `${table}.${name}` : name)]]);
  return returning?.items.map(({ expr }) => dialect.output(printer.print(expr))) ?? [];
}

export const returningClause = (dialect: Dialect, write: Write, table?: string): Sql =>
  list("\nRETURNING ", ", ", returnedItems(dialect, write, table));

/** Whether the statement binds values other than the cells of its rows. */
export const bindsOthers = ({ merge }: Insert): boolean =>
  [...partsOf(merge?.assignments.map(({ value }) => value) ?? [])].some(({ kind }) => kind === "parameter");

export interface TouchedRows {
  /** The table, with its alias if it has one. */
  readonly table: string;
  /** Quoted. It has one if raw SQL uses its name for something else. */
  readonly alias?: string;
  /** The tables of its inner joins, whose conditions are in `where`. */
  readonly others: readonly Sql[];
  /** Prints an expression of the table's columns. */
  readonly print: (expr: Expr) => Operand;
  readonly where: Sql;
  /** Puts the CTEs that the conditions read before the statement. */
  readonly finish: (statement: Sql) => Sql;
}

export function touchedRows(dialect: Dialect, write: WriteOf<"update" | "remove">): TouchedRows {
  const values = write.kind === "update" ? write.assignments.map(({ value }) => value) : [];
  // A value with a SELECT in it has to be planned with the rows.
  const rows = new Extender(write.rows);
  const planned = new Map(values.filter(hasInnerScope).map((value) => [value, rows.add("value", value)]));
  const columns = columnsIn(values.map((value) => planned.get(value) ?? value));
  // The statement has no subquery to put a long expression in, so nothing counts as long.
  const tree = lower({ relation: rows.relation, columns, order: [] }, dialect, () => 0, "write");
  const { ctes, select } = tree;
  if (select.from.source !== write.scan) {
    throw new Unsupported("a write whose conditions use the same raw SQL twice, or raw SQL in a join");
  }
  const catalog = catalogOf(dialect, tree, values);
  const inlined = values.map((value) => select.inline(value));
  const scope = new SelectScope(dialect, catalog, select, undefined, inlined);
  const alias = scope.aliasOf(select.from);
  return {
    table: scope.item(select.from),
    alias: alias === write.table.name ? undefined : dialect.quote(alias),
    others: select.joins.map(({ from }) => pieces([noteOf(from), scope.item(from)])),
    print: (expr) => scope.expressions.print(select.inline(planned.get(expr) ?? expr)),
    where: scope.clause("WHERE", [...select.joins.flatMap(({ on }) => on), ...select.where], "\n"),
    finish: (statement) => withCtes(dialect, catalog, ctes, statement),
  };
}

/** `column = value` for each column that the update sets. */
export const setList = (assignments: readonly Assignment[], spell: (each: Assignment, index: number) => Sql): Sql =>
  list(
    "",
    ", ",
    assignments.map((each, i) => optional(each.guard ?? [], spell(each, i))),
  );

/** Where an upsert gives a key that the database would generate. */
const overriding = ({ conflict }: Insert, style: WriteStyle): string =>
  conflict?.some(({ generated }) => generated) ? (style.overriding ?? "") : "";

function givenRows(dialect: Dialect, write: WriteOf<"insertRows">, style: WriteStyle): Sql {
  const cells = cellsOf(dialect, write, style.cell, style.layout);
  if (style.layout === "row") {
    const tuple = pieces([list("(", ", ", withStoredKeys(dialect, write, cells, style)), ")"]);
    return pieces(["\nVALUES ", bindsOthers(write) ? tuple : marked({ kind: "row" }, tuple)]);
  }
  if (!write.conflict?.some(mayBeFiner)) return list("\nSELECT ", ", ", cells);
  // A subquery cannot read a list item by item, so the rows get names first.
  const { columns } = write.table;
  const named = columns.map((column, i) => ifGiven(write, column, pieces([cells[i]!, ` AS c${i}`])));
  const reads = columns.map((column, i) => ifGiven(write, column, atom(`tc_new.c${i}`)));
  const items = list("\nSELECT ", ", ", withStoredKeys(dialect, write, reads, style));
  return pieces([items, list("\nFROM (SELECT ", ", ", named), ") AS tc_new"]);
}

function insertRows(dialect: Dialect, write: WriteOf<"insertRows">, style: WriteStyle): PrintedWrite {
  const { table, conflict } = write;
  const { columns } = table;
  const names = list(
    "",
    ", ",
    columns.map((column) => ifGiven(write, column, atom(dialect.quote(column.field)))),
  );
  const rows = givenRows(dialect, write, style);
  const body = pieces([
    " (",
    names,
    `)${overriding(write, style)}`,
    rows,
    conflictClause(dialect, write, (column, given, absent) => ifGiven(write, column, given, absent), style),
  ]);
  const mayBeEmpty = columns.every((column) => mayBeOmitted(column, conflict !== undefined));
  const anyBody = mayBeEmpty
    ? columns.reduce(
        (none, _, i) => choice(columns.length + i, [none, body]),
        style.onlyDefaults(bind(0, `${columns[0]!.type.kind}[]`)),
      )
    : body;
  return {
    text: pieces([`INSERT INTO ${tableName(dialect, table)}`, anyBody, returningClause(dialect, write)]),
    bulk: { layout: style.layout, width: columns.length, key: conflict?.map((column) => columns.indexOf(column)) },
  };
}

function insertQuery(dialect: Dialect, write: WriteOf<"insertQuery">, style: WriteStyle): Sql {
  const { table, columns, conflict, skips } = write;
  const query = printQuery(write.query, dialect, (value, i) => style.assigned(value, columns[i]!, table));
  return pieces([
    `INSERT INTO ${tableName(dialect, table)} (${columns.map(({ field }) => dialect.quote(field)).join(", ")})`,
    `${overriding(write, style)}\n`,
    (conflict || skips ? style.beforeConflict?.(query) : undefined) ?? style.source?.(query) ?? query,
    conflictClause(
      dialect,
      write,
      (column, given, absent = NOTHING) => (columns.includes(column) ? given : absent),
      style,
    ),
    returningClause(dialect, write),
  ]);
}

export function standardWrite(dialect: Dialect, write: Write, style: WriteStyle): PrintedWrite {
  if (write.kind === "insertRows") return insertRows(dialect, write, style);
  if (write.kind === "insertQuery") return { text: insertQuery(dialect, write, style) };
  const { table, alias, others, print, where, finish } = touchedRows(dialect, write);
  if (write.kind === "remove") {
    return { text: finish(pieces([`DELETE FROM ${table}`, where, returningClause(dialect, write)])) };
  }
  const sets = setList(write.assignments, ({ column, value }) =>
    pieces([`${dialect.quote(column.field)} = `, style.assigned(print(value), column, write.table)]),
  );
  const looksUp = write.assignments.some(({ value }) => hasSubquery(value));
  const from = others.length ? list("\nFROM ", ", ", others) : (looksUp && style.afterSubqueries) || "";
  const qualifier = others.length && style.returnsJoined ? (alias ?? dialect.quote(write.table.name)) : undefined;
  const returning = returningClause(dialect, write, qualifier);
  return { text: finish(pieces([`UPDATE ${table}\nSET `, sets, from, where, returning])) };
}
