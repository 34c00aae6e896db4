import { FROM_LISTS, LIST_TYPE } from "../../../runtime/contract/clickhouse.js";
import { TRUE } from "../../plan/build.js";
import { columnsIn, hasSubquery, partsOf, type Raw } from "../../plan/expr.js";
import { hasHoleInSubquery, rawsIn } from "../../plan/raw-text.js";
import { exprsOf, filter, spineOf, stack } from "../../plan/relation.js";
import { holdsSubquery } from "../../plan/subqueries/index.js";
import type { DeclaredColumn, DeclaredTable } from "../../plan/table.js";
import { isWhole, TEXT } from "../../plan/types.js";
import type { WriteOf } from "../../plan/write.js";
import { type Dialect, type PrintedWrite, Unsupported } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { atom, bind, fn, joined, list, marked, noted, NOTHING, pieces, sql, type Sql } from "../../sql/text.js";
import {
  cellsOf,
  ifGiven,
  setList,
  standardWrite,
  touchedRows,
  type TouchedRows,
  type WriteStyle,
} from "../../sql/writes.js";
import { fromText, itemsOf, listOf, nullSafeKey, overflowIf } from "./types.js";

/** The parameter that takes the keys which the first half of an update or a remove has found. */
const MATCHED = "matched";

const MUTATION = noted({ settings: ["mutations_sync", "mutations_execute_nondeterministic_on_initiator"] });
/** A replicated table distrusts any subquery, even one that only unpacks a bound list. */
const SUBQUERIES = noted({ settings: ["allow_nondeterministic_mutations"] });

const planned = (select: Sql): Sql => marked({ kind: "plan" }, select);

/** A condition that holds if a column of the type named `actual` would keep another value. */
function misfit(value: Sql, { type, storedAs }: DeclaredColumn, actual: Sql): Sql | undefined {
  const kept = sql`CAST(${value}, ${actual})`;
  if (isWhole(type) || type.kind === "date" || (storedAs && storedAs !== "withoutZone")) {
    return sql`${kept} <> ${value}`;
  }
  // A DateTime column drops the milliseconds, as is its purpose.
  if (type.kind === "timestamp") return sql`abs(toFloat64(toDateTime64(${kept}, 3, 'UTC')) - toFloat64(${value})) >= 1`;
  if (type.kind !== "decimal") return undefined;
  const limit = `toDecimal256('1${"0".repeat(type.precision! - type.scale!)}', 0)`;
  return sql`${kept} <> ${value} OR abs(${value}) >= ${limit}`;
}

/** ClickHouse wraps, cuts or clamps whatever its column cannot hold, so each value is tried first. */
function fitted(value: Sql, column: DeclaredColumn, sample: Sql): Sql {
  const condition = misfit(value, column, sql`toTypeName(toNullable(${sample}))`);
  if (!condition) return value;
  return sql`if(${overflowIf(condition, `the column ${JSON.stringify(column.name)} cannot hold a value.`)}, NULL, ${value})`;
}

const sampleOf = (dialect: Dialect, { field }: DeclaredColumn, table: DeclaredTable): Sql =>
  atom(`(SELECT ${dialect.quote(field)} FROM ${tableName(dialect, table)} LIMIT 0)`);

function insertRows(write: WriteOf<"insertRows">, dialect: Dialect): PrintedWrite {
  const { table } = write;
  const { columns } = table;
  const each = (part: (column: DeclaredColumn, i: number) => Sql): Sql[] =>
    columns.map((column, i) => ifGiven(write, column, part(column, i)));
  const cells = cellsOf(dialect, write, (_, column) => fromText(atom(`tc_${columns.indexOf(column)}`), column.type));
  const names = each(({ field }) => atom(dialect.quote(field)));
  const values = each((column, i) => fitted(cells[i]!, column, sampleOf(dialect, column, table)));
  const lists = each(({ type }, i) => pieces([listOf(bind(i, `${type.kind}[]`), LIST_TYPE), ` AS tc_${i}`]));
  const select = pieces([list("SELECT ", ",\n  ", values), list(FROM_LISTS, ", ", lists)]);
  const insert = pieces([`INSERT INTO ${tableName(dialect, table)} (`, list("", ", ", names), ")\n", planned(select)]);
  return {
    text: marked({ kind: "step", role: "writeRows" }, insert),
    bulk: { layout: "columns", width: columns.length },
  };
}

const isCorrelated = (raw: Raw): boolean => hasHoleInSubquery(raw) && columnsIn(raw.args).length > 0;

/** Whether a lambda's parameter has the name of a field that a hole reads. */
function hidesField(raw: Raw, { scan }: WriteOf<"update" | "remove">): boolean {
  const read = new Set(columnsIn(raw.args).map(({ id }) => id));
  const lambdas = raw.texts.join(" ").match(/(\w+|\([\w\s,]+\))\s*->/g) ?? [];
  const parameters = lambdas.flatMap((lambda) => lambda.match(/\w+/g) ?? []);
  return scan.fields.some(({ name, column }) => read.has(column.id) && parameters.includes(name));
}

/**
 * A mutation runs once for each part of the table, and would see its own changes in a subquery. So the first
 * statement settles which values have a match, and the mutation only looks them up.
 */
function change(write: WriteOf<"update" | "remove">, dialect: Dialect): Sql {
  if (
    holdsSubquery(write.rows) ||
    (write.kind === "update" && write.assignments.some(({ value }) => hasSubquery(value)))
  ) {
    throw new Unsupported("a chain within an expression of an update or a remove");
  }
  const { table, others, print, where, finish } = touchedRows(dialect, write);
  if (others.length) throw new Unsupported("an update that reads the other side of a join");
  const { steps } = spineOf(write.rows);
  const fields = new Set(write.scan.fields.map(({ column }) => column.id));
  const raws = rawsIn(steps.flatMap(exprsOf));
  // Raw SQL may name any column outside its holes.
  const mentioned = raws.length ? write.scan.fields.map(({ column }) => column) : columnsIn(steps.flatMap(exprsOf));
  const read = mentioned.filter(({ id }) => fields.has(id));
  const keys = [...new Map(read.map((column) => [column.id, column])).values()];
  const keyIn = (spell: TouchedRows["print"]): Sql =>
    sql`hex(toString(${fn("tuple", ...keys.map((column) => nullSafeKey(spell(column))))}))`;
  const hasJoin = steps.some(({ kind }) => kind === "match");
  // A mutation takes no correlated subquery, and drops the qualifier that keeps a lambda from capturing a hole.
  const looksUp = hasJoin || raws.some((raw) => isCorrelated(raw) || hidesField(raw, write));

  const name = tableName(dialect, write.table);
  const assignments = write.kind === "update" ? write.assignments : [];
  if (rawsIn(assignments.map(({ value }) => value)).some((raw) => hidesField(raw, write))) {
    throw new Unsupported("an update whose raw SQL gives a lambda's parameter the name of a column in a hole");
  }
  const trial = setList(assignments, ({ column, value }) => {
    const field = dialect.quote(column.field);
    return sql`CAST(${fitted(print(value), column, atom(field))}, toTypeName(${field}))`;
  });
  const items = [atom("count()"), looksUp ? sql`toString(groupUniqArray(${keyIn(print)}))` : atom("''")];
  if (assignments.length) items.push(fn("max", fn("ignore", trial)));

  // A mutation must have a WHERE, and a write may have no condition, or only optional ones.
  const isNarrowed = steps.some((step) => "guard" in step && !step.guard.length);
  const filtered = isNarrowed ? write.rows : filter(write.rows, TRUE);
  const joinless = stack(
    write.scan,
    steps.filter(({ kind }) => kind === "extend"),
  );
  // In a mutation of a temporary table, "t"."id" is no column.
  const mutation = touchedRows(
    { ...dialect, qualifiesFields: false },
    { ...write, rows: looksUp ? joinless : filtered },
  );
  const rows = looksUp
    ? pieces(["\nWHERE ", keyIn(mutation.print), " IN ", itemsOf(atom(MATCHED), TEXT)])
    : mutation.where;
  const sets = setList(assignments, ({ column, value }) => {
    const field = dialect.quote(column.field);
    return pieces([`${field} = `, fitted(mutation.print(value), column, atom(field))]);
  });
  const exprs = [...steps.flatMap(exprsOf), ...assignments.map(({ value }) => value)];
  const hasList = [...partsOf(exprs)].some((expr) => expr.kind === "raw" || (expr.kind === "parameter" && expr.list));
  const counting = finish(pieces(["SELECT ", joined(items), `\nFROM ${table}`, where]));
  const changing = pieces([
    `ALTER TABLE ${name}\n`,
    // DELETE FROM passes over a temporary table, and takes the permanent one of the same name.
    assignments.length ? pieces(["UPDATE ", sets]) : "DELETE",
    rows,
  ]);
  return pieces([
    MUTATION,
    looksUp || hasList ? SUBQUERIES : NOTHING,
    marked({ kind: "step", role: "count" }, planned(counting)),
    ";\n-- and if that found rows:\n",
    marked({ kind: "step", role: "write" }, changing),
  ]);
}

export const write: Dialect["write"] = (plan, dialect) => {
  if (plan.returning) throw new Unsupported("`returning`");
  if (plan.kind === "update" || plan.kind === "remove") return { text: change(plan, dialect) };
  if (plan.conflict) throw new Unsupported("`upsert`, as its keys are not unique");
  if (plan.skips) throw new Unsupported("`$onConflict`, as its keys are not unique");
  if (plan.kind === "insertRows") return insertRows(plan, dialect);
  const assigned: WriteStyle["assigned"] = (value, column, table) =>
    fitted(value, column, sampleOf(dialect, column, table));
  return standardWrite(dialect, plan, {
    layout: "columns",
    cell: () => NOTHING,
    onlyDefaults: () => NOTHING,
    assigned,
    source: planned,
  });
};
