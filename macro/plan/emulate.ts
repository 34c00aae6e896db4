// Rewrites what an engine lacks in terms of what it has.
import {
  apply,
  ascending,
  call,
  coalesce,
  COUNT,
  freshCopy,
  integer,
  isNotNull,
  literal,
  onlyIf,
  real,
  test,
  windowOf,
} from "./build.js";
import type { Capabilities } from "./capabilities.js";
import { type Column, columnsIn, conjunctsOf, type Expr, mapChildren, mapColumns, type Window } from "./expr.js";
import { ntileByPosition } from "./ntile.js";
import {
  extend,
  Extender,
  filter,
  type FirstPerKey,
  type Group,
  type Join,
  type Relation,
  rewrite,
  type Shared,
} from "./relation.js";
import { REAL } from "./types.js";

export function emulate(root: Relation, engine: Capabilities): Relation {
  return rewrite(root, (step) => {
    if (step.kind === "firstPerKey" && !engine.distinctOn) return firstByRowNumber(step);
    if (step.kind === "join" && step.how === "full" && !runsFullJoin(step, engine)) return fullJoinByUnion(step);
    if (step.kind === "group") return withQuantilesByRank(step, engine);
    if (step.kind !== "extend") return step;
    const before = new Extender(step.input);
    const replace = (expr: Expr): Expr => {
      if (expr.kind === "choice") return mapChildren(expr, replace);
      return expr.kind === "window" && !engine.runs(expr) ? emulatedWindow(expr, before) : expr;
    };
    const expr = replace(step.expr);
    return { ...step, input: before.relation, expr };
  });
}

function firstByRowNumber({ input, keys, order }: FirstPerKey): Relation {
  const numbered = new Extender(input);
  const position = numbered.add("row_number", windowOf("rowNumber", [], COUNT, { partition: keys, order }));
  return filter(numbered.relation, test("equal", position, integer(1)));
}

function runsFullJoin({ condition, sides }: Join, { fullJoin }: Capabilities): boolean {
  if (fullJoin !== "equality") return fullJoin === "any";
  const reads = (expr: Expr, side: readonly Column[]): boolean => {
    const columns = columnsIn([expr]);
    return columns.length > 0 && columns.every(({ id }) => side.some((column) => column.id === id));
  };
  const [left, right] = sides!;
  return conjunctsOf(condition).some((part) => {
    if (part.kind !== "call" || (part.fn !== "equal" && part.fn !== "matches")) return false;
    const [a, b] = part.args as [Expr, Expr];
    return (reads(a, left) && reads(b, right)) || (reads(a, right) && reads(b, left));
  });
}

/** The left join, and then the right rows that matched nothing. */
function fullJoinByUnion(join: Join): Relation {
  const [left, right] = join.sides!;
  const sides: Shared[] = [
    { relation: join.input, columns: left },
    { relation: join.right, columns: right },
  ];
  const readBoth = (): { relations: Relation[]; columns: Column[][]; condition: Expr } => {
    const columns = sides.map((side) => side.columns.map(freshCopy));
    const copies = columns.flat();
    const ids = new Map([...left, ...right].map(({ id }, i) => [id, copies[i]!.id]));
    return {
      relations: sides.map((shared, i) => ({ kind: "reuse", shared, columns: columns[i]! })),
      columns,
      condition: mapColumns(join.condition, (column) => ({ ...column, id: ids.get(column.id)! })),
    };
  };
  const [a, b] = [readBoth(), readBoth()];
  const matched: Relation = {
    kind: "join",
    how: "left",
    input: a.relations[0]!,
    right: a.relations[1]!,
    condition: a.condition,
  };
  const unmatched = new Extender({
    kind: "match",
    negated: true,
    input: b.relations[1]!,
    right: b.relations[0]!,
    condition: b.condition,
    guard: [],
  });
  const nulls = left.map(({ name, type }) => unmatched.add(name, literal(null, type)));
  // The union's columns are copies, as the originals still belong to the two sides.
  const originals = [...left, ...right].map((column) => ({ ...column, nullable: true }));
  const columns = originals.map(freshCopy);
  const arms = [
    { relation: matched, columns: a.columns.flat() },
    { relation: unmatched.relation, columns: [...nulls, ...b.columns[1]!] },
  ];
  const union: Relation = { kind: "combine", operator: "unionAll", arms, columns };
  return originals.reduce<Relation>((input, column, i) => extend(input, column, columns[i]!), union);
}

type Pick = (value: Expr) => Expr;

/** A quantile from the two values whose ranks lie around it. `pick` gets a group's one value that is not null. */
function quantileByRank([x, share]: readonly Expr[], partition: readonly Expr[], before: Extender, pick: Pick): Expr {
  const position = before.add("position", windowOf("rowNumber", [], COUNT, { partition, order: [ascending(x!)] }));
  const size = before.add("size", windowOf("count", [x!], COUNT, { partition }));
  const fromZero = (count: Expr): Expr => apply("subtract", call("toReal", [count], REAL), real(1));
  const index = apply("multiply", fromZero(size), share!);
  const valueAt = (fn: "floor" | "ceil"): Expr => pick(onlyIf(test("equal", fromZero(position), apply(fn, index)), x!));
  const [low, high] = [valueAt("floor"), valueAt("ceil")];
  const fraction = pick(apply("subtract", index, apply("floor", index)));
  return apply("add", low, apply("multiply", apply("subtract", high, low), fraction));
}

function withQuantilesByRank(group: Group, engine: Capabilities): Relation {
  const before = new Extender(group.input);
  const aggregates: Group["aggregates"][number][] = [];
  const after: Group["aggregates"][number][] = [];
  const pick: Pick = (value) => {
    const expr: Expr = { kind: "aggregate", fn: "max", args: [value], order: [], type: REAL, nullable: true };
    const column = new Extender(group.input).add("value", expr);
    aggregates.push({ column, expr });
    return column;
  };
  for (const { column, expr } of group.aggregates) {
    if (expr.kind !== "aggregate" || expr.fn !== "quantile" || engine.runs(expr)) aggregates.push({ column, expr });
    else after.push({ column, expr: quantileByRank(expr.args, group.keys, before, pick) });
  }
  const grouped: Relation = { ...group, input: before.relation, aggregates };
  return after.reduce<Relation>((input, { column, expr }) => extend(input, column, expr), grouped);
}

function emulatedWindow(window: Window, before: Extender): Expr {
  const { fn, args, partition, frame } = window;
  if (fn === "ntile") return ntileByPosition(window, before);
  if (fn !== "quantile" && fn !== "countDistinct") return window;
  const x = args[0]!;
  if (frame) {
    const list = before.add("values", { ...window, fn: "gather", args: [x], type: x.type, nullable: true }, true);
    return call(
      fn === "quantile" ? "quantileOfList" : "distinctInList",
      [list, ...args.slice(1)],
      window.type,
      window.nullable,
    );
  }
  // The picks are added last and together, so that they share one select.
  const pick: Pick = (value) =>
    before.add("value", windowOf("max", [value], { ...value, nullable: true }, { partition }));
  if (fn === "quantile") return quantileByRank(args, partition, before, pick);
  const rank = before.add("rank", windowOf("denseRank", [], COUNT, { partition, order: [ascending(x)] }));
  return x.nullable ? coalesce(pick(onlyIf(isNotNull(x), rank)), integer(0)) : pick(rank);
}
