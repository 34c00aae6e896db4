// SQLite runs `EXISTS (SELECT 1 FROM b WHERE b.k = a.k)` as written: once for each row of `a`, and with no index,
// through all of `b`. For `a.k IN (SELECT k FROM b)` it reads `b` once.
import { type Correlation, correlationOf, hasPlainType, type KeyPair } from "../../plan/correlation.js";
import type { Expr } from "../../plan/expr.js";
import { indexesOf } from "../../plan/optimize/columns.js";
import type { Condition, Select, SemiJoin } from "../../plan/select.js";
import type { Dialect } from "../../sql/dialect.js";
import { isInSelect } from "../../sql/membership.js";
import { atom, fn } from "../../sql/text.js";

function isPlain({ where }: Select, key: KeyPair): boolean {
  const { outer, inner, nullsMatch } = key;
  const areStoredUuids = [outer, inner].every(({ kind, type }) => kind === "column" && type.kind === "uuid");
  if (nullsMatch || !(hasPlainType(key) || areStoredUuids)) return false;
  // Text compares by the collation of the left operand, and in IN that is the outer one.
  const isLeft = where.some((each) => "expr" in each && each.expr.kind === "call" && each.expr.args[0] === outer);
  return isLeft || inner.type.kind !== "text";
}

/** The fields of each index of the table that has this column, starting with its primary key, and the column's own. */
function indexesAround({ owners }: Select, expr: Expr): { field?: string; indexes: string[][] } {
  const scan = expr.kind === "column" ? owners.get(expr.id)?.source : undefined;
  if (expr.kind !== "column" || !scan || !("fields" in scan)) return { indexes: [] };
  return { field: scan.fields.find(({ column }) => column.id === expr.id)?.name, indexes: indexesOf(scan) };
}

function leadsPrimaryKey(select: Select, expr: Expr): boolean {
  const { field, indexes } = indexesAround(select, expr);
  return field !== undefined && indexes[0]?.[0] === field;
}

/** Whether one probe of an index for each outer row is likely to cost less than one reading of the inner rows. */
function isWorthProbing(inner: Select, { own }: Correlation, key: KeyPair): boolean {
  const { field, indexes } = indexesAround(inner, key.inner);
  const [primary = []] = indexes;
  const isFiltered = own.length > 0 || inner.joins.length > 0;
  if (!isFiltered) return indexes.some(([first]) => first === field);
  // A table that is looked up by its whole key is as a rule the smaller one, and probing would filter a row many times.
  return primary.length > 1 && primary[0] === field;
}

/** Whether it picks rows by a key or by a value of the application's, as a request for one user's rows does. */
function picksFew(select: Select, condition: Condition): boolean {
  if (!("expr" in condition) || condition.guard.length) return false;
  const picks = (expr: Expr): boolean => {
    if (expr.kind === "choice") return expr.args.every(picks);
    if (expr.kind !== "call") return false;
    if (expr.fn === "and") return expr.args.some(picks);
    const isLookup = expr.fn === "equal" || expr.fn === "isIn" || expr.fn === "inList";
    return isLookup && expr.args.some((arg) => arg.kind === "parameter" || leadsPrimaryKey(select, arg));
  };
  return picks(condition.expr);
}

/**
 * Whether to gather the inner keys once, which costs one reading whatever the indexes are. Probing stays where an index
 * makes it cheap, and where few outer rows are likely to be tried.
 */
function gathersKeys(outer: Select, { exists: inner, hasFewRows }: SemiJoin, correlation: Correlation): boolean {
  const { keys } = correlation;
  if (!keys?.length || !keys.every((key) => isPlain(inner, key))) return false;
  if (hasFewRows) return true;
  if (keys.some((key) => isWorthProbing(inner, correlation, key))) return false;
  const stopsEarly = outer.limit?.count && !outer.aggregates && !outer.windowed.size && !outer.limit.guard.length;
  return !stopsEarly && !outer.where.some((condition) => picksFew(outer, condition));
}

export const semiJoinTest: Dialect["semiJoinTest"] = (outer, semiJoin, line) => {
  const { exists, negated } = semiJoin;
  const correlation = correlationOf(exists);
  if (!gathersKeys(outer.select, semiJoin, correlation)) return undefined;
  const inner = outer.nested(exists);
  const sought = correlation.keys!.map((key) => outer.print(key.outer));
  const offered = correlation.keys!.map((key) => inner.print(key.inner));
  const test = isInSelect(sought, offered, inner.source(`${line}  `, correlation.own), line);
  // As a condition and not a value, a miss needs no search for nulls among the keys.
  return negated ? fn("IIF", test, atom("0"), atom("1")) : test;
};
