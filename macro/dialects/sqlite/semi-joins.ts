// SQLite runs `EXISTS (SELECT 1 FROM b WHERE b.k = a.k)` as written: once for each row of `a`, and with no index,
// through all of `b`. For `a.k IN (SELECT k FROM b)` it reads `b` once.
import { type Correlation, correlationOf, hasPlainType, type KeyPair } from "../../plan/correlation.js";
import type { Expr } from "../../plan/expr.js";
import type { Condition, Select } from "../../plan/select.js";
import type { Dialect } from "../../sql/dialect.js";
import { isInSelect } from "../../sql/membership.js";
import { atom, fn } from "../../sql/text.js";

function isPlain({ where }: Select, key: KeyPair): boolean {
  const { outer, inner, nullsMatch } = key;
  if (nullsMatch || !hasPlainType(key)) return false;
  // Text compares by the collation of the left operand, and in IN that is the outer one.
  const isLeft = where.some((each) => "expr" in each && each.expr.kind === "call" && each.expr.args[0] === outer);
  return isLeft || inner.type.kind !== "text";
}

function leadsPrimaryKey({ owners }: Select, expr: Expr): boolean {
  if (expr.kind !== "column") return false;
  const source = owners.get(expr.id)?.source;
  return !!source && "fields" in source && source.fields.find((field) => field.primaryKey)?.column.id === expr.id;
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
 * is certain, and where few outer rows are likely to be tried.
 */
function gathersKeys(outer: Select, inner: Select, { keys }: Correlation): boolean {
  if (!keys?.length || keys.some((key) => !isPlain(inner, key) || leadsPrimaryKey(inner, key.inner))) return false;
  const stopsEarly = outer.limit?.count && !outer.aggregates && !outer.windowed.size && !outer.limit.guard.length;
  return !stopsEarly && !outer.where.some((condition) => picksFew(outer, condition));
}

export const semiJoinTest: Dialect["semiJoinTest"] = (outer, { exists, negated }, line) => {
  const correlation = correlationOf(exists);
  if (!gathersKeys(outer.select, exists, correlation)) return undefined;
  const inner = outer.nested(exists);
  const sought = correlation.keys!.map((key) => outer.print(key.outer));
  const offered = correlation.keys!.map((key) => inner.print(key.inner));
  const test = isInSelect(sought, offered, inner.source(`${line}  `, correlation.own), line);
  // As a condition and not a value, a miss needs no search for nulls among the keys.
  return negated ? fn("IIF", test, atom("0"), atom("1")) : test;
};
