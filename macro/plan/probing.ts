// For an engine that runs EXISTS as written: once for each outer row, and with no index, through the whole inner table.
import { type Correlation, hasPlainType, type KeyPair } from "./correlation.js";
import type { Expr } from "./expr.js";
import type { Condition, Select } from "./select.js";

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
export function gathersKeys(outer: Select, inner: Select, { keys }: Correlation): boolean {
  if (!keys?.length || keys.some((key) => !isPlain(inner, key) || leadsPrimaryKey(inner, key.inner))) return false;
  const stopsEarly = outer.limit?.count && !outer.aggregates && !outer.windowed.size && !outer.limit.guard.length;
  return !stopsEarly && !outer.where.some((condition) => picksFew(outer, condition));
}
