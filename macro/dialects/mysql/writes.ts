import { integer } from "../../plan/build.js";
import { type Expr, hasSubquery } from "../../plan/expr.js";
import { rewrite, spineOf } from "../../plan/relation.js";
import { holdsSubquery } from "../../plan/subqueries/index.js";
import type { DeclaredColumn } from "../../plan/table.js";
import type { Assignment, WriteOf } from "../../plan/write.js";
import { hasJoin } from "../../plan/write-joins.js";
import { type Dialect, Unsupported } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { atom, choice, joined, pieces, type Sql } from "../../sql/text.js";
import { returningClause, setList, touchedRows } from "../../sql/writes.js";
import { columnOf, readersFirst } from "./assignments.js";
import { insertQuery, insertRows } from "./inserts.js";
import { planned, script, selectReturned, step } from "./script.js";
import { ALL_ROWS, backquoted } from "./types.js";

type Change = WriteOf<"update" | "remove">;

const STAGE = "tidychain_changes";

const assignmentsOf = (write: Change): readonly Assignment[] => (write.kind === "update" ? write.assignments : []);

/** One plain statement. MariaDB takes no WITH before it, so the conditions of a join go into a subquery. */
function direct(dialect: Dialect, write: Change, assignments: readonly Assignment[], joins: boolean): Sql {
  const { table, alias, print, where, finish } = touchedRows(dialect, write);
  const sets = setList(assignments, ({ column, value }) => pieces([`${backquoted(column.field)} = `, print(value)]));
  // Before 11.6, MariaDB takes an alias only in the DELETE that is meant for several tables.
  const remove = alias === undefined ? `DELETE FROM ${table}` : `DELETE ${alias} FROM ${table}`;
  return pieces([
    write.kind === "update" ? pieces([`UPDATE ${table}\nSET `, sets]) : remove,
    joins ? pieces(["\nWHERE EXISTS (", finish(pieces(["SELECT 1 FROM DUAL", where])), ")"]) : where,
    returningClause(dialect, write),
  ]);
}

/** The values, of the rows to change if `reads` is set, and otherwise of none. */
function selecting(dialect: Dialect, write: Change, values: readonly Expr[], reads: boolean): Sql {
  const { table, others, print, where, finish } = touchedRows(dialect, write);
  const items = values.map((value, i) => pieces([print(value), ` AS tidychain_${i}`]));
  const rows = reads ? pieces([where, `\nLIMIT ${ALL_ROWS} FOR UPDATE`]) : "\nLIMIT 0";
  return finish(pieces(["SELECT ", joined(items), "\nFROM ", joined([atom(table), ...others]), rows]));
}

/**
 * For the shape of the stage. MySQL refuses FOR UPDATE in a CREATE TABLE, and even under LIMIT 0 it runs a subquery of
 * one row, whose shared lock would make writers deadlock.
 */
const withNoRows = (write: Change): Change => ({
  ...write,
  rows: rewrite(write.rows, (each) => (each.kind === "limit" ? { ...each, count: integer(0), lock: undefined } : each)),
});

/** First selects the keys of the rows with their new values, and then joins the table to that. */
function staged(dialect: Dialect, write: Change, keys: readonly DeclaredColumn[]): Sql {
  const assignments = assignmentsOf(write);
  const values = [...keys.map((key) => columnOf(write, key)), ...assignments.map(({ value }) => value)];
  const changes = selecting(dialect, write, values, true);

  const target = tableName(dialect, write.table);
  const pair = ({ field }: DeclaredColumn, i: number): string =>
    `${target}.${backquoted(field)} = ${STAGE}.tidychain_${i}`;
  const sets = setList(assignments, ({ column }, i) => atom(pair(column, keys.length + i)));
  const byKey = ` ON ${keys.map(pair).join(" AND ")}`;
  const change = (source: Sql): Sql =>
    write.kind === "update"
      ? pieces([`UPDATE ${target} JOIN `, source, `${byKey}\nSET `, sets])
      : pieces([`DELETE ${target} FROM ${target} JOIN `, source, byKey]);
  if (!write.returning) return change(pieces(["(\n", changes, `\n) AS ${STAGE}`]));

  const byNewKey = keys.map((key, i) => {
    const assigned = assignments.findIndex(({ column }) => column === key);
    const [kept, changed] = [atom(pair(key, i)), atom(pair(key, keys.length + assigned))];
    if (assigned < 0) return kept;
    const [optional] = assignments[assigned]!.guard ?? [];
    return optional ? choice(optional.slot, [kept, changed]) : changed;
  });
  const read = selectReturned(dialect, write, pieces([` JOIN ${STAGE} ON `, joined(byNewKey, " AND ")]));
  const drop = step("prepare", atom(`DROP TEMPORARY TABLE IF EXISTS ${STAGE}`));
  const changing = step("write", change(atom(STAGE)));
  return script([
    drop,
    step(
      "prepare",
      pieces([`CREATE TEMPORARY TABLE ${STAGE} AS\n`, selecting(dialect, withNoRows(write), values, false)]),
    ),
    step("prepare", pieces([`INSERT INTO ${STAGE}\n`, planned(changes)])),
    ...(write.kind === "update" ? [changing, read] : [read, changing]),
    drop,
  ]);
}

function change(dialect: Dialect, write: Change): Sql {
  const keys = write.table.columns.filter(({ primaryKey }) => primaryKey);
  const ordered = readersFirst(write, write.rows, assignmentsOf(write));
  const looksUp = holdsSubquery(write.rows) || assignmentsOf(write).some(({ value }) => hasSubquery(value));
  const joins = looksUp || spineOf(write.rows).steps.some(({ kind }) => kind === "match" || kind === "join");
  // An alias means that raw SQL reads the table too, which MySQL refuses in a plain UPDATE or DELETE.
  const readsItself = touchedRows(dialect, write).alias !== undefined;
  if (keys.length && (joins || readsItself || write.returning || !ordered)) return staged(dialect, write, keys);
  const keyless = "on a table that declares no primaryKey()";
  if (hasJoin(write.rows) || assignmentsOf(write).some(({ value }) => hasSubquery(value))) {
    throw new Unsupported(`an update that takes a value from another chain, ${keyless}`);
  }
  if (!ordered) throw new Unsupported(`an update whose columns read one another, ${keyless}`);
  if (write.returning && write.kind === "update") throw new Unsupported(`an update with returning, ${keyless}`);
  return direct(dialect, write, ordered, joins);
}

export const write: Dialect["write"] = (plan, dialect) => {
  if (plan.kind === "insertRows") return insertRows(dialect, plan);
  return plan.kind === "insertQuery" ? insertQuery(dialect, plan) : { text: change(dialect, plan) };
};
