// MySQL 8.4 can put -0 and 0 in two groups, if another key is long text. Adding 0 makes them one.
//
//     SELECT COUNT(*) FROM a GROUP BY (id - 3) * 0e0, REPEAT(' ', ?)
import { apply, real } from "../../plan/build.js";
import type { Column, Expr } from "../../plan/expr.js";
import { type Combine, extend, Extender, type Group, type Relation } from "../../plan/relation.js";

const isReal = ({ type }: Expr): boolean => type.kind === "real";
const plusZero = (x: Expr): Expr => (isReal(x) ? apply("add", x, real(0)) : x);

const keysOf = (columns: readonly Column[], rows: Extender): Column[] =>
  columns.map((column) => (isReal(column) ? rows.add(column.name, plusZero(column)) : column));

export function groupWithOneZero(group: Group): Relation {
  const before = new Extender(group.input);
  const keys = keysOf(group.keys, before);
  const aggregates = group.aggregates.map(({ column, expr }) => ({
    column,
    expr: expr.kind === "aggregate" && expr.fn === "countDistinct" ? { ...expr, args: expr.args.map(plusZero) } : expr,
  }));
  return group.keys.reduce<Relation>((input, key, i) => (key === keys[i] ? input : extend(input, key, keys[i]!)), {
    ...group,
    input: before.relation,
    keys,
    aggregates,
  });
}

export function unionWithOneZero(combine: Combine): Combine {
  if (combine.operator !== "union") return combine;
  const arms = combine.arms.map((arm) => {
    const rows = new Extender(arm.relation);
    const columns = keysOf(arm.columns, rows);
    return { relation: rows.relation, columns };
  });
  return { ...combine, arms };
}
