// A median, a distinct count, a joined text and a list are no windows in MySQL. Over a frame, they are groups of a self-join.
import {
  and,
  apply,
  ascending,
  coalesce,
  columnFor,
  COUNT,
  freshCopy,
  integer,
  isNull,
  literal,
  newColumn,
  or,
  test,
  TRUE,
  windowOf,
} from "../../plan/build.js";
import { type Bound, type Column, type Expr, mapColumns, type RowFrame, type Window } from "../../plan/expr.js";
import { emptyList } from "../../plan/nested.js";
import { columnsOf, extend, Extender, filter, type Relation, type Shared } from "../../plan/relation.js";
import { Unsupported } from "../../sql/dialect.js";

/** Up to this size, each row is copied to the frames that hold it. Beyond, all pairs of a group's rows are tried. */
const MAX_OFFSETS = 400;

export const needsSelfJoin = ({ fn, frame }: Window): boolean =>
  fn === "join" || fn === "list" || (frame !== undefined && (fn === "quantile" || fn === "countDistinct"));

/** An end is written into the SQL at run time, which the runtime does only for a whole number as it is. */
export function checkRange(bounds: readonly Bound[]): void {
  const fits = (bound: Bound): boolean =>
    typeof bound === "number" || (bound.size.kind === "parameter" && bound.size.type.kind === "integer");
  if (!bounds.every(fits)) {
    throw new Unsupported("a `!!` value in `$range`, unless it counts the days of a date or is added to an integer");
  }
}

/**
 * One reading of the numbered rows. `first` and `last` are the positions at which the row's group starts and ends, and
 * `place` is what the frame's ends are distances in.
 */
interface Reading extends Readonly<Record<"position" | "first" | "last" | "place" | "value", Column>> {
  readonly relation: Relation;
  readonly others: readonly Column[];
}

function read(shared: Shared): Reading {
  const columns = shared.columns.map(freshCopy);
  const [position, first, last, place, value, ...others] = columns as [
    Column,
    Column,
    Column,
    Column,
    Column,
    ...Column[],
  ];
  return { relation: { kind: "reuse", shared, columns }, position, first, last, place, value, others };
}

/** Pairs each member with the position of every row whose frame holds it. */
function pairs(members: Reading, rows: Reading, [start, end, by]: RowFrame): { input: Relation; key: Column } {
  if (!by && typeof start === "number" && typeof end === "number" && end >= start && end - start < MAX_OFFSETS) {
    const column = newColumn("distance", COUNT);
    const values = Array.from({ length: end - start + 1 }, (_, i) => integer(start + i));
    const right: Relation = {
      kind: "scan",
      source: { kind: "constants", values },
      fields: [{ name: "distance", column }],
    };
    const copies = new Extender({ kind: "join", how: "cross", input: members.relation, right, condition: TRUE });
    const key = copies.add("position", apply("subtract", members.position, column));
    const inGroup = and([test("greaterOrEqual", key, members.first), test("lessOrEqual", key, members.last)]);
    return { input: filter(copies.relation, inGroup), key };
  }
  const distance = apply("subtract", members.place, rows.place);
  const within = (fn: "greaterOrEqual" | "lessOrEqual", bound: Bound): Expr[] => {
    if (typeof bound === "number") {
      return Number.isFinite(bound) ? [test(fn, distance, literal(bound, distance.type))] : [];
    }
    return [test(fn, distance, bound.sign < 0 ? apply("negate", bound.size) : bound.size)];
  };
  const sameGroup = test("equal", members.first, rows.first);
  const inFrame = and([...within("greaterOrEqual", start), ...within("lessOrEqual", end)]);
  const condition = and([sameGroup, by ? or([isNull(rows.place), inFrame]) : inFrame]);
  const input: Relation = { kind: "join", how: "inner", input: rows.relation, right: members.relation, condition };
  return { input, key: rows.position };
}

export function bySelfJoin(window: Window, before: Extender): Expr {
  const { fn, args, partition, order, frame = [-Infinity, Infinity], type, nullable } = window;
  const originals = columnsOf(before.relation);
  const numbered = new Extender(before.relation);
  const position = numbered.add(
    "position",
    windowOf("rowNumber", [], COUNT, { partition: [], order: [...partition.map(ascending), ...order] }),
  );
  const ends = (["min", "max"] as const).map((name) =>
    numbered.add(name, windowOf(name, [position], COUNT, { partition })),
  );
  const ranged = frame[2] && order[0]!;
  const measure = ranged?.descending ? apply("negate", ranged.expr) : (ranged?.expr ?? position);
  const place = numbered.add("place", { ...measure, nullable: Boolean(ranged) });
  const columns = [position, ...ends, place, numbered.add("value", args[0]!), ...originals];
  const shared: Shared = { relation: numbered.relation, columns };

  const [own, members] = [read(shared), read(shared)];
  const isWhole = frame[0] === -Infinity && frame[1] === Infinity;
  const { input, key } = isWhole
    ? { input: members.relation, key: members.first }
    : pairs(members, read(shared), frame);
  const ofMember = (arg: Expr): Expr =>
    mapColumns(arg, ({ id }) => members.others[originals.findIndex((original) => original.id === id)]!);
  const sorted = fn === "join" || fn === "list" ? [ascending(members.position)] : [];
  const expr = {
    kind: "aggregate",
    fn,
    args: [members.value, ...args.slice(1).map(ofMember)],
    order: sorted,
    type,
    nullable,
  } as Expr;
  const result = columnFor("value", expr);
  const right: Relation = { kind: "group", input, keys: [key], aggregates: [{ column: result, expr }] };
  const condition = test("equal", isWhole ? own.first : own.position, key);
  const joined: Relation = { kind: "join", how: "left", input: own.relation, right, condition };
  before.relation = originals.reduce<Relation>(
    (relation, column, i) => extend(relation, column, own.others[i]!),
    joined,
  );
  const found = { ...result, nullable: true };
  if (type.kind === "list") return coalesce(found, emptyList(type));
  return fn === "countDistinct" ? coalesce(found, integer(0)) : found;
}
