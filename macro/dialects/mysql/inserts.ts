import type { DeclaredColumn } from "../../plan/table.js";
import { isWhole } from "../../plan/types.js";
import { type Assignment, mayBeOmitted, type WriteOf } from "../../plan/write.js";
import { conflictParts, type Insert, mergePrinter } from "../../sql/conflicts.js";
import { type Dialect, type PrintedWrite, Unsupported } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { printQuery } from "../../sql/statement.js";
import { atom, choice, identity, joined, list, marked, noted, NOTHING, pieces, sql, type Sql } from "../../sql/text.js";
import { type KeyLookup, withStoredKeys } from "../../sql/upsert-keys.js";
import { bindsOthers, cellsOf, ifGiven, returningClause } from "../../sql/writes.js";
import { within } from "../as-read.js";
import { READING } from "./as-read.js";
import { readersFirst } from "./assignments.js";
import { planned, script, selectReturned, step } from "./script.js";
import { assertion, backquoted, quotedText, typed } from "./types.js";

const FROM_CHAIN = noted({ features: ["upsertFromChain"] });
const LAST_ID = marked({ kind: "lastId" }, atom("LAST_INSERT_ID()"));
const SKIPPED = "@tidychain_skipped";
const SKIPPED_RETURNING = "`returning` after `$onConflict` where";
const KEY_LOOKUP: KeyLookup = {
  within: (stored, given) => within(READING, stored, given),
  // MySQL reads the table that it inserts into only through a derived table.
  apart: (subquery) => sql`SELECT tc_key FROM (${subquery}) AS tc_found`,
};

const fieldOf = ({ field }: DeclaredColumn): Sql => atom(backquoted(field));

/** INSERT IGNORE would also pass over a missing parent, and cut text to fit. So a row that clashes is left as it is, and counted. */
function skipping(dialect: Dialect, { table }: Insert): Sql {
  const { field } = table.columns.find(({ computed }) => !computed)!;
  const old = `${tableName(dialect, table)}.${backquoted(field)}`;
  return atom(`\nON DUPLICATE KEY UPDATE ${old} = IF(${SKIPPED} := ${SKIPPED} + 1, ${old}, ${old})`);
}

/** The statements of an insert, with those around it that count the rows it skips. */
function counting({ skips }: Insert, insert: Sql): Sql[] {
  if (!skips) return [insert];
  return [step("prepare", atom(`SET ${SKIPPED} = 0`)), insert, step("skipped", atom(`SELECT ${SKIPPED}`))];
}

function merging(dialect: Dialect, write: Insert, assignments: readonly Assignment[]): Sql[] {
  const ordered = readersFirst(write, write.scan, assignments);
  if (!ordered) throw new Unsupported("a `$set` whose columns read one another");
  const stored = (name: string): string => `${tableName(dialect, write.table)}.${name}`;
  const print = mergePrinter(dialect, write, stored, (name) => `VALUES(${stored(name)})`);
  // Within a subquery VALUES() is null, or on MariaDB an error.
  const isNested = (each: Assignment): boolean => {
    const spelled = identity(print(each));
    return spelled.includes("VALUES(") && /\(\s*SELECT /i.test(spelled);
  };
  if (ordered.some(isNested)) throw new Unsupported("a `$set` whose value needs both `right` and a subquery");
  return ordered.map((each) => pieces([`${stored(backquoted(each.column.field))} = `, print(each)]));
}

/** ON DUPLICATE KEY fires on any unique key, and only a clash on the upsert's own key may change a row. */
function onDuplicate(
  dialect: Dialect,
  write: Insert,
  columns: readonly DeclaredColumn[],
  given = (_: DeclaredColumn, part: Sql): Sql => part,
): Sql {
  const { table, conflict, skips, where, merge } = write;
  if (skips) return skipping(dialect, write);
  if (!conflict) return NOTHING;
  if (where) throw new Unsupported("`$where`, as it has no partial indexes");
  if (conflictParts(write).some(({ form }) => form)) throw new Unsupported("`upsert` by a key in lower case");
  const old = (column: DeclaredColumn): string => `${tableName(dialect, table)}.${backquoted(column.field)}`;
  const take = (column: DeclaredColumn): Sql => atom(`${old(column)} = VALUES(${old(column)})`);
  const isOwnKey = assertion(
    joined(conflict.map(take), " AND "),
    "CONSTRAINT",
    "Duplicate entry for a unique key other than $by.",
  );
  const idle = old([...conflict, ...table.columns].find(({ computed }) => !computed)!);
  const guard = sql`${idle} = IF(${isOwnKey}, ${idle}, NULL)`;
  const others = columns.filter((column) => !conflict.includes(column)).map((column) => given(column, take(column)));
  return list("\nON DUPLICATE KEY UPDATE ", ", ", [
    guard,
    ...(merge ? merging(dialect, write, merge.assignments) : others),
  ]);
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
  if (write.skips && write.returning && !written) {
    throw new Unsupported(`${SKIPPED_RETURNING} no primaryKey() finds the rows`);
  }
  const tuple = pieces(["(", list("", ", ", cells), ")"]);
  const insert = pieces([
    `INSERT INTO ${tableName(dialect, table)} (`,
    list("", ", ", names),
    ")\nVALUES ",
    // The runtime repeats a marked tuple for several rows, and a SELECT finds only one of them.
    written || bindsOthers(write) ? tuple : marked({ kind: "row" }, tuple),
    onDuplicate(dialect, write, columns, given),
    written ? NOTHING : returningClause(dialect, write),
  ]);
  const read = written
    ? [selectReturned(dialect, write, pieces(["\nWHERE ", written, write.skips ? ` AND ${SKIPPED} = 0` : ""]))]
    : [];
  const role = write.conflict || write.skips ? "writeRows" : "write";
  return {
    text: script([...requireUniqueIndex(write), ...counting(write, step(role, planned(insert))), ...read]),
    bulk: { layout: "row", width: columns.length },
  };
}

export function insertQuery(dialect: Dialect, write: WriteOf<"insertQuery">): PrintedWrite {
  const { table, columns, conflict, skips } = write;
  if (skips && write.returning) throw new Unsupported(`${SKIPPED_RETURNING} the rows come from a chain`);
  const query = printQuery(write.query, dialect);
  const insert = pieces([
    `INSERT INTO ${tableName(dialect, table)} (`,
    joined(columns.map(fieldOf)),
    ")\n",
    // The query's tables would be in scope of the assignments.
    conflict || skips ? pieces([FROM_CHAIN, "SELECT * FROM (", query, ") AS tidychain_rows"]) : query,
    onDuplicate(dialect, write, columns),
    returningClause(dialect, write),
  ]);
  return { text: script([...requireUniqueIndex(write), ...counting(write, step("write", planned(insert)))]) };
}
