import { columnsIn, type Expr, hasSubquery } from "../../plan/expr.js";
import { spineOf } from "../../plan/relation.js";
import { holdsSubquery } from "../../plan/subqueries/index.js";
import type { DeclaredColumn } from "../../plan/table.js";
import type { Assignment, WriteOf } from "../../plan/write.js";
import { type Dialect, Unsupported } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { atom, joined, pieces, type Sql } from "../../sql/text.js";
import { returningClause, touchedRows } from "../../sql/writes.js";
import { insertQuery, insertRows } from "./inserts.js";
import { planned, script, selectReturned, step } from "./script.js";
import { ALL_ROWS, backquoted } from "./types.js";

type Change = WriteOf<"update" | "remove">;

const STAGE = "tidychain_changes";

const assignmentsOf = (write: Change): readonly Assignment[] => (write.kind === "update" ? write.assignments : []);
const columnOf = ({ scan, table }: Change, column: DeclaredColumn): Expr =>
  scan.fields[table.columns.indexOf(column)]!.column;

/** An assignment sees those to its left. This is an order in which none reads an assigned column, if there is one. */
function readersFirst(write: Change): Assignment[] | undefined {
  const { rows } = write;
  const origins = new Map<number, readonly number[]>();
  const sourcesOf = (expr: Expr): number[] => [
    ...new Set(columnsIn([expr]).flatMap(({ id }) => origins.get(id) ?? id)),
  ];
  for (const each of spineOf(rows).steps) if (each.kind === "extend") origins.set(each.column.id, sourcesOf(each.expr));
  const reads = new Map(assignmentsOf(write).map((each) => [each, sourcesOf(each.value)]));
  const ordered: Assignment[] = [];
  while (reads.size) {
    const next = [...reads.keys()].find((each) => {
      const [id] = sourcesOf(columnOf(write, each.column));
      return [...reads].every(([other, ids]) => other === each || !ids.includes(id!));
    });
    if (!next) return undefined;
    ordered.push(next);
    reads.delete(next);
  }
  return ordered;
}

/** One plain statement. MariaDB takes no WITH before it, so the conditions of a join go into a subquery. */
function direct(dialect: Dialect, write: Change, assignments: readonly Assignment[], joins: boolean): Sql {
  const { table, alias, print, where, finish } = touchedRows(dialect, write);
  const sets = assignments.map(({ column, value }) => pieces([`${backquoted(column.field)} = `, print(value)]));
  // Before 11.6, MariaDB takes an alias only in the DELETE that is meant for several tables.
  const remove = alias === undefined ? `DELETE FROM ${table}` : `DELETE ${alias} FROM ${table}`;
  return pieces([
    write.kind === "update" ? pieces([`UPDATE ${table}\nSET `, joined(sets)]) : remove,
    joins ? pieces(["\nWHERE EXISTS (", finish(pieces(["SELECT 1 FROM DUAL", where])), ")"]) : where,
    returningClause(dialect, write),
  ]);
}

/** First selects the keys of the rows with their new values, and then joins the table to that. */
function staged(dialect: Dialect, write: Change, keys: readonly DeclaredColumn[]): Sql {
  const assignments = assignmentsOf(write);
  const values = [...keys.map((key) => columnOf(write, key)), ...assignments.map(({ value }) => value)];
  const { table, print, where, finish } = touchedRows(dialect, write);
  const items = values.map((value, i) => pieces([print(value), ` AS tidychain_${i}`]));
  const selecting = (limit: string): Sql =>
    finish(pieces(["SELECT ", joined(items), `\nFROM ${table}`, where, `\nLIMIT ${limit}`]));
  const changes = selecting(`${ALL_ROWS} FOR UPDATE`);

  const target = tableName(dialect, write.table);
  const pair = ({ field }: DeclaredColumn, i: number): string =>
    `${target}.${backquoted(field)} = ${STAGE}.tidychain_${i}`;
  const sets = assignments.map(({ column }, i) => pair(column, keys.length + i)).join(", ");
  const byKey = ` ON ${keys.map(pair).join(" AND ")}`;
  const change = (source: Sql): Sql =>
    write.kind === "update"
      ? pieces([`UPDATE ${target} JOIN `, source, `${byKey}\nSET ${sets}`])
      : pieces([`DELETE ${target} FROM ${target} JOIN `, source, byKey]);
  if (!write.returning) return change(pieces(["(\n", changes, `\n) AS ${STAGE}`]));

  const byNewKey = keys.map((key, i) => {
    const assigned = assignments.findIndex(({ column }) => column === key);
    return pair(key, assigned < 0 ? i : keys.length + assigned);
  });
  const read = selectReturned(dialect, write, atom(` JOIN ${STAGE} ON ${byNewKey.join(" AND ")}`));
  const drop = step("prepare", atom(`DROP TEMPORARY TABLE IF EXISTS ${STAGE}`));
  const changing = step("write", change(atom(STAGE)));
  return script([
    drop,
    // MySQL refuses FOR UPDATE in a CREATE TABLE.
    step("prepare", pieces([`CREATE TEMPORARY TABLE ${STAGE} AS\n`, selecting("0")])),
    step("prepare", pieces([`INSERT INTO ${STAGE}\n`, planned(changes)])),
    ...(write.kind === "update" ? [changing, read] : [read, changing]),
    drop,
  ]);
}

function change(dialect: Dialect, write: Change): Sql {
  const keys = write.table.columns.filter(({ primaryKey }) => primaryKey);
  const ordered = readersFirst(write);
  const looksUp = holdsSubquery(write.rows) || assignmentsOf(write).some(({ value }) => hasSubquery(value));
  const joins = looksUp || spineOf(write.rows).steps.some(({ kind }) => kind === "match");
  // An alias means that raw SQL reads the table too, which MySQL refuses in a plain UPDATE or DELETE.
  const readsItself = touchedRows(dialect, write).alias !== undefined;
  if (keys.length && (joins || readsItself || write.returning || !ordered)) return staged(dialect, write, keys);
  const keyless = "on a table that declares no primaryKey()";
  if (assignmentsOf(write).some(({ value }) => hasSubquery(value))) {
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
