// The draws of `sliceSample`: by weight, and with replacement.
import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../limits.js";
import {
  and,
  apply,
  ascending,
  asserted,
  call,
  coalesce,
  COUNT,
  integer,
  isSame,
  knownNumber,
  real,
  test,
  text,
  UP_TO_HERE,
} from "../../plan/build.js";
import type { Column, Expr } from "../../plan/expr.js";
import { INTEGER, listOfType, REAL } from "../../plan/types.js";
import { expectReal } from "../expect.js";
import { resolveTerm } from "../expression.js";
import { type Frame, sharing } from "../frame.js";
import { RowScope } from "../scope.js";
import { followedBy } from "../sort-keys.js";
import type { Step } from "../step.js";
import { widen } from "../term.js";
import { unnested } from "./nesting.js";
import { combined } from "./sets.js";

const random = (rows: RowScope): Column => rows.hide("random", call("random", [], REAL));

/** The weight of `$wt`, if there is one. Rows whose weight is 0 or null are dropped. */
export function keepWeighted({ options }: Step, rows: RowScope): Column | undefined {
  const syntax = options.get("$wt");
  if (!syntax) return undefined;
  const given = rows.hide("weight", coalesce(expectReal(resolveTerm(rows, syntax), "$wt"), real(0)));
  const isValid = test("greaterOrEqual", given, real(0));
  rows.keep(test("greater", asserted(isValid, "A weight of sliceSample is negative.", given), real(0)));
  return given;
}

/** The rows with the lowest keys are a sample. By weight it is -ln(u) / weight, as Efraimidis and Spirakis showed. */
export function drawingKey(rows: RowScope, weight?: Column): Column {
  const draw = random(rows);
  if (!weight) return draw;
  const wait = apply("negate", apply("ln", apply("subtract", real(1), draw)));
  return rows.hide("sort_key", apply("divide", wait, weight));
}

/** A list of `size` items. */
function listOfSize({ span }: Step, size: Expr): Expr {
  const message = `sliceSample draws at most ${LIMITS.sequence.toLocaleString("en")} rows of a group with $replace.`;
  const known = knownNumber(size);
  if (known !== undefined && known > LIMITS.sequence) fail(span, message);
  const whole = size.type.kind === "integer" ? size : call("toInteger", [size], INTEGER);
  const count =
    known === undefined ? asserted(test("lessOrEqual", whole, integer(LIMITS.sequence)), message, whole) : whole;
  return call("sequence", [integer(1), count, integer(1), text("")], listOfType(COUNT));
}

/** Some rows, with the keys of their groups. */
interface Reading<Name extends string> {
  readonly rows: RowScope;
  readonly columns: Readonly<Record<Name, Column>>;
}

/** Lets several places read the rows, each with the keys and with `extra` under ids of its own. */
function readerOf<Name extends string>(given: RowScope, extra: Record<Name, Expr>): () => Reading<Name> {
  const names = Object.keys(extra) as Name[];
  const hidden = names.map((name) => given.hide(name, extra[name]));
  const read = sharing({ ...given.frame, columns: [...hidden, ...given.partition, ...given.columns] });
  return () => {
    const frame = read();
    const rest = [...frame.columns];
    const columns = Object.fromEntries(names.map((name) => [name, rest.shift()!])) as Record<Name, Column>;
    const partition = rest.splice(0, given.partition.length);
    return { rows: new RowScope(given.context, { ...frame, columns: rest }, { partition }), columns };
  };
}

/**
 * The position of the row that each point falls on, where each row reaches up to its `end`. Sorting the points in among
 * the ends, and counting the ends that each has passed, spares a join that would try every pair.
 */
function positionsAt(step: Step, draws: RowScope, point: Expr, ends: Reading<"end">): Reading<"position"> {
  const marksOf = (rows: RowScope, place: Expr, isEnd: number): Frame => {
    const columns = [rows.hide("place", place), rows.hide("is_end", integer(isEnd)), ...rows.partition];
    return { ...rows.frame, columns: columns.map((column, i) => ({ ...column, name: `mark${i}` })) };
  };
  const both = [marksOf(draws, point, 0), marksOf(ends.rows, ends.columns.end, 1)];
  const marks = combined("unionAll", both, step.span);
  const [place, isEnd, ...partition] = marks.columns as [Column, Column, ...Column[]];
  const rows = new RowScope(step.context, marks, { partition });
  // A point that is rounded up to the last end must still come before it.
  const passed = rows.window("sum", [isEnd], COUNT, { order: [place, isEnd].map(ascending), frame: UP_TO_HERE });
  rows.keep(test("equal", isEnd, integer(0)));
  return { rows, columns: { position: rows.hide("position", apply("add", passed, integer(1))) } };
}

/** Numbers each group's rows, draws `size` of those numbers, and joins the rows to them. */
export function drawnWithReplacement(step: Step, given: RowScope, size: Expr, weight?: Column): Frame {
  const position = given.window("rowNumber", [], COUNT, { order: weight ? [ascending(weight)] : [] });
  const soFar = { order: [ascending(position)], frame: UP_TO_HERE };
  const end = weight ? given.window("sum", [weight], weight, soFar) : position;
  const total = weight ? given.window("max", [end], end) : given.window("countRows", [], COUNT);
  const read = readerOf(given, { position, end, total, size });

  const { rows: draws, columns } = read();
  draws.keep(test("equal", columns.position, integer(1)));
  draws.frame = { ...draws.frame, order: [] };
  unnested(draws, listOfSize(step, size.kind === "literal" ? size : columns.size));
  const point = apply("multiply", random(draws), widen(columns.total, REAL));
  const byCount = (): Reading<"position"> => {
    const drawn = apply("add", call("toInteger", [point], INTEGER), integer(1));
    return { rows: draws, columns: { position: draws.hide("position", drawn) } };
  };
  const drawn = weight ? positionsAt(step, draws, point, read()) : byCount();

  const { rows, columns: own } = read();
  const condition = and([
    ...rows.partition.map((key, i) => isSame(key, drawn.rows.partition[i]!, "matches")),
    test("equal", own.position, drawn.columns.position),
  ]);
  return {
    ...rows.frame,
    relation: { kind: "join", how: "inner", input: rows.frame.relation, right: drawn.rows.frame.relation, condition },
    order: followedBy(rows.partition.map(ascending), rows.frame.order),
  };
}
