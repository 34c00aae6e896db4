import type { DeclaredColumn } from "../../plan/table.js";
import { isWhole } from "../../plan/types.js";
import { mayBeOmitted, type WriteOf } from "../../plan/write.js";
import type { Dialect, PrintedWrite } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { printQuery } from "../../sql/statement.js";
import { atom, choice, joined, list, marked, noted, NOTHING, pieces, sql, type Sql } from "../../sql/text.js";
import { type KeyLookup, withStoredKeys } from "../../sql/upsert-keys.js";
import { cellsOf, ifGiven, returningClause } from "../../sql/writes.js";
import { within } from "../as-read.js";
import { READING } from "./as-read.js";
import { planned, script, selectReturned, step } from "./script.js";
import { assertion, backquoted, quotedText, typed } from "./types.js";

type Insert = WriteOf<"insertRows" | "insertQuery">;

const FROM_CHAIN = noted({ features: ["upsertFromChain"] });
const LAST_ID = marked({ kind: "lastId" }, atom("LAST_INSERT_ID()"));
const KEY_LOOKUP: KeyLookup = {
  within: (stored, given) => within(READING, stored, given),
  // MySQL reads the table that it inserts into only through a derived table.
  apart: (subquery) => sql`SELECT tc_key FROM (${subquery}) AS tc_found`,
};

const fieldOf = ({ field }: DeclaredColumn): Sql => atom(backquoted(field));

/** ON DUPLICATE KEY fires on any unique key, and only a clash on the upsert's own key may change a row. */
function onDuplicate(
  dialect: Dialect,
  { table, conflict }: Insert,
  columns: readonly DeclaredColumn[],
  given = (_: DeclaredColumn, part: Sql): Sql => part,
): Sql {
  if (!conflict) return NOTHING;
  const old = (column: DeclaredColumn): string => `${tableName(dialect, table)}.${backquoted(column.field)}`;
  const take = (column: DeclaredColumn): Sql => atom(`${old(column)} = VALUES(${old(column)})`);
  const isOwnKey = assertion(
    joined(conflict.map(take), " AND "),
    "CONSTRAINT",
    "Duplicate entry for a unique key other than $by.",
  );
  const guard = sql`${old(conflict[0]!)} = IF(${isOwnKey}, ${old(conflict[0]!)}, NULL)`;
  const others = columns.filter((column) => !conflict.includes(column)).map((column) => given(column, take(column)));
  return list("\nON DUPLICATE KEY UPDATE ", ", ", [guard, ...others]);
}

/** With no unique index on its key, an upsert would quietly add a second row. */
function requireUniqueIndex({ table, conflict }: Insert): Sql[] {
  if (!conflict || table.columns.every((column) => Boolean(column.primaryKey) === conflict.includes(column))) return [];
  const names = joined(conflict.map(({ field }) => quotedText(field)));
  const schema = table.schema === undefined ? atom("DATABASE()") : quotedText(table.schema);
  const count = String(conflict.length);
  const indexes = sql`information_schema.statistics WHERE table_schema = ${schema} AND table_name = ${quotedText(table.name)}`;
  const fits = sql`COUNT(*) = ${count} AND SUM(non_unique = 0 AND column_name IN (${names})) = ${count}`;
  const exists = pieces(["EXISTS (SELECT 1 FROM ", indexes, " GROUP BY index_name HAVING ", fits, ")"]);
  const problem = "upsert needs a unique index on just the columns of $by.";
  return [step("check", pieces(["SET @tidychain = ", assertion(exists, "DATABASE", problem)]))];
}

/** The condition that finds a row just written, if its key is given or is a number that the engine has counted out. */
function findWritten(write: WriteOf<"insertRows">, cells: readonly Sql[]): Sql | undefined {
  const { columns } = write.table;
  const keys = write.conflict ?? columns.filter(({ primaryKey }) => primaryKey);
  const isKnown = ({ nullable, generated, primaryKey, type }: DeclaredColumn): boolean =>
    !nullable && (!generated || (Boolean(primaryKey) && isWhole(type) && keys.length === 1));
  if (!keys.length || !keys.every(isKnown)) return undefined;
  const tests = keys.map((key) => {
    const i = columns.indexOf(key);
    const value = mayBeOmitted(key, false) ? choice(columns.length + i, [LAST_ID, cells[i]!]) : cells[i]!;
    return pieces([fieldOf(key), " = ", value]);
  });
  return joined(tests, " AND ");
}

export function insertRows(dialect: Dialect, write: WriteOf<"insertRows">): PrintedWrite {
  const { table } = write;
  const { columns } = table;
  const given = (column: DeclaredColumn, part: Sql): Sql => ifGiven(write, column, part);
  const bound = cellsOf(dialect, write, (placeholder, { type }) =>
    type.kind === "timestamp" || type.kind === "bigint" ? typed(placeholder, type) : placeholder,
  );
  const cells = withStoredKeys(dialect, write, bound, KEY_LOOKUP);
  const names = columns.map((column) => given(column, fieldOf(column)));
  const written = write.returning && findWritten(write, cells);
  const tuple = pieces(["(", list("", ", ", cells), ")"]);
  const insert = pieces([
    `INSERT INTO ${tableName(dialect, table)} (`,
    list("", ", ", names),
    ")\nVALUES ",
    // The runtime repeats a marked tuple for several rows, and a SELECT finds only one of them.
    written ? tuple : marked({ kind: "row" }, tuple),
    onDuplicate(dialect, write, columns, given),
    written ? NOTHING : returningClause(dialect, write),
  ]);
  const read = written ? [selectReturned(dialect, write, pieces(["\nWHERE ", written]))] : [];
  return {
    text: script([
      ...requireUniqueIndex(write),
      step(write.conflict ? "writeRows" : "write", planned(insert)),
      ...read,
    ]),
    bulk: { layout: "row", width: columns.length },
  };
}

export function insertQuery(dialect: Dialect, write: WriteOf<"insertQuery">): PrintedWrite {
  const { table, columns, conflict } = write;
  const query = printQuery(write.query, dialect);
  const insert = pieces([
    `INSERT INTO ${tableName(dialect, table)} (`,
    joined(columns.map(fieldOf)),
    ")\n",
    // The query's tables would be in scope of the assignments.
    conflict ? pieces([FROM_CHAIN, "SELECT * FROM (", query, ") AS tidychain_rows"]) : query,
    onDuplicate(dialect, write, columns),
    returningClause(dialect, write),
  ]);
  return { text: script([...requireUniqueIndex(write), step("write", planned(insert))]) };
}
