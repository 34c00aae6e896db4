// A group with totals as a union of plain groups, one for each set of keys:
//
//     SELECT a, SUM(x) FROM t GROUP BY ROLLUP (a)
//     SELECT a, SUM(x) FROM t GROUP BY a UNION ALL SELECT NULL, SUM(x) FROM t
import { aggregateOf, call, coalesce, columnFor, COUNT, freshCopy, integer, literal } from "./build.js";
import { type AggregateName, type Column, columnsIn, type Expr, mapChildren, mapColumns, partsOf } from "./expr.js";
import type { Engine } from "./hooks.js";
import {
  type Definition,
  exprsOf,
  type Extend,
  extend,
  Extender,
  type Group,
  type Relation,
  rewrite,
  type Shared,
  stepsSince,
  type Totals,
} from "./relation.js";
import { REAL, type Typed } from "./types.js";

/** The keys that stay in each grouping, from all to none. */
export function keySets<Key>(totals: Totals, keys: readonly Key[]): Key[][] {
  if (totals === "rollup") return [...keys.map((_, i) => keys.slice(0, keys.length - i)), []];
  return keys.reduce<Key[][]>((sets, key) => sets.flatMap((set) => [[...set, key], set]), [[]]);
}

const isOfKey = (expr: Expr): boolean =>
  expr.kind === "aggregate" && (expr.fn === "keyOrNull" || expr.fn === "isTotal");

/** One grouping. `steps` lead from `rows` to the group, and their windows are partitioned by its keys first. */
function grouping(group: Group, set: readonly Column[], rows: Shared, steps: readonly Extend[]): Shared {
  const copies = new Map(rows.columns.map((column) => [column.id, freshCopy(column)]));
  const copy = (column: Column): Column => ({ ...column, id: copies.get(column.id)!.id });
  const stays = (key: Expr): boolean => set.some(({ id }) => id === (key as Column).id);
  const regrouped = (expr: Expr): Expr => {
    if (expr.kind !== "window") return expr.kind === "choice" ? mapChildren(expr, regrouped) : expr;
    return { ...expr, partition: expr.partition.filter((key, i) => i >= group.keys.length || stays(key)) };
  };

  const before = new Extender({ kind: "reuse", shared: rows, columns: [...copies.values()] });
  for (const { column, expr } of steps) {
    copies.set(column.id, before.add(column.name, mapColumns(regrouped(expr), copy)));
  }
  const aggregates: Definition[] = [];
  const values = group.aggregates.map(({ column, expr }): Expr => {
    if (expr.kind !== "aggregate" || !isOfKey(expr)) {
      aggregates.push({ column: freshCopy(column), expr: mapColumns(expr, copy) });
      return aggregates.at(-1)!.column;
    }
    const key = expr.args[0] as Column;
    if (expr.fn === "isTotal") return literal(!stays(key), expr.type);
    return stays(key) ? copy(key) : literal(null, key.type);
  });
  const after = new Extender({ kind: "group", input: before.relation, keys: set.map(copy), aggregates });
  const columns = values.map((value, i) => after.add(group.aggregates[i]!.column.name, value));
  return { relation: after.relation, columns };
}

function asUnion(group: Group, start = group.input): Relation {
  const steps = stepsSince(start, group.input) as Extend[];
  const own = new Set(steps.map(({ column }) => column.id));
  const read = columnsIn([...steps, group].flatMap(exprsOf)).filter(({ id }) => !own.has(id));
  const rows: Shared = { relation: start, columns: [...new Map(read.map((each) => [each.id, each])).values()] };
  return {
    kind: "combine",
    operator: "unionAll",
    arms: keySets(group.totals!, group.keys).map((set) => grouping(group, set, rows, steps)),
    columns: group.aggregates.map(({ column }) => column),
  };
}

/**
 * `first(x)` and its kin rest on windows within the group, which are among the steps since `start`. A subtotal needs
 * windows of its own, so no engine's ROLLUP serves for those.
 */
export function withWindowsPerTotal(group: Group, start: Relation): Relation {
  const parts = partsOf(stepsSince(start, group.input).flatMap(exprsOf));
  return [...parts].some(({ kind }) => kind === "window") ? asUnion(group, start) : group;
}

/** The aggregate that makes a total of the results for its parts. */
const OF_PARTS: Readonly<Partial<Record<AggregateName, AggregateName>>> = {
  countRows: "sum",
  count: "sum",
  sum: "sum",
  min: "min",
  max: "max",
};

const addsUp = ({ expr }: Definition): boolean =>
  isOfKey(expr) || (expr.kind === "aggregate" && (expr.fn in OF_PARTS || expr.fn === "mean"));

/** Groups the rows once, by all keys, and makes the totals from those few rows. */
function fromFinest(group: Group, spelled: (group: Group) => Relation): Relation {
  const parts: Definition[] = [];
  const totals: Definition[] = [];
  const results: Definition[] = [];
  const define = (list: Definition[], expr: Expr): Column => {
    list.push({ column: columnFor("value", expr), expr });
    return list.at(-1)!.column;
  };
  const total = (fn: AggregateName, args: readonly Expr[], typed: Typed): Expr => {
    const part = define(parts, aggregateOf(fn, args, typed));
    const whole = define(totals, aggregateOf(OF_PARTS[fn]!, [part], { type: typed.type, nullable: true }));
    return fn.startsWith("count") ? coalesce(whole, integer(0)) : whole;
  };
  for (const { column, expr } of group.aggregates) {
    if (expr.kind !== "aggregate" || isOfKey(expr)) totals.push({ column, expr });
    else if (expr.fn !== "mean") results.push({ column, expr: total(expr.fn, expr.args, expr) });
    else {
      const count = call("toReal", [total("count", expr.args, COUNT)], REAL);
      results.push({ column, expr: call("divide", [total("sum", expr.args, expr), count], REAL, true) });
    }
  }
  const finest: Group = { kind: "group", input: group.input, keys: group.keys, aggregates: parts };
  const summed = spelled({ ...group, input: finest, aggregates: totals });
  return results.reduce<Relation>((input, { column, expr }) => extend(input, column, expr), summed);
}

/** An engine's own ROLLUP also starts from the finest groups, as the engine may run only a plain group in parallel. */
export function planTotals(root: Relation, engine: Engine): Relation {
  const spelled = (group: Group): Relation =>
    engine.totals ? group : (engine.hooks.totals?.(group) ?? asUnion(group));
  return rewrite(root, (step) => {
    if (step.kind !== "group" || !step.totals) return step;
    return step.aggregates.every(addsUp) ? fromFinest(step, spelled) : spelled(step);
  });
}
